/* The sum of a candidate's probabilities toward the other candidates. */
#include "methods/scorers.h"

hw_status hw_score_max_out_degree(hw_context *ctx, const hw_digraph *graph, const hw_query *query,
                                  hw_scores *scores, hw_answer *answer) {
    (void)ctx, (void)query, (void)answer;
    for (uint32_t node = 0; node < graph->count; node++)
        for (uint32_t edge = graph->start[node]; edge < graph->start[node + 1]; edge++)
            scores->score[node] += graph->weight[edge];
    return HW_OK;
}
