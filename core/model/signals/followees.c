/* Finds unlisted candidates among the accounts that the sharers follow. Each has the merit
 *
 *     sum over its listed followers v of need(v) (c + sqrt p(u→v)),
 *
 * where need is greatest for a sharer who is early, and whom no other explains. The merit only
 * draws up the shortlist, so its constants need be no more than sensible. */
#include "base/map.h"
#include "evidence/among.h"
#include "model/signals/table.h"

#define ANY_EDGE 0.25       /* c above */
#define EXPLAINED_NEED 0.15 /* against 1 for a sharer who is not */
#define FIRST_NEED 4.0      /* added, over the sharer's rank in time */

enum {
    SHORTLIST = 100,
    /* The edges that are read. A sharer who follows more accounts than are left is passed over. */
    EDGES = 8192,
    EDGES_PER_SHARER = 32,
    MOST_EDGES = 1 << 18
};

typedef struct search {
    hw_candidates *candidates;
    size_t budget;
    hw_map place;
    uint32_t *node;
    double *merit;
} search;

static uint32_t meet(search *state, uint32_t node) {
    uint32_t place = hw_map_add(&state->place, node, (uint32_t)state->place.count);
    state->node[place] = node;
    return place;
}

static void read_followees(search *state, uint32_t sharer) {
    const hw_case *inquiry = state->candidates->inquiry;
    const hw_graph *graph = inquiry->graph;
    uint32_t node = inquiry->evidence.node[sharer], degree = hw_in_degree(graph, node);
    if (!degree || degree > state->budget)
        return;
    state->budget -= degree;
    double need = state->candidates->order->unexplained[sharer] ? 1 : EXPLAINED_NEED;
    need *= 1 + FIRST_NEED / state->candidates->order->rank[sharer];
    for (uint32_t i = graph->in_start[node]; i < graph->in_start[node + 1]; i++) {
        uint32_t followee = graph->in_source[i], place = meet(state, followee);
        bool hidden = inquiry->hidden && inquiry->hidden[sharer] == followee;
        if (place >= inquiry->evidence.known && !hidden)
            state->merit[place] +=
                need * (ANY_EDGE + sqrt(hw_edge_probability(graph, followee, node)));
    }
}

hw_status hw_find_followees(hw_context *ctx, hw_candidates *candidates) {
    const hw_evidence *evidence = &candidates->inquiry->evidence;
    double edges = 0,
           allowed = fmin(EDGES + EDGES_PER_SHARER * (double)evidence->known, MOST_EDGES);
    for (uint32_t i = 0; i < evidence->known; i++)
        edges += hw_in_degree(candidates->inquiry->graph, evidence->node[i]);
    search state = {candidates, .budget = (size_t)fmin(edges, allowed)};
    size_t room = state.budget + evidence->known;
    hw_mark mark = hw_scratch_mark(ctx);
    HW_TRY(hw_map_scratch(ctx, room, &state.place));
    state.node = hw_scratch(ctx, room, sizeof *state.node);
    state.merit = hw_scratch_zero(ctx, room, sizeof *state.merit);
    if (!state.node || !state.merit)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < evidence->known; i++)
        meet(&state, evidence->node[i]);
    const uint32_t *by_time = candidates->order->by_time;
    for (uint32_t k = 0; k < evidence->count; k++)
        if (candidates->order->unexplained[by_time[k]])
            read_followees(&state, by_time[k]);
    for (uint32_t k = 0; k < evidence->count; k++)
        if (!candidates->order->unexplained[by_time[k]])
            read_followees(&state, by_time[k]);
    hw_proposals met = {(uint32_t)state.place.count, .node = state.node, .merit = state.merit};
    HW_TRY(hw_candidates_add_best(ctx, candidates, met, SHORTLIST));
    hw_scratch_release(ctx, mark);
    return hw_check(ctx);
}
