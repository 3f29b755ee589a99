#include "model/model.h"

static void encode_blend(hw_encoder *encoder, const hw_blend *blend) {
    hw_encode_array(encoder, blend->weight, HW_SIGNALS, sizeof *blend->weight);
    hw_encode_f64(encoder, blend->fragmented);
    hw_encode_f64(encoder, blend->unlisted);
    hw_encode_u32(encoder, blend->examples);
    hw_encode_array(encoder, blend->ahead, blend->examples, sizeof *blend->ahead);
}

static double decode_within(hw_decoder *decoder, double least, double most) {
    double value = hw_decode_f64(decoder);
    hw_decode_require(decoder, value >= least && value <= most, "learned figure");
    return value;
}

static void decode_blend(hw_decoder *decoder, hw_blend *blend) {
    for (int k = 0; k < HW_SIGNALS; k++)
        blend->weight[k] = decode_within(decoder, -1e6, 1e6);
    blend->fragmented = decode_within(decoder, HW_LEAST_PROBABLE, 1);
    blend->unlisted = decode_within(decoder, HW_LEAST_PROBABLE, 1);
    blend->examples = hw_decode_u32(decoder);
    if (hw_decode_require(decoder, blend->examples <= HW_MOST_EXAMPLES, "count of examples"))
        for (uint32_t i = 0; i < blend->examples; i++)
            blend->ahead[i] = decode_within(decoder, 0, 1);
}

void hw_history_fits_encode(hw_encoder *encoder, const hw_history_fits *fits) {
    encode_blend(encoder, &fits->as_recorded);
    encode_blend(encoder, &fits->thinned);
}

void hw_history_fits_decode(hw_decoder *decoder, hw_history_fits *fits) {
    decode_blend(decoder, &fits->as_recorded);
    decode_blend(decoder, &fits->thinned);
}
