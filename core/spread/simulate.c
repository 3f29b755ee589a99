/* One simulated cascade, with its nodes named. */
#include "spread/spreader.h"

static hw_status find_source(hw_context *ctx, const hw_graph *graph, hw_text id, uint32_t *source) {
    *source = id.length ? hw_ids_find(&graph->ids, id) : HW_NO_NODE;
    if (*source != HW_NO_NODE || id.length == 0)
        return HW_OK;
    uint32_t near = hw_ids_suggest(&graph->ids, id);
    if (near != HW_NO_NODE)
        return hw_fail_field(ctx, HW_ERR_UNPROCESSABLE, "unknown_nodes", "source",
                             "The source \"%.*s\" is not in the graph. Did you mean \"%.*s\"?",
                             HW_QUOTE(id), HW_QUOTE(hw_ids_text(&graph->ids, near)));
    return hw_fail_field(ctx, HW_ERR_UNPROCESSABLE, "unknown_nodes", "source",
                         "The source \"%.*s\" is not in the graph. Name one of its nodes, or leave "
                         "source out to have one drawn.",
                         HW_QUOTE(id));
}

static hw_status name_cascade(hw_context *ctx, const hw_spreader *spreader, hw_cascade *cascade) {
    const hw_graph *graph = spreader->graph;
    cascade->size = spreader->size;
    cascade->active = hw_scratch(ctx, spreader->size, sizeof *cascade->active);
    cascade->stopped = spreader->stopped;
    cascade->time = hw_scratch(ctx, spreader->size, sizeof *cascade->time);
    cascade->tree = hw_scratch(ctx, spreader->size - 1, sizeof *cascade->tree);
    if (!cascade->active || !cascade->time || !cascade->tree)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < spreader->size; i++) {
        hw_share share = spreader->shares[i];
        cascade->active[i] = hw_ids_text(&graph->ids, share.node);
        cascade->time[i] = share.time;
        if (i > 0)
            cascade->tree[i - 1] = (hw_tree_edge){.source = cascade->active[share.parent],
                                                  .target = cascade->active[i],
                                                  .weight = hw_graph_weight(graph, share.edge),
                                                  .inferred = false};
    }
    return HW_OK;
}

hw_status hw_simulate(hw_context *ctx, const hw_graph *graph, const hw_simulation *simulation,
                      hw_cascade *cascade) {
    uint32_t source;
    HW_TRY(hw_spread_check_sizes(ctx, graph, simulation->min_size, simulation->max_size));
    HW_TRY(find_source(ctx, graph, simulation->source, &source));
    hw_spreader spreader = {.graph = graph,
                            .model = simulation->model,
                            .delay = simulation->delay,
                            .recovery = simulation->recovery,
                            .stop_at = simulation->stop_at,
                            .rng = hw_random_create(ctx, simulation->seed, 0)};
    if (!spreader.rng)
        return HW_ERR_MEMORY;
    hw_status status = hw_spreader_draw(ctx, &spreader, source, simulation->min_size,
                                        simulation->max_size, HW_SPREAD_PATIENCE);
    if (status == HW_OK)
        status = name_cascade(ctx, &spreader, cascade);
    hw_spreader_clear(&spreader);
    return status;
}
