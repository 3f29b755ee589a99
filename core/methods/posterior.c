/* Gibbs sampling of the Independent Cascade posterior. The state is a root and live edges by which
 * it reaches all. The edges into the root are free, so they are drawn afresh; then whoever reaches
 * the root is as good a root, and the chain moves to one of those. A state weighs
 * prod_live p prod_others (1 - p), so the roots are visited in proportion to exact.c's L.
 *
 * With small probabilities most draws would leave the root with no edge in, and go nowhere. So rows
 * are drawn given that some edge is live, and a root's credit is divided by the chance of that. */
#include <math.h>
#include <string.h>

#include "methods/common/live.h"
#include "methods/scorers.h"

enum {
    DEFAULT_STEPS = 20000,   /* enough to match `exact` in docs/paper.md */
    BURN_IN_PART = 10,       /* a tenth as many steps again come first */
    DEFAULT_WORK = 200000000 /* a second or two; with no `steps`, sampling ends there */
};

typedef struct sampler {
    hw_live live;
    uint32_t root;
    bool *spans;     /* true only for some nodes known to span */
    double *chance;  /* that some edge into the node is live */
    uint32_t *saved; /* a row, while another is on trial */
} sampler;

/* Redraws the edges into a node, and keeps them if the root still reaches it. */
static void redraw_other(sampler *chain, uint32_t node) {
    hw_live *live = &chain->live;
    uint32_t *row = live->edge + live->graph.start[node], degree = live->degree[node];
    if (node == chain->root || live->graph.start[node + 1] - live->graph.start[node] == 1)
        return;
    memcpy(chain->saved, row, degree * sizeof *row);
    hw_live_draw(live, node, chain->chance[node]);
    chain->spans[chain->root] = true;
    if (!hw_live_search(live, node, chain->spans, true)) {
        memcpy(row, chain->saved, degree * sizeof *row);
        live->degree[node] = degree;
    }
    chain->spans[chain->root] = false;
}

/* Leaves in live.found the nodes that the new root was chosen among. */
static void step(sampler *chain) {
    hw_live *live = &chain->live;
    redraw_other(chain, (uint32_t)(gsl_rng_uniform(live->rng) * live->graph.count));
    hw_live_draw(live, chain->root, chain->chance[chain->root]);
    hw_live_search(live, chain->root, NULL, false);
    chain->root = live->found[(uint32_t)(gsl_rng_uniform(live->rng) * live->found_count)];
}

static hw_status create_sampler(hw_context *ctx, const hw_digraph *graph, uint64_t seed,
                                sampler *chain) {
    HW_TRY(hw_live_create_spanned(ctx, graph, seed, &chain->live, &chain->root));
    chain->spans = hw_scratch_zero(ctx, graph->count, sizeof *chain->spans);
    chain->chance = hw_scratch(ctx, graph->count, sizeof *chain->chance);
    chain->saved = hw_scratch(ctx, graph->count, sizeof *chain->saved);
    if (!chain->spans || !chain->chance || !chain->saved)
        return HW_ERR_MEMORY;
    for (uint32_t node = 0; node < graph->count; node++)
        chain->chance[node] = hw_live_chance(&chain->live, node);
    return HW_OK;
}

/* Takes up to `*steps` steps and `work` work, adding credit to `total` unless that is NULL. */
static hw_status run(hw_context *ctx, sampler *chain, uint64_t *steps, uint64_t work,
                     double *total) {
    hw_live *live = &chain->live;
    uint64_t began = live->work, taken = 0;
    for (; taken < *steps && live->work - began < work; taken++) {
        step(chain);
        double credit = 1.0 / live->found_count;
        for (uint32_t i = 0; total && i < live->found_count; i++)
            total[live->found[i]] += credit;
        HW_TRY(hw_live_check(ctx, live));
    }
    *steps = taken;
    return HW_OK;
}

hw_status hw_score_posterior(hw_context *ctx, const hw_digraph *graph, const hw_query *query,
                             hw_scores *scores, hw_answer *answer) {
    uint64_t steps = query->steps ? query->steps : DEFAULT_STEPS, burn_in = steps / BURN_IN_PART;
    uint64_t work = query->steps ? UINT64_MAX : DEFAULT_WORK;
    sampler chain;
    HW_TRY(create_sampler(ctx, graph, query->seed, &chain));
    HW_TRY(run(ctx, &chain, &burn_in, work / BURN_IN_PART, NULL));
    HW_TRY(run(ctx, &chain, &steps, work, scores->score));
    double least = 1;
    for (uint32_t node = 0; node < graph->count; node++)
        least = scores->score[node] > 0 ? fmin(least, chain.chance[node]) : least;
    for (uint32_t node = 0; node < graph->count; node++)
        scores->score[node] *= fmin(1, least / chain.chance[node]);
    hw_live_report(&chain.live, "gibbs", steps, steps, answer);
    return HW_OK;
}
