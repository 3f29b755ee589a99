/* The score of model/forest, which has the equations: the weight of the spread trees rooted at a
 * candidate, through missing sharers and edges too. */
#include "model/forest/forest.h"
#include "model/signals/table.h"

enum {
    SHORTLIST = 30 /* of the forest's unlisted accounts; most of its best are followees anyway */
};

static const hw_column columns[] = {{"forest", HW_OF_ANY, 0.9}};

hw_status hw_find_forest_roots(hw_context *ctx, hw_candidates *candidates) {
    const hw_forest *forest = candidates->forest;
    uint32_t listed = candidates->sharers;
    hw_proposals unlisted = {forest->graph.count - listed, .node = forest->node + listed,
                             .merit = forest->score + listed};
    return hw_candidates_add_best(ctx, candidates, unlisted, SHORTLIST);
}

static hw_status measure(hw_context *ctx, const hw_candidates *candidates, double *const *values) {
    const hw_forest *forest = candidates->forest;
    const hw_ids *ids = &candidates->inquiry->graph->ids;
    double *share = values[0];
    for (uint32_t i = 0; i < candidates->sharers; i++)
        share[i] = forest->score[i];
    for (uint32_t i = candidates->sharers; i < forest->graph.count; i++) {
        uint32_t place = hw_candidates_place(candidates, hw_ids_text(ids, forest->node[i]));
        if (place != HW_NO_NODE)
            share[place] = forest->score[i];
    }
    hw_log_shares(share, 0, candidates->sharers);
    hw_log_shares(share, candidates->sharers, candidates->count);
    return hw_check(ctx);
}

static void add_reach(hw_reasons *reasons, const hw_digraph *sharers, uint32_t sharer) {
    hw_mark mark = hw_scratch_mark(reasons->ctx);
    uint32_t *queue = hw_scratch(reasons->ctx, sharers->count, sizeof *queue), queued = 0;
    bool *reached = hw_scratch_zero(reasons->ctx, sharers->count, sizeof *reached);
    if (!queue || !reached) {
        reasons->failed = true;
        return;
    }
    queue[queued++] = sharer;
    reached[sharer] = true;
    for (uint32_t at = 0; at < queued; at++) {
        for (uint32_t edge = sharers->start[queue[at]]; edge < sharers->start[queue[at] + 1];
             edge++) {
            if (!reached[sharers->target[edge]])
                queue[queued++] = sharers->target[edge];
            reached[sharers->target[edge]] = true;
        }
    }
    hw_scratch_release(reasons->ctx, mark);
    hw_reason_add_reached(reasons, queued - 1, sharers->count);
}

static void give_reasons(const hw_candidates *candidates, uint32_t candidate, hw_reasons *reasons) {
    if (candidate < candidates->sharers)
        add_reach(reasons, &candidates->forest->sharers, candidate);
}

const hw_signal hw_signal_forest = {.needs = HW_HAS_NO_TIMES | HW_HAS_FINISHED,
                                    HW_COLUMNS(columns),
                                    .measure = measure,
                                    .give_reasons = give_reasons};
