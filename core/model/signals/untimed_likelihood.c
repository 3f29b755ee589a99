/* The likelihood that an unlisted s started a message whose sharers have no times. A root component
 * C is a group of sharers that no other sharer reaches, so each needs a way in. To first order,
 *
 *     L(s) = N(s)  prod over C of (1 + mean over v in C of p(s→v) / leak),
 *
 * with N(s) as in nonsharers.h. The forest sees more, but only where sharers are taken to be
 * missing at random, and a deleted source is not. */
#include "model/signals/nonsharers.h"
#include "model/signals/table.h"

/* The leak, as a part of a typical edge's probability, and the chance that a share is noticed. They
 * lie between the two pairs of timed_likelihood.c. */
#define LEAK 0.02
#define NOTICED 0.9

static const hw_column columns[] = {{"untimed_likelihood", HW_OF_UNLISTED, 0.3}};

static double typical_probability(const hw_digraph *graph) {
    uint32_t edges = graph->start[graph->count];
    double sum = 0;
    for (uint32_t edge = 0; edge < edges; edge++)
        sum += graph->weight[edge];
    return edges ? fmax(sum / edges, 1e-12) : 1;
}

static hw_status measure(hw_context *ctx, const hw_candidates *candidates, double *const *values) {
    const hw_components *components = &candidates->inquiry->components;
    const hw_digraph *graph = &candidates->graph;
    double *size = hw_scratch_zero(ctx, components->count, sizeof *size);
    double *into = hw_scratch_zero(ctx, components->count, sizeof *into);
    if (!size || !into)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < candidates->sharers; i++)
        size[components->of[i]]++;
    double leak = LEAK * typical_probability(graph);
    for (uint32_t i = candidates->sharers; i < candidates->count; i++) {
        for (uint32_t edge = graph->start[i]; edge < graph->start[i + 1]; edge++)
            if (graph->target[edge] < candidates->sharers &&
                candidates->order->unexplained[graph->target[edge]])
                into[components->of[graph->target[edge]]] += graph->weight[edge];
        for (uint32_t edge = graph->start[i]; edge < graph->start[i + 1]; edge++) {
            if (graph->target[edge] >= candidates->sharers)
                continue;
            uint32_t group = components->of[graph->target[edge]];
            if (into[group] > 0)
                values[0][i] += log1p(into[group] / size[group] / leak);
            into[group] = 0;
        }
    }
    hw_add_nonsharers(candidates, NOTICED, values[0]);
    hw_log_shares_of_logs(values[0], candidates->sharers, candidates->count);
    return hw_check(ctx);
}

const hw_signal hw_signal_untimed_likelihood = {
    .needs = HW_HAS_NO_TIMES | HW_HAS_FINISHED, HW_COLUMNS(columns), .measure = measure};
