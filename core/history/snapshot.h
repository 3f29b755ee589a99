/* What the reader of format 2's posts shares with the reader of histories. */
#ifndef HW_HISTORY_SNAPSHOT_H
#define HW_HISTORY_SNAPSHOT_H

#include "base/codec.h"
#include "history/archive.h"

#define HW_HISTORY_TAG "HWHI"

/* Fills in an empty history, as the decoder's version stored it. */
void hw_history_decode_cascades(hw_decoder *decoder, hw_history *history);

#endif
