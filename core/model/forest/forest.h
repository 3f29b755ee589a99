/* The source of a message from incomplete evidence: a sum over spanning forests, in which a sharer
 * may have heard along an edge that the graph lacks or through accounts that nobody listed. */
#ifndef HW_MODEL_FOREST_FOREST_H
#define HW_MODEL_FOREST_FOREST_H

#include "evidence/order.h"

/* All of it is in scratch. */
typedef struct hw_forest {
    /* The sharers, numbered as in the evidence, then the unlisted accounts that may link them; the
     * edges among those that the times allow, and likely missing ones. */
    hw_digraph graph;
    hw_digraph sharers;       /* the known edges among the sharers that the times allow */
    hw_components components; /* of `sharers` */

    /* For each node of `graph`. */
    double *score;        /* they sum to 1, and are not calibrated */
    uint32_t *node;       /* its number in the case's graph, or HW_NO_NODE */
    double *shared;       /* the chance that it shared */
    double *missing_rate; /* its rate of hearing along edges that the graph lacks */

    double virality;   /* how readily it was passed on, as a share of what the weights predict */
    bool whole;        /* nothing is taken to be missing, and the scores are those of no-loops */
    bool contradicted; /* the request says that nothing is missing, and something must be */
    hw_completeness stated;       /* NAN for a share that was estimated */
    hw_completeness completeness; /* as stated, or else as estimated */
    hw_solver_report solver;
} hw_forest;

/* Of the query it reads the completeness. Cost follows the sharers' neighbourhood. */
hw_status hw_forest_score(hw_context *ctx, const hw_case *inquiry, const hw_order *order,
                          hw_forest *forest);

#endif
