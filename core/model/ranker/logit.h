/* The conditional logit: of several alternatives, each is chosen with a chance in proportion to the
 * exponential of a weighted sum of its features. */
#ifndef HW_MODEL_RANKER_LOGIT_H
#define HW_MODEL_RANKER_LOGIT_H

#include "headwater/context.h"

typedef struct hw_choice_set {
    float *features; /* a row for each alternative */
    float *offset;   /* optional: added to each one's sum */
    uint32_t count, chosen;
    float weight; /* of this choice in a fit */
} hw_choice_set;

typedef struct hw_logit_prior {
    const double *mean; /* of each coefficient */
    double variance;    /* the usual one, from which each coefficient's own is fitted */
    uint32_t constant;  /* a coefficient that is left all but free, or UINT32_MAX */
    const bool *held;   /* optional: the coefficients that stay at their means */
} hw_logit_prior;

/* Fills in each alternative's chance. None is 0. */
void hw_logit_chances(const hw_choice_set *set, uint32_t width, const double *coefficients,
                      double *chances);

/* The posterior mode of the `width` coefficients. One whose feature never varies within a set stays
 * at its prior mean. O(alternatives width^2). */
hw_status hw_logit_fit(hw_context *ctx, const hw_choice_set *sets, size_t count, uint32_t width,
                       hw_logit_prior prior, double *coefficients);

#endif
