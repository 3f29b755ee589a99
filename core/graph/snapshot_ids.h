/* A table of ids within a stored stream. */
#ifndef HW_GRAPH_SNAPSHOT_IDS_H
#define HW_GRAPH_SNAPSHOT_IDS_H

#include "base/codec.h"
#include "graph/csr.h"

void hw_encode_ids(hw_encoder *encoder, const hw_ids *ids);
/* Fills and indexes an empty table, which the caller clears even after a failure. */
void hw_decode_ids(hw_decoder *decoder, hw_ids *ids);

void hw_encode_edges(hw_encoder *encoder, const hw_graph *graph);
/* Fills and checks the rows of a graph whose ids.count, weighting and constant are set. */
void hw_decode_edges(hw_decoder *decoder, hw_graph *graph);

#endif
