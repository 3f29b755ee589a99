/* Live edges are the arrivals of a Poisson process along a row's running hazard, so a draw jumps
 * from one to the next and never looks at the edges between. */
#include "methods/common/live.h"

#include <assert.h>
#include <inttypes.h>
#include <math.h>

enum {
    CERTAIN_HAZARD = 32, /* stands in for infinity: 32 random bits never give a jump this long */
    MOVES_PER_CANDIDATE = 20 /* with fewer, an even share is off by a fifth or more */
};

hw_status hw_live_create(hw_context *ctx, const hw_digraph *graph, uint64_t seed, hw_live *live) {
    uint32_t edges = graph->start[graph->count];
    *live = (hw_live){.graph = *graph,
                      .rng = hw_random_create(ctx, seed, 0),
                      .edge = hw_scratch(ctx, edges, sizeof *live->edge),
                      .degree = hw_scratch_zero(ctx, graph->count, sizeof *live->degree),
                      .hazard = hw_scratch(ctx, edges, sizeof *live->hazard),
                      .found = hw_scratch(ctx, graph->count, sizeof *live->found),
                      .met = hw_scratch_zero(ctx, graph->count, sizeof *live->met)};
    if (!live->rng || !live->edge || !live->degree || !live->hazard || !live->found || !live->met)
        return HW_ERR_MEMORY;
    for (uint32_t node = 0; node < graph->count; node++) {
        double sum = 0;
        for (uint32_t edge = graph->start[node]; edge < graph->start[node + 1]; edge++) {
            sum += graph->weight[edge] < 1 ? -log1p(-graph->weight[edge]) : CERTAIN_HAZARD;
            live->hazard[edge] = sum;
        }
        live->work += graph->start[node + 1] - graph->start[node];
        HW_TRY(hw_live_check(ctx, live));
    }
    return HW_OK;
}

hw_status hw_live_create_spanned(hw_context *ctx, const hw_digraph *graph, uint64_t seed,
                                 hw_live *live, uint32_t *root) {
    hw_digraph reversed;
    uint32_t *origin, *tree;
    HW_TRY(hw_digraph_reverse(ctx, graph, &reversed, &origin));
    HW_TRY(hw_live_create(ctx, &reversed, seed, live));
    *root = (uint32_t)gsl_rng_uniform_int(live->rng, graph->count);
    HW_TRY(hw_best_tree(ctx, graph, *root, &tree));
    for (uint32_t node = 0; node < graph->count; node++)
        for (uint32_t edge = reversed.start[node]; edge < reversed.start[node + 1]; edge++)
            if (origin[edge] == tree[node] || reversed.weight[edge] >= 1) {
                live->edge[reversed.start[node] + live->degree[node]] = edge;
                live->degree[node]++;
            }
    return HW_OK;
}

double hw_live_chance(const hw_live *live, uint32_t node) {
    assert(live->graph.start[node + 1] > live->graph.start[node]);
    double hazard = live->hazard[live->graph.start[node + 1] - 1];
    return hazard < CERTAIN_HAZARD ? -expm1(-hazard) : 1;
}

void hw_live_draw(hw_live *live, uint32_t node, double chance) {
    uint32_t first = live->graph.start[node], last = live->graph.start[node + 1] - 1, degree = 0;
    const double *hazard = live->hazard;
    double passed = 0;
    for (uint32_t edge = first; edge <= last; edge++) {
        double draw = gsl_rng_uniform(live->rng) * chance;
        /* The jump is at least the draw, which spares most rows the logarithm. */
        if (chance == 1 && passed + draw > hazard[last])
            break;
        double arrival = passed - log1p(-draw);
        if (chance == 1 && arrival > hazard[last])
            break;
        /* Bisects for the first edge whose running hazard reaches the arrival. */
        for (uint32_t span = last - edge + 1; span > 1; span -= span / 2)
            edge += hazard[edge + span / 2 - 1] < arrival ? span / 2 : 0;
        live->edge[first + degree] = edge;
        degree++;
        passed = hazard[edge];
        chance = 1;
    }
    live->degree[node] = degree;
    live->work += degree + 1;
}

bool hw_live_search(hw_live *live, uint32_t from, const bool *barrier, bool stop) {
    live->search++;
    live->met[from] = live->search;
    uint64_t search = live->search, work = 0;
    uint32_t *found = live->found, count = 0;
    bool barred = false;
    found[count++] = from;
    for (uint32_t i = 0; i < count && !(barred && stop); i++) {
        const uint32_t *edges = live->edge + live->graph.start[found[i]];
        uint32_t degree = live->degree[found[i]];
        for (uint32_t j = 0; j < degree; j++) {
            uint32_t node = live->graph.target[edges[j]];
            if (barrier && barrier[node]) {
                barred = true;
            } else if (live->met[node] != search) {
                live->met[node] = search;
                found[count++] = node;
            }
        }
        work += degree + 1;
    }
    live->found_count = count;
    live->work += work;
    return barred;
}

void hw_live_report(const hw_live *live, const char *solver, uint64_t steps, uint64_t moves,
                    hw_answer *answer) {
    answer->solver = (hw_solver_report){solver, NAN, steps};
    if (moves >= (uint64_t)MOVES_PER_CANDIDATE * live->graph.count)
        return;
    answer->credible_basis = "uncalibrated";
    hw_warn(&answer->warnings, "few_samples",
            "In %" PRIu64 " steps the sampler changed its mind about the source %" PRIu64
            " times, too few for %u candidates, so the scores are rough. Raise `steps`, or use "
            "`no-loops`.",
            steps, moves, live->graph.count);
}
