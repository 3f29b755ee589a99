/* The product of the best spanning out-tree from each candidate (Amoruso et al.). One run of
 * Edmonds's algorithm serves every root: a root saves the cost of entering the groups around it. */
#include <math.h>

#include "methods/common/edmonds.h"
#include "methods/scorers.h"

hw_status hw_score_arborescence(hw_context *ctx, const hw_digraph *graph, const hw_query *query,
                                hw_scores *scores, hw_answer *answer) {
    (void)query, (void)answer;
    hw_contraction groups;
    HW_TRY(hw_contract(ctx, graph, HW_NO_NODE, &groups));
    double *saved = groups.cost, most = -INFINITY;
    for (uint32_t group = groups.count; group-- > 0;)
        if (groups.holder[group] != HW_NO_NODE)
            saved[group] += saved[groups.holder[group]];
    for (uint32_t node = 0; node < graph->count; node++)
        most = fmax(most, saved[node]);
    for (uint32_t node = 0; node < graph->count; node++)
        scores->score[node] = exp(saved[node] - most);
    return HW_OK;
}
