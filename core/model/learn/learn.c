/* Learns the edges from a whole history, or from all of it but one cascade. */
#include <assert.h>

#include "base/map.h"
#include "evidence/among.h"
#include "model/learn/rows.h"

static hw_status learn(hw_context *ctx, const hw_graph *graph, const hw_activity *activity,
                       hw_learned_edges *edges) {
    hw_em_problem problem = hw_em_problem_of(graph, activity, &edges->parameters);
    problem.account_of = hw_em_match_accounts(ctx, graph, &activity->history->accounts);
    return problem.account_of ? hw_edges_build(ctx, &problem, NULL, edges) : HW_ERR_MEMORY;
}

hw_status hw_edges_learn(hw_context *ctx, const hw_graph *graph, const hw_activity *activity,
                         const hw_em_parameters *parameters, hw_learned_edges *edges) {
    hw_mark mark = hw_scratch_mark(ctx);
    *edges = (hw_learned_edges){.parameters = *parameters};
    hw_status status = learn(ctx, graph, activity, edges);
    hw_scratch_release(ctx, mark);
    return status;
}

hw_status hw_edges_without(hw_context *ctx, const hw_graph *graph, const hw_activity *activity,
                           const hw_learned_edges *edges, uint32_t cascade,
                           hw_learned_edges *held_out) {
    assert(cascade < activity->history->count);
    assert(edges->senders->ids.count == activity->history->accounts.count);
    hw_mark mark = hw_scratch_mark(ctx);
    *held_out =
        (hw_learned_edges){.parameters = edges->parameters, .whole = edges, .left_out = cascade};
    hw_em_problem problem = hw_em_problem_of(graph, activity, &edges->parameters);
    problem.left_out = cascade;
    hw_status status = hw_edges_build(ctx, &problem, NULL, held_out);
    hw_scratch_release(ctx, mark);
    return status;
}

/* Each account's row among those that were learned again, or HW_NO_NODE; and its place. */
static hw_status find_rows(hw_context *ctx, const hw_activity *activity, uint32_t cascade,
                           const uint32_t *accounts, uint32_t count, uint32_t *row,
                           hw_map *places) {
    HW_TRY(hw_map_scratch(ctx, count, places));
    for (uint32_t i = 0; i < count; i++) {
        row[i] = HW_NO_NODE;
        if (accounts[i] == HW_NO_NODE)
            continue;
        hw_map_add(places, accounts[i], i);
        uint32_t share = hw_activity_find(activity, accounts[i], cascade);
        if (share != HW_NO_NODE)
            row[i] = share - activity->history->start[cascade];
    }
    return HW_OK;
}

/* A receiver that was in the cascade has a new row. For any other, each sender that was in it has
 * one sure failure less. */
hw_status hw_edges_among(hw_context *ctx, const hw_activity *activity,
                         const hw_learned_edges *edges, const uint32_t *accounts, uint32_t count,
                         hw_digraph *senders) {
    const hw_learned_edges *whole = edges->whole;
    if (!whole)
        return hw_subgraph_among(ctx, edges->senders, accounts, count, senders);
    const hw_graph *again = edges->senders;
    uint32_t *row = hw_scratch(ctx, count, sizeof *row);
    if (!row)
        return HW_ERR_MEMORY;
    hw_map places;
    hw_digraph kept;
    HW_TRY(find_rows(ctx, activity, edges->left_out, accounts, count, row, &places));
    HW_TRY(hw_subgraph_among(ctx, whole->senders, accounts, count, &kept));
    HW_TRY(hw_digraph_create(ctx, count, (size_t)kept.start[count] + again->edge_count, senders));
    for (uint32_t i = 0, made = 0; i < count; senders->start[++i] = made) {
        if (row[i] != HW_NO_NODE) {
            for (uint32_t edge = again->start[row[i]]; edge < again->start[row[i] + 1]; edge++) {
                uint32_t place = hw_map_get(&places, again->target[edge]);
                if (place == HW_MAP_ABSENT)
                    continue;
                senders->target[made] = place;
                senders->weight[made++] = again->value[edge];
            }
            continue;
        }
        for (uint32_t at = kept.start[i]; at < kept.start[i + 1]; at++) {
            uint32_t place = kept.target[at];
            uint32_t edge = hw_graph_find_edge(whole->senders, accounts[i], accounts[place]);
            senders->target[made] = place;
            senders->weight[made++] =
                hw_kept_probability(whole, edge, row[place] == HW_NO_NODE ? 0 : -1);
        }
    }
    return HW_OK;
}
