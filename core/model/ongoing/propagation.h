/* Belief propagation over the steps at which accounts shared. */
#ifndef HW_MODEL_ONGOING_PROPAGATION_H
#define HW_MODEL_ONGOING_PROPAGATION_H

#include "graph/digraph.h"

/* An SI epidemic, as it stands now. The graph's first `listed` nodes are known to have shared. */
typedef struct hw_snapshot {
    hw_digraph graph; /* a weight is the chance of passing the message in one step, below 1 */
    uint32_t listed;
    double missed; /* the chance that a sharer is not listed, above 0 */
    double seed;   /* the chance of starting it unprompted, in one step */
    /* For each node, its followers outside the graph: their number, and the sum of their hazards,
     * -log(1 - chance). */
    const double *outsiders, *outside_hazard;
} hw_snapshot;

/* Sets each node's chance of having started it. O(edges). */
hw_status hw_propagate(hw_context *ctx, const hw_snapshot *snapshot, double *started);

#endif
