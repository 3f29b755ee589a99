/* Edges are kept as they come, then put in order by two counting sorts. */
#include "graph/builder.h"

#include <inttypes.h>
#include <math.h>

typedef struct raw_edge {
    uint32_t source, target;
    double value;
} raw_edge;

struct hw_builder {
    hw_ids ids;
    raw_edge *edges;
    size_t count, capacity;
    uint64_t self_loops, zeros, weighted, ones, above_one;
};

hw_builder *hw_builder_create(hw_context *ctx) {
    return hw_alloc_zero(ctx, 1, sizeof(hw_builder));
}

void hw_builder_destroy(hw_builder *builder) {
    if (!builder)
        return;
    hw_ids_clear(&builder->ids);
    hw_free(builder->edges);
    hw_free(builder);
}

hw_status hw_builder_node(hw_context *ctx, hw_builder *builder, hw_text id, uint32_t *node) {
    return hw_ids_add(ctx, &builder->ids, id, node);
}

hw_status hw_builder_edge(hw_context *ctx, hw_builder *builder, uint32_t source, uint32_t target,
                          double value) {
    if (source == target) {
        builder->self_loops++;
        return HW_OK;
    }
    builder->weighted += isnan(value) ? 0U : 1U;
    if (value == 0) {
        builder->zeros++;
        return HW_OK;
    }
    if (builder->count == HW_NO_EDGE - 1)
        return hw_fail(ctx, HW_ERR_TOO_LARGE, "graph_too_large",
                       "A graph holds at most %u edges. Split it.", HW_NO_EDGE - 1);
    HW_TRY(hw_reserve(ctx, &builder->edges, &builder->capacity, builder->count + 1,
                      sizeof *builder->edges));
    builder->edges[builder->count++] = (raw_edge){source, target, isnan(value) ? 1 : value};
    builder->ones += value == 1;
    builder->above_one += value > 1;
    return HW_OK;
}

static hw_weighting choose_weighting(const hw_builder *builder, hw_warnings *warnings) {
    if (builder->above_one) {
        hw_warn(warnings, "weights_as_counts",
                "Some weights are above 1, so all were read as counts and divided by the sum into "
                "each node. Set weights= to choose otherwise.");
        return HW_WEIGHTS_COUNT;
    }
    if (builder->weighted > builder->ones)
        return HW_WEIGHTS_PROBABILITY;
    hw_warn(warnings, "weights_assumed",
            "The edges carry no weights other than 1, so each got 1 / the in-degree of its target. "
            "Set weights= to choose otherwise.");
    return HW_WEIGHTS_CASCADE;
}

/* A stable counting sort by one end. */
static hw_status sort_edges(hw_context *ctx, hw_builder *builder, bool by_source) {
    uint32_t *next = hw_alloc_zero(ctx, (size_t)builder->ids.count + 1, sizeof *next);
    raw_edge *sorted = hw_alloc(ctx, builder->count, sizeof *sorted);
    hw_status status = next && sorted ? HW_OK : HW_ERR_MEMORY;
    if (status == HW_OK) {
        raw_edge *edges = builder->edges;
        for (size_t i = 0; i < builder->count; i++)
            next[(by_source ? edges[i].source : edges[i].target) + 1]++;
        for (uint32_t node = 0; node < builder->ids.count; node++)
            next[node + 1] += next[node];
        for (size_t i = 0; i < builder->count; i++)
            sorted[next[by_source ? edges[i].source : edges[i].target]++] = edges[i];
        builder->edges = sorted;
        builder->capacity = builder->count;
        sorted = edges;
    }
    hw_free(next);
    hw_free(sorted);
    return status;
}

static void merge_repeats(hw_builder *builder, hw_graph *graph) {
    size_t kept = 0;
    for (size_t i = 0; i < builder->count; i++) {
        raw_edge edge = builder->edges[i], *last = builder->edges + (kept ? kept - 1 : 0);
        if (!kept || last->source != edge.source || last->target != edge.target)
            builder->edges[kept++] = edge;
        else if (graph->weighting == HW_WEIGHTS_COUNT)
            last->value += edge.value;
        else
            last->value += edge.value * (1 - last->value);
    }
    if (kept < builder->count)
        hw_warn(&graph->warnings, "repeated_edges", "Repeated edges merged: %zu.",
                builder->count - kept);
    builder->count = kept;
}

static hw_status fill_rows(hw_context *ctx, const hw_builder *builder, hw_graph *graph) {
    bool valued =
        graph->weighting == HW_WEIGHTS_PROBABILITY || graph->weighting == HW_WEIGHTS_COUNT;
    graph->edge_count = (uint32_t)builder->count;
    graph->start = hw_alloc_zero(ctx, (size_t)builder->ids.count + 1, sizeof *graph->start);
    graph->target = hw_alloc(ctx, builder->count, sizeof *graph->target);
    graph->value = valued ? hw_alloc(ctx, builder->count, sizeof *graph->value) : NULL;
    if (!graph->start || !graph->target || (valued && !graph->value))
        return HW_ERR_MEMORY;
    for (size_t i = 0; i < builder->count; i++) {
        graph->start[builder->edges[i].source + 1]++;
        graph->target[i] = builder->edges[i].target;
        if (valued)
            graph->value[i] = builder->edges[i].value;
    }
    for (uint32_t node = 0; node < builder->ids.count; node++)
        graph->start[node + 1] += graph->start[node];
    return HW_OK;
}

static hw_status build(hw_context *ctx, hw_builder *builder, hw_graph *graph) {
    if (graph->weighting == HW_WEIGHTS_PROBABILITY && builder->above_one)
        return hw_fail(ctx, HW_ERR_UNPROCESSABLE, "invalid_weight",
                       "A probability cannot be above 1. Use weights=count for counts.");
    if (builder->self_loops)
        hw_warn(&graph->warnings, "self_loops", "Self-loops dropped: %" PRIu64 ".",
                builder->self_loops);
    if (builder->zeros)
        hw_warn(&graph->warnings, "zero_weights", "Edges of weight 0 dropped: %" PRIu64 ".",
                builder->zeros);
    HW_TRY(sort_edges(ctx, builder, false));
    HW_TRY(sort_edges(ctx, builder, true));
    merge_repeats(builder, graph);
    HW_TRY(fill_rows(ctx, builder, graph));
    HW_TRY(hw_ids_shrink(ctx, &builder->ids));
    graph->ids = builder->ids;
    builder->ids = (hw_ids){0};
    return hw_graph_complete(ctx, graph);
}

hw_status hw_builder_finish(hw_context *ctx, hw_builder *builder, hw_weighting weighting,
                            double constant, hw_graph **graph) {
    hw_graph *built = hw_graph_create(ctx);
    if (!built)
        return HW_ERR_MEMORY;
    built->weighting =
        weighting == HW_WEIGHTS_AUTO ? choose_weighting(builder, &built->warnings) : weighting;
    built->constant = weighting == HW_WEIGHTS_CONSTANT ? constant : 1;
    hw_status status = build(ctx, builder, built);
    if (status == HW_OK)
        *graph = built;
    else
        hw_graph_release(built);
    return status;
}
