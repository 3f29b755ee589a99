/* The source of a message from incomplete evidence: a sum over spanning forests, in which a sharer
 * may have heard along an edge that the graph lacks or through accounts that nobody listed. */
#ifndef HW_MODEL_FOREST_FOREST_H
#define HW_MODEL_FOREST_FOREST_H

#include "methods/common/method.h"

/* A score of 0 means "ruled out", so one that is merely too small for a double is raised to this.
 */
#define HW_LEAST_SCORE 1e-280

/* All of it is in scratch. */
typedef struct hw_forest {
    /* The sharers, numbered as in the evidence, then the unlisted accounts that may link them. One
     * that cannot be the source has the score 0. `id`, `score` and `unlisted` are set. */
    hw_scores scores;
    hw_digraph graph;   /* the edges among those that the times allow, and likely missing ones */
    hw_digraph sharers; /* the known edges among the sharers that the times allow */
    hw_components components; /* of `sharers` */
    uint32_t *node;  /* for each node of `graph`, its number in the case's graph, or HW_NO_NODE */
    double *shared;  /* for each node of `graph`, the chance that it shared */
    double *gap;     /* for each, its rate of hearing along edges that the graph lacks */
    double virality; /* how readily it was passed on, as a share of what the weights predict */
    bool whole;      /* nothing is taken to be missing, and the scores are those of no-loops */
    hw_completeness stated;       /* NAN for a share that was estimated */
    hw_completeness completeness; /* as stated, or else as estimated */
} hw_forest;

/* Scores an open case on whatever graph it was opened on. The scores sum to 1, are not calibrated,
 * and leave out the request's prior; an account that the times rule out has 0. It reads the query's
 * completeness and nothing of the network, and sets the answer's solver, completeness and warnings.
 * Cost follows the sharers' neighbourhood. */
hw_status hw_forest_score(hw_context *ctx, const hw_case *inquiry, hw_forest *forest,
                          hw_answer *answer);

/* Tempers forest->scores in place, so that they read as probabilities and sum to 1; gives the
 * `level` for hw_forest_answer; and sets credible_basis. The first call for a network and a rounded
 * completeness simulates cascades on network->graph, and keeps the result in network->fits. */
hw_status hw_forest_calibrate(hw_context *ctx, const hw_case *inquiry, hw_forest *forest,
                              double *level, hw_answer *answer);

/* Finishes the answer from forest->scores, which the caller may have changed (any scale; `pattern`
 * and `past` are passed on): multiplies them by the request's prior, leaves out what that or the
 * times rule out, ranks the rest with a credible set of cumulative score `level`, and adds the
 * method's name, verdict, origins, tree and the warning on unknown ids. */
hw_status hw_forest_answer(hw_context *ctx, const hw_case *inquiry, const hw_forest *forest,
                           double level, hw_answer *answer);

/* The method `forest`: the three steps above, and a prior for graphs that lack sharers. */
hw_detector hw_forest_detect;
/* The same for a case that is already open. */
hw_status hw_forest_run(hw_context *ctx, const hw_case *inquiry, hw_answer *answer);

#endif
