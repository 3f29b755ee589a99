/* Learns the edges from a whole history, or from all of it but one cascade. */
#include <assert.h>

#include "model/learn/rows.h"

static hw_status learn(hw_context *ctx, const hw_graph *graph, const hw_activity *activity,
                       hw_learned_edges *edges) {
    hw_em_problem problem;
    HW_TRY(hw_em_problem_open(ctx, graph, activity, &edges->parameters, &problem));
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

static hw_status leave_out(hw_context *ctx, const hw_graph *graph, const hw_activity *activity,
                           const hw_learned_edges *edges, uint32_t cascade,
                           hw_learned_edges *held_out) {
    const hw_history *history = activity->history;
    uint32_t accounts = history->accounts.count;
    uint32_t *old_row = hw_scratch(ctx, accounts, sizeof *old_row);
    uint32_t *renumbered = hw_scratch(ctx, accounts, sizeof *renumbered);
    float *gained = hw_scratch_zero(ctx, accounts, sizeof *gained);
    if (!old_row || !renumbered || !gained)
        return HW_ERR_MEMORY;
    for (uint32_t account = 0; account < accounts; account++)
        old_row[account] = renumbered[account] = account;
    for (uint32_t share = history->start[cascade]; share < history->start[cascade + 1]; share++) {
        old_row[history->account[share]] = HW_NO_NODE;
        gained[history->account[share]] = -1;
    }
    hw_em_problem problem;
    HW_TRY(hw_em_problem_open(ctx, graph, activity, &edges->parameters, &problem));
    problem.left_out = cascade;
    return hw_edges_build(ctx, &problem, &(hw_kept_rows){edges, old_row, renumbered, gained},
                          held_out);
}

hw_status hw_edges_without(hw_context *ctx, const hw_graph *graph, const hw_activity *activity,
                           const hw_learned_edges *edges, uint32_t cascade,
                           hw_learned_edges *held_out) {
    assert(cascade < activity->history->count);
    assert(edges->senders->ids.count == activity->history->accounts.count);
    hw_mark mark = hw_scratch_mark(ctx);
    *held_out = (hw_learned_edges){.parameters = edges->parameters, .changes = edges->changes};
    hw_status status = leave_out(ctx, graph, activity, edges, cascade, held_out);
    hw_scratch_release(ctx, mark);
    return status;
}
