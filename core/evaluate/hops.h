/* The number of edges between two nodes, whichever way the edges point. */
#ifndef HW_EVALUATE_HOPS_H
#define HW_EVALUATE_HOPS_H

#include "graph/csr.h"

/* In scratch, and of the graph's size; a search costs only what it visits. */
typedef struct hw_hops {
    const hw_graph *graph;
    uint64_t *met, search;
    uint32_t *queue[2];
} hw_hops;

hw_status hw_hops_create(hw_context *ctx, const hw_graph *graph, hw_hops *hops);
/* NAN when no path joins them. */
hw_status hw_hops_between(hw_context *ctx, hw_hops *hops, uint32_t one, uint32_t other,
                          double *distance);

#endif
