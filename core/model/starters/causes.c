/* As in the paper, a forest weighs the chance that its own edges pass the message on. Sharer v
 * weighs
 *
 *     p                                     as the child of a candidate, along an edge p;
 *     1 / N                                 as a starter, one of N accounts;
 *     q (sum_u a(u) z(u) p(u→v) + n / N)    as the child of a gap.
 *
 * q is the share of the data that is missing. u is an unlisted account, a(u) the chance that the n
 * sharers passed it the message, and z(u) = exp(-its weight out) the chance that it left no other
 * trace. n / N is for an edge that the graph lacks. An unlisted starter pays z too. */
#include "base/map.h"
#include "evidence/among.h"
#include "model/starters/sampler.h"

/* A small graph is a part of a larger world, in which starting a message is rare. */
#define LEAST_ACCOUNTS 2000.0
/* When nothing is missing, or no listed account started it, by the request's word. */
#define NEXT_TO_NONE 1e-6

enum {
    LONGEST_ROW = 5000 /* a longer one adds little to any one account, and is not read */
};

static double chance_traceless(const hw_graph *graph, uint32_t node) {
    return node == HW_NO_NODE ? 1 : exp(-graph->out_weight[node]);
}

static uint32_t short_row(uint32_t length) {
    return length <= LONGEST_ROW ? length : 0;
}

/* Adds the sum over u to each sharer's gap. */
static hw_status add_unseen_parents(hw_context *ctx, const hw_case *inquiry, double *gap) {
    const hw_graph *graph = inquiry->graph;
    const hw_evidence *evidence = &inquiry->evidence;
    double room = evidence->known;
    for (uint32_t i = 0; i < evidence->known; i++)
        room += short_row(hw_out_degree(graph, evidence->node[i]));
    hw_map places;
    HW_TRY(hw_map_scratch(ctx, (size_t)fmin(room, graph->ids.count), &places));
    double *exposure = hw_scratch_zero(ctx, places.room, sizeof *exposure);
    if (!exposure)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < evidence->known; i++)
        hw_map_add(&places, evidence->node[i], i);
    for (uint32_t i = 0; i < evidence->known; i++) {
        uint32_t first = graph->start[evidence->node[i]];
        uint32_t end = first + short_row(hw_out_degree(graph, evidence->node[i]));
        for (uint32_t edge = first; edge < end; edge++)
            exposure[hw_map_add(&places, graph->target[edge], (uint32_t)places.count)] +=
                hw_graph_weight(graph, edge);
        HW_TRY(hw_check(ctx));
    }
    for (uint32_t i = 0; i < evidence->known; i++) {
        uint32_t node = evidence->node[i], first = graph->in_start[node];
        for (uint32_t at = first; at < first + short_row(hw_in_degree(graph, node)); at++) {
            uint32_t unseen = graph->in_source[at], place = hw_map_get(&places, unseen);
            if (place == HW_MAP_ABSENT || place < evidence->known)
                continue;
            uint32_t back = hw_graph_find_edge(graph, node, unseen);
            double by_others =
                exposure[place] - (back == HW_NO_EDGE ? 0 : hw_graph_weight(graph, back));
            gap[i] += fmin(fmax(by_others, 0), 1) * chance_traceless(graph, unseen) *
                      hw_edge_probability(graph, unseen, node);
        }
        HW_TRY(hw_check(ctx));
    }
    return HW_OK;
}

/* A sharer's `via` is its only parent, and nobody is the parent of an earlier sharer. */
static hw_status find_parents(hw_context *ctx, const hw_candidates *candidates,
                              hw_digraph *parents) {
    const hw_order *order = candidates->order;
    hw_digraph all;
    HW_TRY(hw_digraph_reverse(ctx, &candidates->graph, &all, NULL));
    HW_TRY(hw_digraph_create(ctx, all.count, (size_t)all.start[all.count] + all.count, parents));
    for (uint32_t node = 0, count = 0; node < all.count; node++) {
        bool listed = node < candidates->sharers;
        uint32_t via = listed && order->via ? order->via[node] : HW_NO_NODE;
        if (via != HW_NO_NODE) {
            parents->target[count] = via;
            parents->weight[count++] = 1;
        }
        for (uint32_t edge = all.start[node]; edge < all.start[node + 1]; edge++) {
            uint32_t parent = all.target[edge];
            if (!listed || via != HW_NO_NODE ||
                (parent < candidates->sharers && hw_order_is_after(order, parent, node)))
                continue;
            parents->target[count] = parent;
            parents->weight[count++] = all.weight[edge];
        }
        parents->start[node + 1] = count;
    }
    return HW_OK;
}

static double stated_gap_rate(hw_completeness stated) {
    if (stated.sharers == 1 && stated.edges == 1)
        return NEXT_TO_NONE;
    double known = fmin(stated.sharers, 1) * fmin(stated.edges, 1); /* fmin passes NAN over */
    return known < 1 ? 1 - known : NAN;
}

hw_status hw_causes_weigh(hw_context *ctx, const hw_candidates *candidates,
                          const double *probability, double listed, hw_causes *causes) {
    const hw_case *inquiry = candidates->inquiry;
    const hw_query *query = inquiry->query;
    const uint32_t *via = candidates->order->via;
    *causes = (hw_causes){.sharers = candidates->sharers,
                          .start = hw_scratch(ctx, candidates->count, sizeof *causes->start),
                          .gap = hw_scratch(ctx, candidates->sharers, sizeof *causes->gap),
                          .gap_rate = stated_gap_rate(query->completeness),
                          .sources = query->sources};
    if (!causes->start || !causes->gap)
        return HW_ERR_MEMORY;
    double accounts = fmax(inquiry->graph->ids.count, LEAST_ACCOUNTS);
    for (uint32_t i = 0; i < candidates->sharers; i++) {
        bool reshared = via && via[i] != HW_NO_NODE;
        double odds = inquiry->evidence.odds ? inquiry->evidence.odds[i] : 1;
        causes->start[i] = reshared ? 0 : odds * fmax(listed, NEXT_TO_NONE) / accounts;
        causes->gap[i] = reshared ? NEXT_TO_NONE / accounts : candidates->sharers / accounts;
    }
    for (uint32_t i = candidates->sharers; i < candidates->count; i++) {
        double chance = (1 - listed) * chance_traceless(inquiry->graph, candidates->node[i]);
        causes->start[i] = probability[i] > 0 ? chance / accounts : 0;
    }
    hw_mark mark = hw_scratch_mark(ctx);
    HW_TRY(add_unseen_parents(ctx, inquiry, causes->gap));
    hw_scratch_release(ctx, mark);
    return find_parents(ctx, candidates, &causes->parents);
}
