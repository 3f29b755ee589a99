/* Builds the augmented graph: the accounts that matter to a case, the known edges among them, and
 * the opposites of one-way edges, which are the likeliest of the missing ones. */
#include "model/forest/augment.h"

#include <math.h>

#include "evidence/among.h"

/* An account with no edges hears along missing ones as if at least this many were missing for each
 * known one. It is what the estimate starts from. */
#define ISOLATED_MISSING 0.1

static uint32_t known_in_degree(const hw_graph *graph, const hw_augmented *augmented, uint32_t i) {
    bool hidden = augmented->hidden && i < augmented->listed && augmented->hidden[i] != HW_NO_NODE;
    return hw_in_degree(graph, augmented->node[i]) - hidden;
}

static uint32_t known_out_degree(const hw_graph *graph, const hw_augmented *augmented, uint32_t i) {
    uint32_t degree = hw_out_degree(graph, augmented->node[i]);
    for (uint32_t to = 0; augmented->hidden && degree && to < augmented->listed; to++)
        degree -= augmented->hidden[to] == augmented->node[i];
    return degree;
}

/* An account with no edges at all is a gap in the data, not one that hears from nobody. It is taken
 * to hear as others do, whatever is said of the rest of the graph, so that being unexplained does
 * not make it the source. */
static hw_status rate_nodes(hw_context *ctx, const hw_missing *missing, uint32_t count,
                            hw_augmented *augmented) {
    const hw_profile *profile = &missing->profile;
    augmented->out_strength = hw_scratch(ctx, count, sizeof *augmented->out_strength);
    augmented->in_strength = hw_scratch(ctx, count, sizeof *augmented->in_strength);
    if (!augmented->out_strength || !augmented->in_strength)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t out = known_out_degree(profile->graph, augmented, i);
        uint32_t in = known_in_degree(profile->graph, augmented, i);
        augmented->out_strength[i] = hw_profile_strength(profile, &profile->out, out);
        augmented->in_strength[i] = hw_profile_strength(profile, &profile->in, in);
        if (out == 0 && in == 0)
            augmented->in_strength[i] =
                fmax(augmented->in_strength[i], profile->edge_weight * profile->mean_degree) *
                fmax(1, ISOLATED_MISSING / missing->per_known_edge);
    }
    return HW_OK;
}

/* An account with few known followers has few missing ones, too few to return many follows. */
static double return_weight(const hw_profile *profile, const hw_augmented *augmented, uint32_t from,
                            uint32_t to) {
    const hw_graph *graph = profile->graph;
    uint32_t out = known_out_degree(graph, augmented, from),
             in = known_in_degree(graph, augmented, to);
    double room = fmin((out + HW_LEAST_DEGREE) / hw_in_degree(graph, augmented->node[from]), 1) *
                  fmin((in + HW_LEAST_DEGREE) / hw_out_degree(graph, augmented->node[to]), 1);
    return room * hw_profile_weight(profile, out, in);
}

/* Gives each one-way edge between sharers its opposite, weighed as if it existed. */
static hw_status guess_returns(hw_context *ctx, const hw_order *order, const hw_profile *profile,
                               bool wanted, hw_augmented *augmented) {
    const hw_digraph known = augmented->graph;
    hw_digraph reversed;
    HW_TRY(hw_digraph_reverse(ctx, &known, &reversed, NULL));
    HW_TRY(hw_digraph_create(ctx, known.count,
                             (size_t)known.start[known.count] + known.start[augmented->listed],
                             &augmented->graph));
    uint32_t *followed_by = hw_scratch_zero(ctx, known.count, sizeof *followed_by);
    augmented->guessed = hw_scratch(ctx, known.count, sizeof *augmented->guessed);
    if (!followed_by || !augmented->guessed)
        return HW_ERR_MEMORY;
    for (uint32_t from = 0, edges = 0; from < known.count; from++) {
        for (uint32_t edge = known.start[from]; edge < known.start[from + 1]; edge++) {
            followed_by[known.target[edge]] = from + 1;
            augmented->graph.target[edges] = known.target[edge];
            augmented->graph.weight[edges++] = known.weight[edge];
        }
        augmented->guessed[from] = edges;
        for (uint32_t i = reversed.start[from];
             wanted && from < augmented->listed && i < reversed.start[from + 1]; i++) {
            uint32_t to = reversed.target[i];
            if (to >= augmented->listed || followed_by[to] == from + 1 ||
                hw_order_is_after(order, from, to))
                continue;
            augmented->graph.target[edges] = to;
            augmented->graph.weight[edges++] = return_weight(profile, augmented, from, to);
        }
        augmented->graph.start[from + 1] = edges;
    }
    return hw_check(ctx);
}

hw_status hw_augmented_build(hw_context *ctx, const hw_case *inquiry, const hw_digraph *sharers,
                             const hw_components *components, const hw_order *order,
                             hw_missing *missing, hw_augmented *augmented) {
    const hw_evidence *evidence = &inquiry->evidence;
    *augmented = (hw_augmented){.listed = evidence->count,
                                .graph = *sharers,
                                .node = evidence->node,
                                .hidden = inquiry->hidden};
    HW_TRY(rate_nodes(ctx, missing, augmented->listed, augmented));
    double sent = 0;
    for (uint32_t i = 0; i < augmented->listed; i++)
        sent += augmented->out_strength[i];
    missing->exposure = fmin(sent / missing->profile.total_weight, 1);
    if (missing->completeness.sharers < 1) {
        HW_TRY(hw_search_unlisted(ctx, inquiry, sharers, components, missing, augmented));
        HW_TRY(rate_nodes(ctx, missing, augmented->graph.count, augmented));
        HW_TRY(hw_case_subgraph(ctx, inquiry, augmented->node, augmented->graph.count,
                                &augmented->graph));
        HW_TRY(hw_subgraph_in_order(ctx, order, &augmented->graph));
    } else {
        augmented->outside_rate =
            hw_scratch_zero(ctx, augmented->listed, sizeof *augmented->outside_rate);
        if (!augmented->outside_rate)
            return HW_ERR_MEMORY;
    }
    bool wanted = missing->completeness.edges < 1 && missing->returned > 0;
    return guess_returns(ctx, order, &missing->profile, wanted, augmented);
}
