/* The ranker as fitted on a history's own cascades, each held out of all that was learned. */
#ifndef HW_MODEL_RANKER_HISTORY_FITS_H
#define HW_MODEL_RANKER_HISTORY_FITS_H

#include "base/codec.h"
#include "model/blend.h"

/* Plain numbers, which may be copied to a model of a slightly different history. */
typedef struct hw_history_fits {
    hw_blend as_recorded, thinned;
} hw_history_fits;

void hw_history_fits_encode(hw_encoder *encoder, const hw_history_fits *fits);
void hw_history_fits_decode(hw_decoder *decoder, hw_history_fits *fits);

#endif
