/* The paper's three chains share a file because they share one solution. With gamma the tree sums,
 * the chain without loops rests at gamma times w_in, and the one with loops at gamma itself.
 * `naive` ranks by the first, `no-loops` divides it by w_in, and `self-loops` takes the second. */
#include "methods/markov.h"

#include <string.h>

#include "base/shares.h"
#include "chain/chain.h"

/* Sets scores->score to the tree sums, and adds the chain's stationary vector and w_in. */
static hw_status solve(hw_context *ctx, const hw_digraph *graph, const hw_query *query, bool loops,
                       hw_scores *scores, hw_answer *answer) {
    scores->in_weight = hw_digraph_in_weights(ctx, graph);
    scores->stationary = hw_scratch(ctx, graph->count, sizeof *scores->stationary);
    double *gamma = scores->score, *in = scores->in_weight, *stationary = scores->stationary;
    if (!in || !stationary)
        return HW_ERR_MEMORY;
    if (query->steps) {
        hw_walk walk = {query->steps, query->seed, loops};
        HW_TRY(hw_chain_walk(ctx, graph, walk, stationary, &answer->solver));
        double least = in[0];
        for (uint32_t i = 0; i < graph->count; i++)
            least = in[i] < least ? in[i] : least;
        for (uint32_t i = 0; i < graph->count; i++)
            gamma[i] = loops ? stationary[i] : stationary[i] * (least / in[i]);
        answer->credible_basis = "uncalibrated";
        return HW_OK;
    }
    HW_TRY(hw_chain_solve_given(ctx, graph, in, gamma, &answer->solver));
    for (uint32_t i = 0; i < graph->count; i++)
        stationary[i] = loops ? gamma[i] : gamma[i] * in[i];
    hw_scale_to_one(stationary, graph->count);
    return HW_OK;
}

hw_status hw_score_no_loops(hw_context *ctx, const hw_digraph *graph, const hw_query *query,
                            hw_scores *scores, hw_answer *answer) {
    return solve(ctx, graph, query, false, scores, answer);
}

hw_status hw_score_self_loops(hw_context *ctx, const hw_digraph *graph, const hw_query *query,
                              hw_scores *scores, hw_answer *answer) {
    return solve(ctx, graph, query, true, scores, answer);
}

hw_status hw_score_naive(hw_context *ctx, const hw_digraph *graph, const hw_query *query,
                         hw_scores *scores, hw_answer *answer) {
    HW_TRY(solve(ctx, graph, query, false, scores, answer));
    memcpy(scores->score, scores->stationary, graph->count * sizeof *scores->score);
    return HW_OK;
}
