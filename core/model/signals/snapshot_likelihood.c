/* Each candidate's chance of having started an SI epidemic that now stands as the list does, by
 * belief propagation (ongoing/propagation.c). It does best where the graph has hubs and few short
 * cycles, and the fit finds out how far to trust it on each graph.
 *
 * Only the product of rate and age shows in a snapshot. So the length of a step is ours to choose,
 * and it is chosen so that the message's age spans some steps, but not all. */
#include "model/ongoing/ongoing.h"
#include "model/ongoing/propagation.h"
#include "model/signals/table.h"

/* These were chosen on the benchmark's training seeds, where halving or doubling one costs little.
 * In one step a usual edge has at most this hazard, and the list grows at most by this factor. */
#define USUAL_HAZARD 0.22
#define MOST_GROWTH 2.0
/* Of unprompted starts in a step, over all sharers, against a usual edge's hazard. */
#define SEEDS 0.02
#define LEAST_MISSED 0.01
#define MOST_MISSED 0.9
#define MOST_HAZARD 3.0

enum {
    SHARE,
    LISTED_ODDS
};

static const hw_column columns[] = {
    [SHARE] = {"snapshot_likelihood", HW_OF_ANY, 0.45},
    [LISTED_ODDS] = {"snapshot_listed_odds", HW_OF_CASE, 0.3},
};

/* Copies the edges with a listed end, with their rates, and sums each node's other edges. */
static hw_status split_edges(hw_context *ctx, const hw_candidates *candidates, hw_digraph *inner,
                             double *outsiders, double *outside_rate) {
    const hw_graph *graph = candidates->inquiry->graph;
    const hw_digraph *all = &candidates->graph;
    bool uniform = hw_ongoing_ignores_weights(graph);
    HW_TRY(hw_digraph_create(ctx, all->count, all->start[all->count], inner));
    for (uint32_t from = 0, count = 0; from < all->count; from++) {
        outsiders[from] = hw_out_degree(graph, candidates->node[from]);
        outside_rate[from] = outsiders[from];
        if (!uniform && outsiders[from] > 0)
            outside_rate[from] = graph->out_weight[candidates->node[from]];
        for (uint32_t edge = all->start[from]; edge < all->start[from + 1]; edge++) {
            if (from >= candidates->sharers && all->target[edge] >= candidates->sharers)
                continue;
            inner->target[count] = all->target[edge];
            inner->weight[count] = uniform ? 1 : all->weight[edge];
            outsiders[from]--;
            outside_rate[from] = fmax(0, outside_rate[from] - inner->weight[count]);
            count++;
        }
        inner->start[from + 1] = count;
    }
    return HW_OK;
}

/* Turns rates into hazards and chances for one step, and sets the seed to match. */
static void choose_step(hw_snapshot *snapshot, double *outside) {
    hw_digraph *graph = &snapshot->graph;
    double edges = 0, rates = 0, outward = 0;
    for (uint32_t from = 0; from < snapshot->listed; from++) {
        edges += snapshot->outsiders[from] + (graph->start[from + 1] - graph->start[from]);
        rates += outside[from];
        outward += outside[from];
        for (uint32_t edge = graph->start[from]; edge < graph->start[from + 1]; edge++) {
            rates += graph->weight[edge];
            outward += graph->target[edge] < snapshot->listed ? 0 : graph->weight[edge];
        }
    }
    /* Rates too small to divide by are as good as none. */
    double usual = rates > 1e-100 ? rates / edges : 1;
    double step = fmin(USUAL_HAZARD / usual, MOST_GROWTH * snapshot->listed / outward);
    snapshot->seed = fmax(SEEDS * step * usual / snapshot->listed, 1e-10);
    for (uint32_t node = 0; node < graph->count; node++)
        outside[node] *= step;
    for (uint32_t edge = 0; edge < graph->start[graph->count]; edge++)
        graph->weight[edge] = -expm1(-fmin(step * graph->weight[edge], MOST_HAZARD));
}

static hw_status measure(hw_context *ctx, const hw_candidates *candidates, double *const *values) {
    double *outsiders = hw_scratch(ctx, candidates->count, sizeof *outsiders);
    double *outside = hw_scratch(ctx, candidates->count, sizeof *outside), *started = values[SHARE];
    if (!outsiders || !outside)
        return HW_ERR_MEMORY;
    double missed = fmin(LEAST_MISSED + 2 * hw_ongoing_gaps(candidates->inquiry), MOST_MISSED);
    hw_snapshot snapshot = {.listed = candidates->sharers,
                            .missed = missed,
                            .outsiders = outsiders,
                            .outside_hazard = outside};
    HW_TRY(split_edges(ctx, candidates, &snapshot.graph, outsiders, outside));
    choose_step(&snapshot, outside);
    HW_TRY(hw_propagate(ctx, &snapshot, started));
    /* Every isolated sharer has to have started it, so a chance counts as far as it leads on. */
    for (uint32_t i = 0; i < candidates->count; i++) {
        bool leads_on = snapshot.graph.start[i + 1] > snapshot.graph.start[i];
        started[i] = leads_on ? log(started[i] + 1e-30) : log(1e-30);
    }
    double listed = hw_log_shares_of_logs(started, 0, candidates->sharers);
    double unlisted = hw_log_shares_of_logs(started, candidates->sharers, candidates->count);
    values[LISTED_ODDS][0] = hw_bounded_odds(listed - unlisted + log(missed));
    return HW_OK;
}

const hw_signal hw_signal_snapshot_likelihood = {
    .needs = HW_HAS_ONGOING | HW_HAS_NO_TIMES, HW_COLUMNS(columns), .measure = measure};
