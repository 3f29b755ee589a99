/* Weighted out-degree over weighted in-degree: the product of the other two degree scores. */
#include "methods/scorers.h"

hw_status hw_score_max_degree_ratio(hw_context *ctx, const hw_digraph *graph, const hw_query *query,
                                    hw_scores *scores, hw_answer *answer) {
    hw_scores out = {.score = hw_scratch_zero(ctx, graph->count, sizeof *out.score)};
    if (!out.score)
        return HW_ERR_MEMORY;
    HW_TRY(hw_score_max_out_degree(ctx, graph, query, &out, answer));
    HW_TRY(hw_score_min_in_degree(ctx, graph, query, scores, answer));
    for (uint32_t node = 0; node < graph->count; node++)
        scores->score[node] *= out.score[node];
    return HW_OK;
}
