/* The reciprocal of the sum of probabilities into a candidate from the others. It is scaled by the
 * least such sum, whose own reciprocal might overflow. */
#include <math.h>

#include "methods/scorers.h"

hw_status hw_score_min_in_degree(hw_context *ctx, const hw_digraph *graph, const hw_query *query,
                                 hw_scores *scores, hw_answer *answer) {
    (void)query, (void)answer;
    const double *in = hw_digraph_in_weights(ctx, graph);
    if (!in)
        return HW_ERR_MEMORY;
    double least = INFINITY;
    for (uint32_t node = 0; node < graph->count; node++)
        least = fmin(least, in[node]);
    for (uint32_t node = 0; node < graph->count; node++)
        scores->score[node] = least / in[node];
    return HW_OK;
}
