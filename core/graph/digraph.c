#include "graph/digraph.h"

#include <string.h>

hw_status hw_digraph_create(hw_context *ctx, uint32_t count, size_t edges, hw_digraph *graph) {
    graph->count = count;
    graph->start = hw_scratch(ctx, (size_t)count + 2, sizeof *graph->start);
    graph->target = hw_scratch(ctx, edges, sizeof *graph->target);
    graph->weight = hw_scratch(ctx, edges, sizeof *graph->weight);
    if (!graph->start || !graph->target || !graph->weight)
        return HW_ERR_MEMORY;
    graph->start[0] = 0;
    return HW_OK;
}

hw_status hw_digraph_reverse(hw_context *ctx, const hw_digraph *graph, hw_digraph *reversed,
                             uint32_t **origin) {
    uint32_t edges = graph->start[graph->count];
    HW_TRY(hw_digraph_create(ctx, graph->count, edges, reversed));
    if (origin) {
        *origin = hw_scratch(ctx, edges, sizeof **origin);
        if (!*origin)
            return HW_ERR_MEMORY;
    }
    uint32_t *start = memset(reversed->start, 0, ((size_t)graph->count + 2) * sizeof *start);
    for (uint32_t edge = 0; edge < edges; edge++)
        start[(size_t)graph->target[edge] + 2]++;
    for (size_t node = 2; node <= graph->count; node++)
        start[node] += start[node - 1];
    for (uint32_t node = 0; node < graph->count; node++) {
        for (uint32_t edge = graph->start[node]; edge < graph->start[node + 1]; edge++) {
            uint32_t place = start[graph->target[edge] + 1]++;
            reversed->target[place] = node;
            reversed->weight[place] = graph->weight[edge];
            if (origin)
                (*origin)[place] = edge;
        }
    }
    return HW_OK;
}

double *hw_digraph_in_weights(hw_context *ctx, const hw_digraph *graph) {
    double *sum = hw_scratch_zero(ctx, graph->count, sizeof *sum);
    if (!sum)
        return NULL;
    const uint32_t *target = graph->target;
    const double *weight = graph->weight;
    size_t edge = 0, edges = graph->start[graph->count];
    for (; graph->count >= HW_LARGE_NODES && edge + HW_EDGES_AHEAD < edges; edge++) {
        __builtin_prefetch(&sum[target[edge + HW_EDGES_AHEAD]], 1);
        sum[target[edge]] += weight[edge];
    }
    for (; edge < edges; edge++)
        sum[target[edge]] += weight[edge];
    return sum;
}
