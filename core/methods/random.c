/* A random order of the candidates: the floor that every other method should beat. */
#include "base/random.h"
#include "methods/scorers.h"

hw_status hw_score_random(hw_context *ctx, const hw_digraph *graph, const hw_query *query,
                          hw_scores *scores, hw_answer *answer) {
    (void)answer;
    gsl_rng *rng = hw_random_create(ctx, query->seed, 0);
    if (!rng)
        return HW_ERR_MEMORY;
    for (uint32_t node = 0; node < graph->count; node++)
        scores->score[node] = gsl_rng_uniform_pos(rng);
    return HW_OK;
}
