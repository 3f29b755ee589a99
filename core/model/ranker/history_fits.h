/* The ranker as fitted on real cascades: a history's own, or the public ones. */
#ifndef HW_MODEL_RANKER_HISTORY_FITS_H
#define HW_MODEL_RANKER_HISTORY_FITS_H

#include "base/codec.h"
#include "model/ranker/ranker.h"

/* What a request says is missing from its list. */
typedef enum hw_list_kind {
    HW_LIST_USUAL,
    HW_LIST_SPARSE,
    HW_LIST_LATE,
    HW_LIST_KINDS
} hw_list_kind;

enum {
    HW_HISTORY_FITS = 2 * HW_LIST_KINDS
};

/* Plain numbers, which may be copied to a model of a slightly different history. */
typedef struct hw_history_fits {
    hw_ranker ranker[HW_HISTORY_FITS]; /* each kind of list without times, and then each with */
    uint32_t cascades;
} hw_history_fits;

/* The one for cases like this. */
const hw_ranker *hw_history_fit_find(const hw_history_fits *fits, const hw_case *inquiry,
                                     const hw_order *order, bool late);

/* Stored fits do not decode once the signals' columns have changed. */
void hw_history_fits_encode(hw_encoder *encoder, const hw_history_fits *fits);
void hw_history_fits_decode(hw_decoder *decoder, hw_history_fits *fits);

/* The fits that ship with the project, for a graph with no history. */
const hw_history_fits *hw_public_fits(void);

#endif
