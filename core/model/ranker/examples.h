/* Training cases, measured and cut down to what a fit needs. */
#ifndef HW_MODEL_RANKER_EXAMPLES_H
#define HW_MODEL_RANKER_EXAMPLES_H

#include "evidence/first.h"
#include "model/ranker/measure.h"
#include "model/ranker/scenario.h"

/* One block from hw_alloc. */
typedef struct hw_example {
    /* Samples of hw_measured's sets, drawn with no regard to the source. Where they miss it, it is
     * one further row, and `chosen` equals `count`. */
    hw_choice_set sets[HW_WHETHER_LISTED];
    hw_logit_number holder; /* the set that holds the source */
    float numbers[];
} hw_example;

/* A training case, opened as a request would be. In scratch. */
typedef struct hw_opened_case {
    hw_query query;
    hw_case inquiry;
    hw_order order;
    hw_text source;
} hw_opened_case;

hw_status hw_training_case_open(hw_context *ctx, hw_network *network, const hw_training_case *drawn,
                                bool with_source, bool ongoing, hw_opened_case *opened);

/* Measures a case whose candidates have been found. Of its alternatives it keeps those that `guide`
 * thinks likeliest, and a sample of the rest; all of them if `guide` is NULL. */
hw_status hw_example_make(hw_context *ctx, const hw_candidates *candidates, hw_text source,
                          const hw_ranker *guide, hw_example **example);

/* The usual share of lists with a wrong clock in front. */
#define HW_WRONG_CLOCKS (HW_OTHER_CLOCK_WRONG + HW_OWN_CLOCK_WRONG)

/* Gives a few cases the faults that real requests have: a mistyped id, a wrong clock, times that
 * are coarse or missing. `wrong_clocks` is the share of the timed cases that get one. */
void hw_training_case_spoil(gsl_rng *rng, double wrong_clocks, hw_training_case *drawn);

#endif
