/* A graph with some edges changed. */
#ifndef HEADWATER_PATCH_H
#define HEADWATER_PATCH_H

#include "headwater/graph.h"

typedef struct hw_edge_change {
    hw_text source, target;
    double weight; /* in the graph's own terms (a probability or a count), or NAN for none */
} hw_edge_change;

typedef struct hw_patch {
    const hw_edge_change *upsert, *remove;
    size_t upsert_count, remove_count;
    /* How to read the pairs. HW_DIRECTION_AUTO takes them as the export writes them, and warns if
     * the graph was uploaded another way. */
    hw_direction direction;
} hw_patch;

/* A new graph, with the derived weights that a fresh upload of the changed edges would give.
 * O(nodes + edges + changes log changes). */
hw_status hw_graph_patch(hw_context *ctx, const hw_graph *graph, const hw_patch *patch,
                         hw_graph **patched);

#endif
