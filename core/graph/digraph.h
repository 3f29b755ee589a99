/* A small weighted graph in scratch, numbered from 0: what methods and solvers work on. */
#ifndef HW_GRAPH_DIGRAPH_H
#define HW_GRAPH_DIGRAPH_H

#include "headwater/context.h"

/* u's edges are start[u] to start[u + 1], in no promised order, with no self-loops and no repeats.
 * Weights are above 0. As in the social graph, u→v means that u can pass a message to v. */
typedef struct hw_digraph {
    uint32_t count;
    uint32_t *start, *target;
    double *weight;
} hw_digraph;

enum {
    /* A pass over a large graph fetches what an edge leads to this many edges before it needs it.
     * That is about as many misses as a processor can have under way. */
    HW_EDGES_AHEAD = 32,
    HW_LARGE_NODES = 1 << 16 /* a number for each no longer fits in the nearer caches */
};

/* Room for `count` nodes and `edges` edges; only start[0] is set. */
hw_status hw_digraph_create(hw_context *ctx, uint32_t count, size_t edges, hw_digraph *graph);
/* Every edge turned round, with ascending rows. If `origin` is not NULL, it receives each new
 * edge's index in `graph`. O(nodes + edges). */
hw_status hw_digraph_reverse(hw_context *ctx, const hw_digraph *graph, hw_digraph *reversed,
                             uint32_t **origin);
/* The sum of the weights into each node, or NULL when out of memory. */
double *hw_digraph_in_weights(hw_context *ctx, const hw_digraph *graph);

#endif
