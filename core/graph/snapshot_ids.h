/* A table of ids within a stored stream. */
#ifndef HW_GRAPH_SNAPSHOT_IDS_H
#define HW_GRAPH_SNAPSHOT_IDS_H

#include "base/codec.h"
#include "graph/ids.h"

void hw_encode_ids(hw_encoder *encoder, const hw_ids *ids);
/* Fills and indexes an empty table, which the caller clears even after a failure. */
void hw_decode_ids(hw_decoder *decoder, hw_ids *ids);

#endif
