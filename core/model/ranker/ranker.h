/* The ranker: from the candidates' signals to their chances. detect/probability.c joins those with
 * what the request says beforehand. */
#ifndef HW_MODEL_RANKER_RANKER_H
#define HW_MODEL_RANKER_RANKER_H

#include "model/ranker/features.h"

/* Plain numbers. */
typedef struct hw_ranker {
    double coefficient[HW_RANKER_PARTS][HW_MOST_COLUMNS];
    /* How many cascades it was fitted on, how many of those are known to begin with their source,
     * and how many of those were asked as one tree of reshares. */
    uint32_t cascades, complete, trees;
} hw_ranker;

/* The ranker before any fit. */
void hw_ranker_usual(hw_ranker *ranker);

/* In scratch. The letters are those of ranker.c. */
typedef struct hw_prediction {
    const double *chance[HW_NESTS]; /* a and b */
    double strangers;               /* s */
    double factor;                  /* B */
    double strangers_factor;        /* B', which is never less than B */
} hw_prediction;

/* With `informed` false, B and B' are 1 unless the case is one tree of reshares. */
hw_status hw_ranker_predict(hw_context *ctx, const hw_ranker *ranker, const hw_terms *terms,
                            const hw_choices *choices, bool informed, hw_prediction *prediction);
/* s before any fit, for a case that no ranker sees. */
double hw_usual_strangers_share(double strangers_first);
/* Each alternative's chance within one nest. */
void hw_ranker_choose(const hw_ranker *ranker, const hw_terms *terms, hw_logit_number nest,
                      const hw_choice_set *set, double *chance);

/* Where the source of a training case is. */
typedef enum hw_source_place {
    HW_SOURCE_LISTED = HW_AMONG_LISTED,
    HW_SOURCE_UNLISTED = HW_AMONG_UNLISTED,
    HW_SOURCE_STRANGER
} hw_source_place;

/* A training case, measured. It is one block from hw_alloc. */
typedef struct hw_example {
    /* The sets are samples, drawn with no regard to the source. Where they miss it, it is one
     * further row, and `chosen` equals `count`. */
    hw_choices choices;
    hw_source_place source;
    bool complete; /* it may teach whether the source is listed */
    float numbers[];
} hw_example;

/* An example that is NULL, or has the weight 0, is passed over. */
typedef struct hw_examples {
    hw_example *const *items;
    const float *weights; /* NULL if all are 1 */
    size_t count;
    unsigned has;   /* as their candidates do */
    bool simulated; /* they are finished cascades of the model that the likelihoods assume */
} hw_examples;

/* On entry `ranker` holds the coefficients to shrink toward. Its counts are the caller's to set. */
hw_status hw_ranker_fit(hw_context *ctx, const hw_examples *examples, hw_ranker *ranker);

#endif
