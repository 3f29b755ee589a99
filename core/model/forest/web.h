/* The steps from a case to the chain that scores it. All that they return is in scratch. */
#ifndef HW_MODEL_FOREST_WEB_H
#define HW_MODEL_FOREST_WEB_H

#include "model/forest/forest.h"
#include "model/forest/unseen.h"

/* The sharers, numbered as in the evidence, then the unlisted accounts that may link them. */
typedef struct hw_web {
    uint32_t listed;
    hw_digraph graph;
    uint32_t *guessed; /* where in each node's row the edges that may be missing begin */
    uint32_t *node;
    double *sends, *hears; /* the weight that a node like each has going out, and coming in */
    /* For each node, the rate at which it hears from unlisted accounts left out of the web, per
     * unit of hw_unseen's `silent`. */
    double *stray;
    const uint32_t *hidden; /* see hw_forest_score_hiding */
} hw_web;

/* As hw_forest_score, as though the graph lacked the edge into each sharer i from the node
 * hidden[i], unless that is HW_NO_NODE. `hidden` may be NULL. */
hw_status hw_forest_score_hiding(hw_context *ctx, const hw_case *inquiry, const uint32_t *hidden,
                                 hw_forest *forest, hw_answer *answer);

/* Drops the edges that are hidden or lead from a later sharer to an earlier, leaving the arrays of
 * `graph` as they were. Its first nodes are the sharers, and `node` numbers them all. */
hw_status hw_web_filter(hw_context *ctx, const hw_evidence *evidence, const uint32_t *hidden,
                        const uint32_t *node, hw_digraph *graph);

/* Makes the web from forest->sharers and forest->components, and sets unseen->exposure. */
hw_status hw_web_weave(hw_context *ctx, const hw_case *inquiry, const hw_forest *forest,
                       const uint32_t *hidden, hw_unseen *unseen, hw_web *web);

/* Sets web->node, web->stray and web->graph.count, given the rest for the sharers. The unlisted
 * accounts ascend. Work and memory are bounded by a constant plus a multiple of the sharers. */
hw_status hw_web_search(hw_context *ctx, const hw_evidence *evidence, const hw_forest *forest,
                        const hw_unseen *unseen, hw_web *web);

/* What the evidence says of the unlisted accounts. */
typedef struct hw_beliefs {
    double *weight; /* each edge's probability, times the chance that its source shared */
    double *leak;   /* each node's rate of hearing other than along the web's edges */
    double *shared; /* each node's chance of having shared */
} hw_beliefs;

/* Also re-estimates, in `unseen`, each share that is NAN in `stated`. O(edges of the web). */
hw_status hw_web_believe(hw_context *ctx, const hw_web *web, hw_completeness stated,
                         hw_unseen *unseen, hw_beliefs *beliefs);

/* hw_web_filter by the times alone. */
hw_status hw_times_filter(hw_context *ctx, const hw_evidence *evidence, const hw_digraph *graph,
                          hw_digraph *allowed);
/* For each sharer, the factor by which the order of the times favours it as the source: 0 for one
 * that is later than another. */
hw_status hw_times_odds(hw_context *ctx, const hw_evidence *evidence, double **odds);
/* Warns if the times forbid what the graph alone would conclude. */
hw_status hw_times_check(hw_context *ctx, const hw_case *inquiry, const hw_forest *forest,
                         const double *odds, hw_warnings *warnings);

/* Sets answer->tree to the likeliest spread from `root`, a node of forest->graph, to all sharers.
 */
hw_status hw_forest_explain(hw_context *ctx, const hw_case *inquiry, const hw_forest *forest,
                            uint32_t root, hw_answer *answer);

#endif
