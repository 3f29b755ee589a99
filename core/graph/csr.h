/* The graph as the core sees it: compressed rows in both directions, 16 bytes an edge at most.
 *
 * Weights are kept as they were uploaded and divided on use. So a patch can derive them afresh,
 * and a graph with no weights of its own stores none. */
#ifndef HW_GRAPH_CSR_H
#define HW_GRAPH_CSR_H

#include "graph/ids.h"
#include "headwater/graph.h"

#define HW_NO_EDGE UINT32_MAX

struct hw_graph {
    atomic_size_t references;
    hw_ids ids;
    uint32_t edge_count;
    hw_direction direction;
    hw_weighting weighting;
    /* u's edges are start[u] to start[u + 1]: targets ascending, no repeats, no self-loops. */
    uint32_t *start, *target;
    double *value;   /* an edge's probability or count, above 0; NULL when all are `constant` */
    double constant; /* 1 for weighted-cascade */

    /* The rest is derived by hw_graph_complete. */
    uint32_t *in_start, *in_source; /* sources ascending */
    double *divisor;                /* the sum of values into a node; NULL unless weights derive */
    double *out_weight;             /* the sum of probabilities out of a node */
    hw_warnings warnings;
};

/* The probability of an edge, in (0, 1]. */
static inline double hw_graph_weight(const hw_graph *graph, uint32_t edge) {
    double value = graph->value ? graph->value[edge] : graph->constant;
    return graph->divisor ? value / graph->divisor[graph->target[edge]] : value;
}

/* Followers and followees. Both accept HW_NO_NODE. */
static inline uint32_t hw_out_degree(const hw_graph *graph, uint32_t node) {
    return node == HW_NO_NODE ? 0 : graph->start[node + 1] - graph->start[node];
}

static inline uint32_t hw_in_degree(const hw_graph *graph, uint32_t node) {
    return node == HW_NO_NODE ? 0 : graph->in_start[node + 1] - graph->in_start[node];
}

/* The edge from `source` to `target`, or HW_NO_EDGE. O(log out-degree). */
uint32_t hw_graph_find_edge(const hw_graph *graph, uint32_t source, uint32_t target);

/* An empty graph with one reference, for its maker to fill from hw_alloc; NULL when out of memory.
 * hw_graph_release frees it at any stage. */
hw_graph *hw_graph_create(hw_context *ctx);
/* Derives the second half of the struct from the first. O(nodes + edges). */
hw_status hw_graph_complete(hw_context *ctx, hw_graph *graph);
/* For those who make graphs: fails with `graph_too_large`; warns of whichever count is not 0. */
hw_status hw_graph_too_large(hw_context *ctx);
void hw_graph_tell_dropped(hw_graph *graph, uint64_t self_loops, uint64_t zeros);

#endif
