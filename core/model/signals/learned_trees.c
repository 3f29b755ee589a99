/* The sum over the spanning trees of the sharers, as in model/forest, on the learned probabilities.
 * Hearing along any other edge goes through one extra state that all sharers feed alike. */
#include "chain/chain.h"
#include "model/learn/edges.h"
#include "model/signals/learned_graph.h"
#include "model/signals/table.h"

static const hw_column columns[] = {{"learned_trees", HW_OF_LISTED, 0.25}};

static hw_status measure(hw_context *ctx, const hw_candidates *candidates, double *const *values) {
    hw_learned_graph learned;
    HW_TRY(hw_learned_graph_make(ctx, candidates, &candidates->inquiry->active, candidates->id,
                                 &learned));
    const hw_digraph *graph = &learned.graph;
    uint32_t extra = graph->count, made = 0;
    hw_digraph chain;
    HW_TRY(hw_digraph_create(ctx, extra + 1, graph->start[extra] + 2 * (size_t)extra, &chain));
    double *gamma = hw_scratch(ctx, chain.count, sizeof *gamma);
    if (!gamma)
        return HW_ERR_MEMORY;
    for (uint32_t from = 0; from < extra; from++) {
        for (uint32_t i = graph->start[from]; i < graph->start[from + 1]; i++) {
            chain.target[made] = graph->target[i];
            chain.weight[made++] = fmax(graph->weight[i], HW_LEAST_PROBABLE);
        }
        chain.target[made] = extra;
        chain.weight[made++] = 1.0 / extra;
        chain.start[from + 1] = made;
    }
    for (uint32_t to = 0; to < extra; to++) {
        chain.target[made] = to;
        chain.weight[made++] = learned.background[to];
    }
    chain.start[extra + 1] = made;
    HW_TRY(hw_chain_solve(ctx, &chain, gamma, &(hw_solver_report){0}));
    for (uint32_t i = 0; i < extra; i++)
        values[0][i] = gamma[i];
    hw_log_shares(values[0], 0, extra);
    return HW_OK;
}

const hw_signal hw_signal_learned_trees = {.needs =
                                               HW_HAS_HISTORY | HW_HAS_NO_TIMES | HW_HAS_FINISHED,
                                           HW_COLUMNS(columns),
                                           .measure = measure};
