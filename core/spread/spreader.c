/* The nodes that a cascade has touched are kept in a hash table whose slots are stamped with the
 * cascade's number, so nothing is cleared between cascades and nothing has the graph's size. */
#include "spread/spreader.h"

#include <inttypes.h>
#include <math.h>

enum {
    FIRST_SLOTS = 256,
    SHARER_WORK = 8, /* a sharer costs about as much as this many edges */
    WORK_BETWEEN_CHECKS = 1 << 15
};

struct hw_exposure {
    uint64_t round;
    uint32_t node;
    bool active;
    double resistance; /* Linear Threshold: its threshold less the weight it has received */
};

void hw_spreader_clear(hw_spreader *spreader) {
    hw_free(spreader->shares);
    hw_free(spreader->slots);
    *spreader = (hw_spreader){0};
}

static hw_exposure *probe(const hw_spreader *spreader, uint32_t node) {
    size_t mask = spreader->slot_count - 1;
    size_t slot = (size_t)(node * UINT64_C(0x9e3779b97f4a7c15) >> 31) & mask;
    while (spreader->slots[slot].round == spreader->round && spreader->slots[slot].node != node)
        slot = (slot + 1) & mask;
    return &spreader->slots[slot];
}

static hw_status grow_slots(hw_context *ctx, hw_spreader *spreader) {
    hw_exposure *old = spreader->slots;
    size_t old_count = spreader->slot_count;
    size_t count = old_count ? 2 * old_count : FIRST_SLOTS;
    hw_exposure *slots = hw_alloc_zero(ctx, count, sizeof *slots);
    if (!slots)
        return HW_ERR_MEMORY;
    spreader->slots = slots;
    spreader->slot_count = count;
    for (size_t i = 0; i < old_count; i++)
        if (old[i].round == spreader->round)
            *probe(spreader, old[i].node) = old[i];
    hw_free(old);
    return HW_OK;
}

/* The node's slot, which is valid until the next call. */
static hw_status expose(hw_context *ctx, hw_spreader *spreader, uint32_t node, hw_exposure **slot) {
    if (2 * spreader->slots_used >= spreader->slot_count)
        HW_TRY(grow_slots(ctx, spreader));
    *slot = probe(spreader, node);
    if ((*slot)->round != spreader->round) {
        double threshold =
            spreader->model == HW_LINEAR_THRESHOLD ? gsl_rng_uniform_pos(spreader->rng) : 0;
        **slot = (hw_exposure){spreader->round, node, false, threshold};
        spreader->slots_used++;
    }
    return HW_OK;
}

/* Puts `pressure` on the share's node, which shares if that meets its resistance. */
static hw_status press(hw_context *ctx, hw_spreader *spreader, hw_share share, double pressure) {
    hw_exposure *slot;
    HW_TRY(expose(ctx, spreader, share.node, &slot));
    slot->resistance -= pressure;
    if (slot->active || slot->resistance > 0)
        return HW_OK;
    slot->active = true;
    if (spreader->size == spreader->share_capacity)
        HW_TRY(hw_reserve(ctx, &spreader->shares, &spreader->share_capacity,
                          (size_t)spreader->size + 1, sizeof *spreader->shares));
    spreader->shares[spreader->size++] = share;
    return HW_OK;
}

static double draw_silence(const hw_spreader *spreader) {
    double draw = gsl_rng_uniform_pos(spreader->rng);
    return spreader->tries > 0 ? pow(draw, 1 / spreader->tries) : draw;
}

/* One random number finds the next edge that fires: the first at which the chance that all so far
 * have failed drops to it. The scan ends once the weight still ahead cannot bring it that low. */
static hw_status pass_on_independently(hw_context *ctx, hw_spreader *spreader, uint32_t position,
                                       uint32_t max_size) {
    const hw_graph *graph = spreader->graph;
    uint32_t node = spreader->shares[position].node, edge = graph->start[node];
    double ahead = graph->out_weight[node], silence = 1, draw = draw_silence(spreader);
    for (; edge < graph->start[node + 1] && silence * (1 - ahead) <= draw; edge++) {
        double weight = hw_graph_weight(graph, edge);
        ahead -= weight;
        silence *= 1 - weight;
        if (silence > draw)
            continue;
        HW_TRY(press(ctx, spreader, (hw_share){graph->target[edge], position, edge}, 1));
        if (spreader->size > max_size)
            break;
        silence = 1;
        draw = draw_silence(spreader);
    }
    spreader->work += edge - graph->start[node];
    return HW_OK;
}

static hw_status pass_on_to_thresholds(hw_context *ctx, hw_spreader *spreader, uint32_t position,
                                       uint32_t max_size) {
    const hw_graph *graph = spreader->graph;
    uint32_t node = spreader->shares[position].node, edge = graph->start[node];
    for (; edge < graph->start[node + 1] && spreader->size <= max_size; edge++)
        HW_TRY(press(ctx, spreader, (hw_share){graph->target[edge], position, edge},
                     hw_graph_weight(graph, edge)));
    spreader->work += edge - graph->start[node];
    return HW_OK;
}

hw_status hw_spreader_run(hw_context *ctx, hw_spreader *spreader, uint32_t source,
                          uint32_t max_size) {
    if (source == HW_NO_NODE)
        source = (uint32_t)gsl_rng_uniform_int(spreader->rng, spreader->graph->ids.count);
    if (max_size == 0)
        max_size = UINT32_MAX;
    spreader->round++;
    spreader->size = 0;
    spreader->slots_used = 0;
    HW_TRY(press(ctx, spreader, (hw_share){source, HW_NO_NODE, HW_NO_EDGE}, 1));
    for (uint32_t next = 0; next < spreader->size && spreader->size <= max_size; next++) {
        HW_TRY(spreader->model == HW_LINEAR_THRESHOLD
                   ? pass_on_to_thresholds(ctx, spreader, next, max_size)
                   : pass_on_independently(ctx, spreader, next, max_size));
        spreader->work += SHARER_WORK;
        if (spreader->work - spreader->checked_at > WORK_BETWEEN_CHECKS) {
            spreader->checked_at = spreader->work;
            HW_TRY(hw_check(ctx));
        }
    }
    return HW_OK;
}

hw_status hw_spreader_draw(hw_context *ctx, hw_spreader *spreader, uint32_t source,
                           uint32_t min_size, uint32_t max_size, uint64_t patience) {
    uint64_t began = spreader->work, small = 0, large = 0;
    uint32_t nearest = 0;
    do {
        HW_TRY(hw_spreader_run(ctx, spreader, source, max_size));
        if (spreader->size < min_size) {
            spreader->too_small++;
            small++;
            nearest = spreader->size > nearest ? spreader->size : nearest;
        } else if (max_size && spreader->size > max_size) {
            spreader->too_large++;
            large++;
        } else {
            return HW_OK;
        }
    } while (spreader->work - began < patience);
    if (large)
        return hw_fail_field(ctx, HW_ERR_UNPROCESSABLE, "no_cascade", "max_size",
                             "No simulated cascade had from %u to %u sharers: %" PRIu64
                             " were smaller and %" PRIu64 " larger. Widen min_size and max_size.",
                             min_size, max_size, small, large);
    return hw_fail_field(ctx, HW_ERR_UNPROCESSABLE, "no_cascade", "min_size",
                         "None of %" PRIu64 " simulated cascades reached %u sharers; the largest "
                         "had %u. Lower min_size%s, or upload higher probabilities.",
                         small, min_size, nearest,
                         source == HW_NO_NODE ? "" : ", choose another source");
}

hw_status hw_spread_check_sizes(hw_context *ctx, const hw_graph *graph, uint32_t min_size,
                                uint32_t max_size) {
    if (max_size && max_size < min_size)
        return hw_fail_field(ctx, HW_ERR_INVALID, "invalid_field", "max_size",
                             "max_size (%u) is below min_size (%u). Raise it, or leave it out.",
                             max_size, min_size);
    if (graph->ids.count == 0)
        return hw_fail(ctx, HW_ERR_UNPROCESSABLE, "no_cascade",
                       "The graph has no nodes, so nothing can spread on it. Upload some edges.");
    if (min_size > graph->ids.count)
        return hw_fail_field(ctx, HW_ERR_UNPROCESSABLE, "no_cascade", "min_size",
                             "min_size is %u, but the graph has only %u nodes. Lower min_size.",
                             min_size, graph->ids.count);
    return HW_OK;
}
