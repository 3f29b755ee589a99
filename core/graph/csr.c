#include "graph/csr.h"

#include <assert.h>
#include <inttypes.h>

#include "graph/rows.h"

enum {
    NODES_PER_CHECK = 1 << 12
};

const char *const hw_direction_names[] = {"forward", "reverse", "both", "auto", NULL};
const char *const hw_weighting_names[] = {"probability", "count", "weighted-cascade",
                                          "constant",    "auto",  NULL};

hw_graph *hw_graph_create(hw_context *ctx) {
    hw_graph *graph = hw_alloc_zero(ctx, 1, sizeof *graph);
    if (graph)
        atomic_init(&graph->references, 1);
    return graph;
}

hw_graph *hw_graph_retain(hw_graph *graph) {
    if (graph)
        atomic_fetch_add(&graph->references, 1);
    return graph;
}

void hw_graph_release(hw_graph *graph) {
    if (!graph || atomic_fetch_sub(&graph->references, 1) != 1)
        return;
    hw_ids_clear(&graph->ids);
    hw_free(graph->start);
    hw_free(graph->target);
    hw_free(graph->value);
    hw_free(graph->in_start);
    hw_free(graph->in_source);
    hw_free(graph->divisor);
    hw_free(graph->out_weight);
    hw_free(graph);
}

hw_status hw_graph_too_large(hw_context *ctx) {
    return hw_fail(ctx, HW_ERR_TOO_LARGE, "graph_too_large",
                   "A graph holds at most 3 billion edges. Split it.");
}

void hw_graph_tell_dropped(hw_graph *graph, uint64_t self_loops, uint64_t zeros) {
    if (self_loops)
        hw_warn(&graph->warnings, "self_loops", "Self-loops dropped: %" PRIu64 ".", self_loops);
    if (zeros)
        hw_warn(&graph->warnings, "zero_weights", "Edges of weight 0 dropped: %" PRIu64 ".", zeros);
}

static hw_status index_in_edges(hw_context *ctx, hw_graph *graph) {
    hw_rows in = {0}, out = {graph->start, graph->target, NULL};
    hw_status status = hw_rows_transpose(ctx, graph->ids.count, out, &in);
    graph->in_start = in.start;
    graph->in_source = in.other;
    return status;
}

static hw_status sum_divisors(hw_context *ctx, hw_graph *graph) {
    graph->divisor = hw_alloc_zero(ctx, graph->ids.count, sizeof *graph->divisor);
    if (!graph->divisor)
        return HW_ERR_MEMORY;
    if (graph->value)
        for (uint32_t edge = 0; edge < graph->edge_count; edge++)
            graph->divisor[graph->target[edge]] += graph->value[edge];
    else
        for (uint32_t node = 0; node < graph->ids.count; node++)
            graph->divisor[node] = graph->constant * hw_in_degree(graph, node);
    return HW_OK;
}

hw_status hw_graph_complete(hw_context *ctx, hw_graph *graph) {
    HW_TRY(index_in_edges(ctx, graph));
    HW_TRY(hw_check(ctx));
    if (graph->weighting == HW_WEIGHTS_COUNT || graph->weighting == HW_WEIGHTS_CASCADE)
        HW_TRY(sum_divisors(ctx, graph));
    graph->out_weight = hw_alloc(ctx, graph->ids.count, sizeof *graph->out_weight);
    if (!graph->out_weight)
        return HW_ERR_MEMORY;
    for (uint32_t node = 0; node < graph->ids.count; node++) {
        if (node % NODES_PER_CHECK == 0)
            HW_TRY(hw_check(ctx));
        double sum = 0;
        for (uint32_t edge = graph->start[node]; edge < graph->start[node + 1]; edge++)
            sum += hw_graph_weight(graph, edge);
        graph->out_weight[node] = sum;
    }
    return HW_OK;
}

uint32_t hw_graph_find_edge(const hw_graph *graph, uint32_t source, uint32_t target) {
    assert(source < graph->ids.count);
    uint32_t low = graph->start[source], count = hw_out_degree(graph, source);
    if (!count)
        return HW_NO_EDGE;
    for (; count > 1; count -= count / 2)
        low += graph->target[low + count / 2] <= target ? count / 2 : 0;
    return graph->target[low] == target ? low : HW_NO_EDGE;
}

hw_graph_summary hw_graph_summarise(const hw_graph *graph) {
    const void *blocks[] = {graph,           graph->start,     graph->target,  graph->value,
                            graph->in_start, graph->in_source, graph->divisor, graph->out_weight};
    uint64_t bytes = hw_ids_bytes(&graph->ids);
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++)
        bytes += hw_block_bytes(blocks[i]);
    return (hw_graph_summary){graph->ids.count, graph->edge_count, bytes,
                              graph->direction, graph->weighting,  graph->constant};
}

const hw_warnings *hw_graph_warnings(const hw_graph *graph) {
    return &graph->warnings;
}
