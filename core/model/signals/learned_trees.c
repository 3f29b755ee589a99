/* The sum over spanning trees, as in model/forest, on the learned probabilities: once among the
 * sharers alone, and once through the unlisted accounts that the forest found too. Hearing along
 * any other edge goes through one extra state that all sharers feed alike. */
#include "chain/chain.h"
#include "evidence/among.h"
#include "model/forest/forest.h"
#include "model/learn/edges.h"
#include "model/signals/learned_graph.h"
#include "model/signals/table.h"

enum {
    AMONG_SHARERS,
    THROUGH_UNLISTED
};

static const hw_column columns[] = {
    [AMONG_SHARERS] = {"learned_trees", HW_OF_LISTED, 0.25},
    [THROUGH_UNLISTED] = {"learned_trees_through_unlisted", HW_OF_LISTED, 0.25},
};

static hw_status sum_trees(hw_context *ctx, const hw_candidates *candidates,
                           const hw_digraph *graph, const double *background, double *column) {
    uint32_t extra = graph->count, listed = candidates->sharers, made = 0;
    const double *shared = candidates->forest->shared;
    hw_digraph chain;
    HW_TRY(hw_digraph_create(ctx, extra + 1, graph->start[extra] + 2 * (size_t)extra, &chain));
    double *gamma = hw_scratch(ctx, chain.count, sizeof *gamma);
    if (!gamma)
        return HW_ERR_MEMORY;
    for (uint32_t from = 0; from < extra; from++) {
        for (uint32_t i = graph->start[from]; i < graph->start[from + 1]; i++) {
            chain.target[made] = graph->target[i];
            chain.weight[made++] = fmax(graph->weight[i] * shared[from], HW_LEAST_PROBABLE);
        }
        chain.target[made] = extra;
        chain.weight[made++] = from < listed ? 1.0 / listed : HW_LEAST_PROBABLE;
        chain.start[from + 1] = made;
    }
    for (uint32_t to = 0; to < extra; to++) {
        chain.target[made] = to;
        chain.weight[made++] = background[to];
    }
    chain.start[extra + 1] = made;
    HW_TRY(hw_chain_solve(ctx, &chain, gamma, &(hw_solver_report){0}));
    for (uint32_t i = 0; i < listed; i++)
        column[i] = gamma[i];
    hw_log_shares(column, 0, listed);
    return HW_OK;
}

static hw_status measure(hw_context *ctx, const hw_candidates *candidates, double *const *values) {
    const hw_text *others = hw_forest_unlisted_ids(ctx, candidates);
    if (!others)
        return HW_ERR_MEMORY;
    hw_learned_graph learned;
    hw_digraph sharers;
    HW_TRY(hw_learned_graph_make(ctx, candidates, &candidates->forest->graph, others, &learned));
    HW_TRY(hw_subgraph_first(ctx, &learned.graph, candidates->sharers, &sharers));
    HW_TRY(sum_trees(ctx, candidates, &sharers, learned.background, values[AMONG_SHARERS]));
    if (learned.graph.count > sharers.count)
        return sum_trees(ctx, candidates, &learned.graph, learned.background,
                         values[THROUGH_UNLISTED]);
    for (uint32_t i = 0; i < sharers.count; i++)
        values[THROUGH_UNLISTED][i] = values[AMONG_SHARERS][i];
    return HW_OK;
}

const hw_signal hw_signal_learned_trees = {.needs =
                                               HW_HAS_HISTORY | HW_HAS_NO_TIMES | HW_HAS_FINISHED,
                                           HW_COLUMNS(columns),
                                           .measure = measure};
