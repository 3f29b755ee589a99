#include "graph/builder.h"

#include <assert.h>
#include <inttypes.h>
#include <math.h>

#include "graph/numerals.h"
#include "graph/triplets.h"

struct hw_builder {
    hw_ids ids;
    hw_numerals numerals;
    hw_triplets edges;
    uint64_t self_loops, zeros;
    bool fractions; /* some weight is below 1 */
};

static void forget_numerals(hw_builder *builder) {
    hw_free(builder->numerals.nodes);
    builder->numerals = (hw_numerals){0};
}

hw_builder *hw_builder_create(hw_context *ctx) {
    return hw_alloc_zero(ctx, 1, sizeof(hw_builder));
}

void hw_builder_destroy(hw_builder *builder) {
    if (!builder)
        return;
    hw_ids_clear(&builder->ids);
    hw_triplets_clear(&builder->edges);
    forget_numerals(builder);
    hw_free(builder);
}

hw_status hw_builder_node(hw_context *ctx, hw_builder *builder, hw_text id, uint32_t *node) {
    return hw_ids_add(ctx, &builder->ids, id, node);
}

hw_status hw_builder_nodes(hw_context *ctx, hw_builder *builder, const hw_text *ids, size_t count,
                           uint32_t *nodes) {
    HW_TRY(hw_check(ctx));
    return hw_numerals_add_many(ctx, &builder->numerals, &builder->ids, ids, count, nodes);
}

const hw_ids *hw_builder_ids(const hw_builder *builder) {
    return &builder->ids;
}

hw_status hw_builder_edge(hw_context *ctx, hw_builder *builder, uint32_t source, uint32_t target,
                          double value) {
    assert(isnan(value) || (value >= 0 && isfinite(value)));
    if (source == target) {
        builder->self_loops++;
        return HW_OK;
    }
    builder->fractions |= value < 1;
    if (value == 0) {
        builder->zeros++;
        return HW_OK;
    }
    return hw_triplets_add(ctx, &builder->edges, builder->ids.count, source, target,
                           isnan(value) ? 1 : value);
}

hw_status hw_builder_mirror(hw_context *ctx, hw_builder *builder) {
    builder->zeros *= 2;
    return hw_triplets_mirror(ctx, &builder->edges);
}

void hw_builder_rename(hw_builder *builder, hw_ids *ids, const uint32_t *map) {
    hw_triplets *edges = &builder->edges;
    for (size_t i = 0; i < edges->count; i++) {
        edges->source[i] = map[edges->source[i]];
        edges->target[i] = map[edges->target[i]];
    }
    hw_ids_clear(&builder->ids);
    forget_numerals(builder);
    builder->ids = *ids;
    *ids = (hw_ids){0};
}

hw_weighting hw_builder_weighting(const hw_builder *builder) {
    if (builder->edges.counts)
        return HW_WEIGHTS_COUNT;
    return builder->fractions ? HW_WEIGHTS_PROBABILITY : HW_WEIGHTS_CASCADE;
}

static void tell_weighting(hw_graph *graph) {
    if (graph->weighting == HW_WEIGHTS_COUNT)
        hw_warn(&graph->warnings, "weights_as_counts",
                "Some weights are above 1, so all were read as counts and divided by the sum into "
                "each node. Set weights= to choose otherwise.");
    if (graph->weighting == HW_WEIGHTS_CASCADE)
        hw_warn(&graph->warnings, "weights_assumed",
                "The edges carry no weights other than 1, so each got 1 / the in-degree of its "
                "target. Set weights= to choose otherwise.");
}

static hw_status build(hw_context *ctx, hw_builder *builder, hw_graph *graph) {
    if (graph->weighting == HW_WEIGHTS_PROBABILITY && builder->edges.counts)
        return hw_fail(ctx, HW_ERR_UNPROCESSABLE, "invalid_weight",
                       "A probability cannot be above 1. Use weights=count for counts.");
    forget_numerals(builder);
    hw_rows rows;
    hw_status status =
        hw_triplets_sort(ctx, &builder->edges, builder->ids.count, graph->weighting, &rows);
    graph->start = rows.start;
    graph->target = rows.other;
    graph->value = rows.value;
    HW_TRY(status);
    graph->edge_count = rows.start[builder->ids.count];
    hw_graph_tell_dropped(graph, builder->self_loops, builder->zeros);
    if (builder->edges.added > graph->edge_count)
        hw_warn(&graph->warnings, "repeated_edges", "Repeated edges merged: %" PRIu64 ".",
                builder->edges.added - graph->edge_count);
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
    built->weighting = weighting == HW_WEIGHTS_AUTO ? hw_builder_weighting(builder) : weighting;
    built->constant = weighting == HW_WEIGHTS_CONSTANT ? constant : 1;
    if (weighting == HW_WEIGHTS_AUTO)
        tell_weighting(built);
    hw_status status = build(ctx, builder, built);
    if (status == HW_OK)
        *graph = built;
    else
        hw_graph_release(built);
    return status;
}
