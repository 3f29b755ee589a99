/* A case as the ranker sees it: every signal measured, and set out as the logits' alternatives. */
#ifndef HW_MODEL_RANKER_MEASURE_H
#define HW_MODEL_RANKER_MEASURE_H

#include "model/ranker/logit.h"
#include "model/ranker/terms.h"

/* All of it is in scratch. */
typedef struct hw_measured {
    hw_terms terms;
    double *values[HW_MOST_COLUMNS]; /* by column number; NULL for one that does not apply */
    /* The sharers; and "someone we cannot name" followed by the unlisted candidates. */
    hw_choice_set sets[HW_WHETHER_LISTED];
} hw_measured;

hw_status hw_measure(hw_context *ctx, const hw_candidates *candidates, hw_measured **measured);

#endif
