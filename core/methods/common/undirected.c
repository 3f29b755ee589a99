#include "methods/common/undirected.h"

enum {
    SAMPLE = 64
};

void hw_undirected_multiply(const hw_digraph *graph, const double *value, double *product) {
    for (uint32_t node = 0; node < graph->count; node++)
        product[node] = 0;
    for (uint32_t node = 0; node < graph->count; node++) {
        for (uint32_t edge = graph->start[node]; edge < graph->start[node + 1]; edge++) {
            product[graph->target[edge]] += value[node] / 2;
            product[node] += value[graph->target[edge]] / 2;
        }
    }
}

bool hw_graph_is_mutual(const hw_graph *graph) {
    if (graph->direction == HW_DIRECTION_BOTH || !graph->edge_count)
        return graph->edge_count > 0;
    uint32_t stride = graph->ids.count / SAMPLE + 1;
    bool any = false;
    for (size_t at = 0; at < graph->ids.count; at += stride) {
        uint32_t node = (uint32_t)at, degree = hw_out_degree(graph, node);
        if (degree != hw_in_degree(graph, node))
            return false;
        /* Both rows ascend, so in a mutual graph they are the same. */
        if (degree && graph->target[graph->start[node]] != graph->in_source[graph->in_start[node]])
            return false;
        any |= degree > 0;
    }
    return any;
}
