/* An edge that the history has a word on takes its learned probability. An uploaded edge of weight
 * w whose ends never met has failed each of the n times that its source shared, and so has
 *
 *     p = w k / (k + n),
 *
 * where k is the number of trials that an uploaded weight is worth. */
#include "model/signals/learned_graph.h"

#include <string.h>

#include "evidence/among.h"
#include "model/forest/forest.h"
#include "model/learn/edges.h"

static hw_status overlay(hw_context *ctx, const hw_candidates *candidates, const uint32_t *account,
                         const hw_digraph *uploaded, const hw_digraph *learned, hw_digraph *both) {
    uint32_t count = uploaded->count;
    uint32_t *sender = hw_scratch_zero(ctx, count, sizeof *sender); /* 1 + its last learned one */
    if (!sender)
        return HW_ERR_MEMORY;
    HW_TRY(hw_digraph_create(ctx, count, (size_t)uploaded->start[count] + learned->start[count],
                             both));
    double trials = candidates->edges->parameters.prior_trials;
    for (uint32_t from = 0, made = 0; from < count; from++) {
        for (uint32_t i = learned->start[from]; i < learned->start[from + 1]; i++) {
            sender[learned->target[i]] = from + 1;
            both->target[made] = learned->target[i];
            both->weight[made++] = learned->weight[i];
        }
        double failures = hw_activity_seen_elsewhere(candidates->activity, account[from],
                                                     candidates->inquiry->cascade);
        for (uint32_t i = uploaded->start[from]; i < uploaded->start[from + 1]; i++) {
            if (sender[uploaded->target[i]] == from + 1)
                continue;
            both->target[made] = uploaded->target[i];
            both->weight[made++] =
                fmax(uploaded->weight[i] * trials / (trials + failures), HW_LEAST_PROBABLE);
        }
        both->start[from + 1] = made;
    }
    return hw_check(ctx);
}

hw_status hw_learned_graph_make(hw_context *ctx, const hw_candidates *candidates,
                                const hw_digraph *uploaded, const hw_text *others,
                                hw_learned_graph *learned) {
    const hw_activity *activity = candidates->activity;
    uint32_t count = uploaded->count, listed = candidates->sharers;
    uint32_t *account = hw_scratch(ctx, count, sizeof *account);
    learned->background = hw_scratch(ctx, count, sizeof *learned->background);
    if (!account || !learned->background)
        return HW_ERR_MEMORY;
    memcpy(account, candidates->account, listed * sizeof *account);
    hw_ids_find_many(&activity->history->accounts, others, sizeof *others, count - listed,
                     account + listed);
    for (uint32_t i = 0; i < count; i++)
        learned->background[i] =
            listed * hw_background_probability(candidates->inquiry->graph, activity,
                                               &candidates->edges->parameters, account[i]);
    hw_digraph senders, forward;
    HW_TRY(hw_edges_among(ctx, activity, candidates->edges, account, count, &senders));
    HW_TRY(hw_digraph_reverse(ctx, &senders, &forward, NULL));
    HW_TRY(overlay(ctx, candidates, account, uploaded, &forward, &learned->graph));
    return hw_subgraph_in_order(ctx, candidates->order, &learned->graph);
}

hw_text *hw_forest_unlisted_ids(hw_context *ctx, const hw_candidates *candidates) {
    const hw_forest *forest = candidates->forest;
    uint32_t count = forest->graph.count - candidates->sharers;
    hw_text *ids = hw_scratch(ctx, (size_t)count + 1, sizeof *ids);
    for (uint32_t i = 0; ids && i < count; i++)
        ids[i] =
            hw_ids_text(&candidates->inquiry->graph->ids, forest->node[candidates->sharers + i]);
    return ids;
}
