/* An edge's fate is a hash of its ends, so that it is the same on both passes and from both ends.
 */
#include "spread/thin.h"

#include <assert.h>

enum {
    NODES_PER_CHECK = 256
};

typedef struct thinning {
    const hw_graph *graph;
    double share;
    uint64_t salt;
} thinning;

static bool is_kept(const thinning *rule, uint64_t source, uint32_t edge) {
    uint64_t target = rule->graph->target[edge];
    bool turned = rule->graph->direction == HW_DIRECTION_BOTH && target < source;
    uint64_t pair = turned ? target << 32 | source : source << 32 | target;
    return (double)(hw_mix(hw_mix(pair) + rule->salt) >> 11) * 0x1p-53 < rule->share &&
           hw_graph_weight(rule->graph, edge) > 0;
}

/* Sets the rows' starts, and copies the edges once there is room for them. */
static hw_status keep_edges(hw_context *ctx, const thinning *rule, hw_graph *thinned) {
    const hw_graph *graph = rule->graph;
    uint32_t count = 0;
    for (uint32_t node = 0; node < graph->ids.count; node++) {
        for (uint32_t edge = graph->start[node]; edge < graph->start[node + 1]; edge++) {
            if (!is_kept(rule, node, edge))
                continue;
            if (thinned->value) {
                thinned->target[count] = graph->target[edge];
                thinned->value[count] = hw_graph_weight(graph, edge);
            }
            count++;
        }
        thinned->start[node + 1] = count;
        if (node % NODES_PER_CHECK == 0)
            HW_TRY(hw_check(ctx));
    }
    thinned->edge_count = count;
    return HW_OK;
}

static hw_status fill(hw_context *ctx, const thinning *rule, hw_graph *thinned) {
    thinned->direction = rule->graph->direction;
    thinned->weighting = HW_WEIGHTS_PROBABILITY;
    HW_TRY(hw_ids_copy(ctx, &rule->graph->ids, &thinned->ids));
    thinned->start = hw_alloc_zero(ctx, (size_t)thinned->ids.count + 1, sizeof *thinned->start);
    if (!thinned->start)
        return HW_ERR_MEMORY;
    HW_TRY(keep_edges(ctx, rule, thinned));
    thinned->target = hw_alloc(ctx, thinned->edge_count, sizeof *thinned->target);
    thinned->value = hw_alloc(ctx, thinned->edge_count, sizeof *thinned->value);
    if (!thinned->target || !thinned->value)
        return HW_ERR_MEMORY;
    HW_TRY(keep_edges(ctx, rule, thinned));
    return hw_graph_complete(ctx, thinned);
}

hw_status hw_graph_thin(hw_context *ctx, const hw_graph *graph, double share, gsl_rng *rng,
                        hw_graph **thinned) {
    assert(share > 0 && share <= 1);
    *thinned = hw_graph_create(ctx);
    if (!*thinned)
        return HW_ERR_MEMORY;
    hw_status status = fill(ctx, &(thinning){graph, share, hw_mix(gsl_rng_get(rng))}, *thinned);
    if (status != HW_OK) {
        hw_graph_release(*thinned);
        *thinned = NULL;
    }
    return status;
}
