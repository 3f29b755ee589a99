/* The ranker: from the candidates' signals to the chance that each is the source. */
#ifndef HW_MODEL_RANKER_RANKER_H
#define HW_MODEL_RANKER_RANKER_H

#include "model/ranker/examples.h"

/* In scratch. */
typedef struct hw_prediction {
    /* For each alternative of the two sets of hw_measured, its chance given that set. */
    double *chance[HW_WHETHER_LISTED];
    /* What the evidence multiplies the odds by that the source is listed. */
    double bayes_factor;
} hw_prediction;

hw_status hw_ranker_predict(hw_context *ctx, const hw_ranker *ranker, const hw_terms *terms,
                            const hw_choice_set *sets, hw_prediction *prediction);

/* Fits the examples, whose candidates all have `has`. Real ones each have the weight of the same
 * index; for simulated ones `weights` is NULL. An example that is NULL is passed over. On entry
 * `ranker` holds the coefficients to shrink toward. */
hw_status hw_ranker_fit(hw_context *ctx, hw_example *const *examples, const float *weights,
                        size_t count, unsigned has, hw_ranker *ranker);

#endif
