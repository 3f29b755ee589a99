/* Small graphs among the sharers and some other accounts. The sharers always come first, numbered
 * as in the evidence. Results are in scratch. */
#ifndef HW_EVIDENCE_AMONG_H
#define HW_EVIDENCE_AMONG_H

#include "evidence/order.h"

/* As hw_subgraph_induce, for distinct nodes in any order. Each HW_NO_NODE is isolated. */
hw_status hw_subgraph_among(hw_context *ctx, const hw_graph *graph, const uint32_t *nodes,
                            uint32_t count, hw_digraph *subgraph);

/* The same on the case's graph, without the edges that the case hides. */
hw_status hw_case_subgraph(hw_context *ctx, const hw_case *inquiry, const uint32_t *nodes,
                           uint32_t count, hw_digraph *subgraph);

/* Makes the case, and its `active` graph, lack the edge into each sharer i from the node hidden[i].
 */
hw_status hw_case_hide(hw_context *ctx, hw_case *inquiry, const uint32_t *hidden);

/* Drops the edges from a later sharer to an earlier. The old arrays of `graph` are left alone. */
hw_status hw_subgraph_in_order(hw_context *ctx, const hw_order *order, hw_digraph *graph);

/* The edges among the first `count` nodes. */
hw_status hw_subgraph_first(hw_context *ctx, const hw_digraph *graph, uint32_t count,
                            hw_digraph *part);

/* The probability of an edge that the graph has. O(log out-degree). */
static inline double hw_edge_probability(const hw_graph *graph, uint32_t source, uint32_t target) {
    if (!graph->value)
        return graph->divisor ? graph->constant / graph->divisor[target] : graph->constant;
    return hw_graph_weight(graph, hw_graph_find_edge(graph, source, target));
}

#endif
