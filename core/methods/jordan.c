/* The Jordan centre, along the edges' direction: of those who reach the most sharers, the one
 * whose farthest sharer is fewest hops away. */
#include <math.h>

#include "methods/common/reach.h"
#include "methods/scorers.h"

hw_status hw_score_jordan(hw_context *ctx, const hw_digraph *graph, const hw_query *query,
                          hw_scores *scores, hw_answer *answer) {
    (void)query, (void)answer;
    hw_hop_reach reach;
    HW_TRY(hw_reach_measure(ctx, graph, &reach));
    for (uint32_t node = 0; node < graph->count; node++)
        scores->score[node] = -log1p(reach.eccentricity[node]);
    return hw_reach_score(ctx, &reach, graph->count, scores->score);
}
