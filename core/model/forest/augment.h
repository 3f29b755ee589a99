/* The steps from a case to the chain that scores it. All that they return is in scratch. */
#ifndef HW_MODEL_FOREST_AUGMENT_H
#define HW_MODEL_FOREST_AUGMENT_H

#include "evidence/order.h"
#include "model/forest/missing.h"

/* The sharers, numbered as in the evidence, then the unlisted accounts that may link them. */
typedef struct hw_augmented {
    uint32_t listed;
    hw_digraph graph;
    uint32_t *guessed; /* where in each node's row the edges that may be missing begin */
    uint32_t *node;
    double *out_strength,
        *in_strength; /* the weight that a node like each has going out, and coming in */
    /* For each node, the rate at which it hears from unlisted accounts left out of the augmented
     * graph, per unit of hw_missing's `unseen_subtree`. */
    double *outside_rate;
    const uint32_t *hidden; /* as the case's */
} hw_augmented;

/* Makes the augmented graph from the edges among the sharers and their components, and sets
 * missing->exposure. */
hw_status hw_augmented_build(hw_context *ctx, const hw_case *inquiry, const hw_digraph *sharers,
                             const hw_components *components, const hw_order *order,
                             hw_missing *missing, hw_augmented *augmented);

/* Sets augmented->node, augmented->outside_rate and augmented->graph.count, given the rest for the
 * sharers. The unlisted accounts ascend. Work and memory are bounded by a constant plus a multiple
 * of the sharers. */
hw_status hw_search_unlisted(hw_context *ctx, const hw_case *inquiry, const hw_digraph *sharers,
                             const hw_components *components, const hw_missing *missing,
                             hw_augmented *augmented);

/* What the evidence says of the unlisted accounts. */
typedef struct hw_beliefs {
    double *weight; /* each edge's probability, times the chance that its source shared */
    double *leak;   /* each node's rate of hearing other than along the augmented graph's edges */
    double *shared; /* each node's chance of having shared */
} hw_beliefs;

/* Also re-estimates, in `missing`, each share that is NAN in `stated`. O(edges of the augmented
 * graph). */
hw_status hw_beliefs_propagate(hw_context *ctx, const hw_augmented *augmented,
                               hw_completeness stated, hw_missing *missing, hw_beliefs *beliefs);

#endif
