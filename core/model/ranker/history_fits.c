#include "model/ranker/history_fits.h"

#include <string.h>
#include <xxhash.h>

/* A list with less of the sharers than this is nearer to the partial cuts of a fit than to all. */
#define SPARSE 0.7

const hw_ranker *hw_history_fit_find(const hw_history_fits *fits, const hw_case *inquiry,
                                     const hw_order *order, bool late) {
    hw_list_kind kind =
        inquiry->query->completeness.sharers < SPARSE ? HW_LIST_SPARSE : HW_LIST_USUAL;
    return &fits->ranker[(order->timed ? HW_LIST_KINDS : 0) + (late ? HW_LIST_LATE : kind)];
}

static uint64_t hash_columns(uint32_t *count) {
    uint64_t hash = 0;
    for (*count = 0; hw_column_at(*count, NULL); ++*count) {
        const char *name = hw_column_at(*count, NULL)->name;
        hash = XXH64(name, strlen(name), hash);
    }
    return hash;
}

void hw_history_fits_encode(hw_encoder *encoder, const hw_history_fits *fits) {
    uint32_t columns;
    hw_encode_u64(encoder, hash_columns(&columns));
    hw_encode_u32(encoder, fits->cascades);
    for (int kind = 0; kind < HW_HISTORY_FITS; kind++) {
        const hw_ranker *ranker = &fits->ranker[kind];
        hw_encode_u32(encoder, ranker->cascades);
        hw_encode_u32(encoder, ranker->complete);
        hw_encode_u32(encoder, ranker->trees);
        for (int part = 0; part < HW_RANKER_PARTS; part++)
            hw_encode_array(encoder, ranker->coefficient[part], columns, sizeof(double));
    }
}

void hw_history_fits_decode(hw_decoder *decoder, hw_history_fits *fits) {
    uint32_t columns;
    *fits = (hw_history_fits){0};
    hw_decode_require(decoder, hw_decode_u64(decoder) == hash_columns(&columns),
                      "model, fitted on other signals");
    fits->cascades = hw_decode_u32(decoder);
    for (int kind = 0; kind < HW_HISTORY_FITS; kind++) {
        hw_ranker *ranker = &fits->ranker[kind];
        ranker->cascades = hw_decode_u32(decoder);
        ranker->complete = hw_decode_u32(decoder);
        ranker->trees = hw_decode_u32(decoder);
        for (int part = 0; part < HW_RANKER_PARTS; part++) {
            for (uint32_t k = 0; k < columns; k++) {
                ranker->coefficient[part][k] = hw_decode_f64(decoder);
                hw_decode_require(decoder, fabs(ranker->coefficient[part][k]) < 1e6, "coefficient");
            }
        }
    }
}
