/* Training cases: a message whose source is known is cut and spoiled as requests are, put to the
 * model as a request would be, and measured. */
#ifndef HW_MODEL_RANKER_TRAINING_H
#define HW_MODEL_RANKER_TRAINING_H

#include "base/random.h"
#include "model/ranker/ranker.h"

/* A fit asks about it twice: with the source, and without. */
typedef struct hw_training_case {
    hw_sharer *sharers;     /* the source first */
    size_t count;           /* under 2 for a draw that came to nothing */
    hw_completeness stated; /* what the request says; NAN to begin with */
    /* Optional: for each of `sharers`, a node whose edge to it the graph is taken to lack, or
     * HW_NO_NODE. */
    uint32_t *hidden;
} hw_training_case;

/* The usual share of lists with a wrong clock in front. */
#define HW_WRONG_CLOCKS (HW_OTHER_CLOCK_WRONG + HW_OWN_CLOCK_WRONG)

/* Gives a few cases the faults that real requests have: a wrong clock, or times that are coarse or
 * missing. `wrong_clocks` is the share of the timed cases that get one. */
void hw_training_case_spoil(gsl_rng *rng, double wrong_clocks, hw_training_case *drawn);

/* The share of a cascade of `count` that a late collector missed, which is at least one reshare. */
double hw_draw_missed(gsl_rng *rng, size_t count);

/* Opens the case in scratch, and sets the candidates' inquiry and order, without the strangers. The
 * candidates come with their activity and edges, if there is a model. Without the source, the `via`
 * that name it are lost too. */
hw_status hw_training_case_open(hw_context *ctx, hw_network *network, const hw_training_case *drawn,
                                bool with_source, bool ongoing, hw_candidates *candidates);

/* Measures a case whose candidates have been found. Of its alternatives it keeps those that `guide`
 * thinks likeliest, and a sample of the rest; all of them if `guide` is NULL. */
hw_status hw_example_make(hw_context *ctx, const hw_candidates *candidates, hw_text source,
                          bool with_source, const hw_ranker *guide, hw_example **example);

#endif
