/* Weaves the web: the accounts that matter to a case, and the edges among them. */
#include "model/forest/web.h"

#include <math.h>

static bool is_in_order(const hw_evidence *evidence, uint32_t from, uint32_t to) {
    return !evidence->time || from >= evidence->count || to >= evidence->count ||
           !(evidence->time[from] > evidence->time[to]);
}

hw_status hw_web_filter(hw_context *ctx, const hw_evidence *evidence, const uint32_t *hidden,
                        const uint32_t *node, hw_digraph *graph) {
    if (!evidence->time && !hidden)
        return HW_OK;
    hw_digraph kept;
    HW_TRY(hw_digraph_create(ctx, graph->count, graph->start[graph->count], &kept));
    for (uint32_t from = 0, count = 0; from < graph->count; from++) {
        for (uint32_t edge = graph->start[from]; edge < graph->start[from + 1]; edge++) {
            uint32_t to = graph->target[edge];
            if (!is_in_order(evidence, from, to) ||
                (hidden && to < evidence->count && hidden[to] == node[from]))
                continue;
            kept.target[count] = to;
            kept.weight[count++] = graph->weight[edge];
        }
        kept.start[from + 1] = count;
    }
    *graph = kept;
    return hw_check(ctx);
}

static uint32_t known_in_degree(const hw_graph *graph, const hw_web *web, uint32_t i) {
    bool hidden = web->hidden && i < web->listed && web->hidden[i] != HW_NO_NODE;
    return hw_in_degree(graph, web->node[i]) - hidden;
}

static uint32_t known_out_degree(const hw_graph *graph, const hw_web *web, uint32_t i) {
    uint32_t degree = hw_out_degree(graph, web->node[i]);
    for (uint32_t to = 0; web->hidden && degree && to < web->listed; to++)
        degree -= web->hidden[to] == web->node[i];
    return degree;
}

/* An account with no edges at all is a gap in the data, not one that hears from nobody. It is taken
 * to hear as others do, whatever is said of the rest of the graph, so that being unexplained does
 * not make it the source. */
static hw_status rate_nodes(hw_context *ctx, const hw_unseen *unseen, uint32_t count, hw_web *web) {
    const hw_profile *profile = &unseen->profile;
    web->sends = hw_scratch(ctx, count, sizeof *web->sends);
    web->hears = hw_scratch(ctx, count, sizeof *web->hears);
    if (!web->sends || !web->hears)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t out = known_out_degree(profile->graph, web, i);
        uint32_t in = known_in_degree(profile->graph, web, i);
        web->sends[i] = hw_profile_strength(profile, &profile->out, out);
        web->hears[i] = hw_profile_strength(profile, &profile->in, in);
        if (out == 0 && in == 0)
            web->hears[i] = fmax(web->hears[i], profile->edge_weight * profile->mean_degree) *
                            fmax(1, 0.1 / unseen->missing);
    }
    return HW_OK;
}

/* Induces the web's edges. The subgraph needs its nodes in ascending order; the web does not. */
static hw_status connect(hw_context *ctx, const hw_case *inquiry, hw_web *web) {
    uint32_t count = web->graph.count, known = inquiry->evidence.known;
    uint32_t present = known + count - web->listed;
    uint32_t *sorted = hw_scratch(ctx, present, sizeof *sorted);
    uint32_t *index = hw_scratch(ctx, present, sizeof *index);
    uint32_t *place = hw_scratch(ctx, count, sizeof *place);
    if (!sorted || !index || !place)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0, sharer = 0, other = web->listed; i < present; i++) {
        bool listed = other == count || (sharer < known && web->node[sharer] < web->node[other]);
        index[i] = listed ? sharer++ : other++;
        sorted[i] = web->node[index[i]];
        place[index[i]] = i;
    }
    hw_digraph induced, *whole = &web->graph;
    HW_TRY(hw_subgraph_induce(ctx, inquiry->graph, sorted, present, 0, &induced));
    HW_TRY(hw_digraph_create(ctx, count, induced.start[present], whole));
    for (uint32_t from = 0, edges = 0; from < count; from++) {
        if (web->node[from] != HW_NO_NODE) {
            for (uint32_t i = induced.start[place[from]]; i < induced.start[place[from] + 1]; i++) {
                whole->target[edges] = index[induced.target[i]];
                whole->weight[edges++] = induced.weight[i];
            }
        }
        whole->start[from + 1] = edges;
    }
    return hw_web_filter(ctx, &inquiry->evidence, web->hidden, web->node, whole);
}

/* An account with few known followers has few missing ones, too few to return many follows. */
static double return_weight(const hw_profile *profile, const hw_web *web, uint32_t from,
                            uint32_t to) {
    const hw_graph *graph = profile->graph;
    uint32_t out = known_out_degree(graph, web, from), in = known_in_degree(graph, web, to);
    double room = fmin((out + 0.5) / hw_in_degree(graph, web->node[from]), 1) *
                  fmin((in + 0.5) / hw_out_degree(graph, web->node[to]), 1);
    return room * hw_profile_weight(profile, out, in);
}

/* Gives each one-way edge between sharers its opposite, weighed as if it existed. */
static hw_status guess_returns(hw_context *ctx, const hw_evidence *evidence,
                               const hw_profile *profile, bool wanted, hw_web *web) {
    const hw_digraph known = web->graph;
    hw_digraph reversed;
    HW_TRY(hw_digraph_reverse(ctx, &known, &reversed, NULL));
    HW_TRY(hw_digraph_create(ctx, known.count,
                             (size_t)known.start[known.count] + known.start[web->listed],
                             &web->graph));
    uint32_t *followed_by = hw_scratch_zero(ctx, known.count, sizeof *followed_by);
    web->guessed = hw_scratch(ctx, known.count, sizeof *web->guessed);
    if (!followed_by || !web->guessed)
        return HW_ERR_MEMORY;
    for (uint32_t from = 0, edges = 0; from < known.count; from++) {
        for (uint32_t edge = known.start[from]; edge < known.start[from + 1]; edge++) {
            followed_by[known.target[edge]] = from + 1;
            web->graph.target[edges] = known.target[edge];
            web->graph.weight[edges++] = known.weight[edge];
        }
        web->guessed[from] = edges;
        for (uint32_t i = reversed.start[from];
             wanted && from < web->listed && i < reversed.start[from + 1]; i++) {
            uint32_t to = reversed.target[i];
            if (to >= web->listed || followed_by[to] == from + 1 ||
                !is_in_order(evidence, from, to))
                continue;
            web->graph.target[edges] = to;
            web->graph.weight[edges++] = return_weight(profile, web, from, to);
        }
        web->graph.start[from + 1] = edges;
    }
    return hw_check(ctx);
}

hw_status hw_web_weave(hw_context *ctx, const hw_case *inquiry, const hw_forest *forest,
                       const uint32_t *hidden, hw_unseen *unseen, hw_web *web) {
    const hw_evidence *evidence = &inquiry->evidence;
    *web = (hw_web){.listed = evidence->count,
                    .graph = forest->sharers,
                    .node = evidence->node,
                    .hidden = hidden};
    HW_TRY(rate_nodes(ctx, unseen, web->listed, web));
    double sent = 0;
    for (uint32_t i = 0; i < web->listed; i++)
        sent += web->sends[i];
    unseen->exposure = fmin(sent / unseen->profile.total_weight, 1);
    if (unseen->completeness.sharers < 1) {
        HW_TRY(hw_web_search(ctx, evidence, forest, unseen, web));
        HW_TRY(rate_nodes(ctx, unseen, web->graph.count, web));
        HW_TRY(connect(ctx, inquiry, web));
    } else {
        web->stray = hw_scratch_zero(ctx, web->listed, sizeof *web->stray);
        if (!web->stray)
            return HW_ERR_MEMORY;
    }
    bool wanted = unseen->completeness.edges < 1 && unseen->returned > 0;
    return guess_returns(ctx, evidence, &unseen->profile, wanted, web);
}
