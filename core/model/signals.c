/* The signs that a sharer started the message. They leave out what the times say of who was first,
 * which is not for the blend to weigh: it is fitted on cascades with their times removed. */
#include <math.h>
#include <string.h>

#include "chain/chain.h"
#include "model/forest/web.h"
#include "model/model.h"

/* The part of a score that is spread evenly, so that one wrong edge or era cannot outvote all
 * other signals. */
#define DOUBT 1e-3

#define USUAL_SIZE 12.0

/* The sums over trees on one of the reading's graphs. Hearing along any other edge goes through one
 * extra state that all sharers feed alike. */
static hw_status sum_trees(hw_context *ctx, const hw_forest *forest, const hw_reading *reading,
                           const hw_digraph *graph, double *gamma, hw_solver_report *solver) {
    uint32_t extra = graph->count, listed = reading->sharers.count, made = 0;
    hw_digraph chain;
    HW_TRY(hw_digraph_create(ctx, extra + 1, graph->start[extra] + 2 * (size_t)extra, &chain));
    for (uint32_t from = 0; from < extra; from++) {
        for (uint32_t i = graph->start[from]; i < graph->start[from + 1]; i++) {
            chain.target[made] = graph->target[i];
            chain.weight[made++] = fmax(graph->weight[i] * forest->shared[from], HW_LEAST_PROBABLE);
        }
        chain.target[made] = extra;
        chain.weight[made++] = from < listed ? 1.0 / listed : HW_LEAST_PROBABLE;
        chain.start[from + 1] = made;
    }
    for (uint32_t to = 0; to < extra; to++) {
        chain.target[made] = to;
        chain.weight[made++] = reading->stray[to];
    }
    chain.start[extra + 1] = made;
    return hw_chain_solve(ctx, &chain, gamma, solver);
}

/* Sets a signal from scores on any scale, which are compared among those that the times allow. */
static void add_scores(const hw_reading *reading, int signal, const double *scores) {
    double sum = 1e-300, allowed = 0;
    for (uint32_t i = 0; i < reading->sharers.count; i++) {
        sum += reading->odds[i] > 0 ? scores[i] : 0;
        allowed += reading->odds[i] > 0;
    }
    for (uint32_t i = 0; i < reading->sharers.count; i++)
        reading->signals[i].of[signal] =
            log((reading->odds[i] > 0 ? scores[i] / sum : 0) + DOUBT / allowed);
}

static void add_reach(const hw_case *inquiry, uint32_t sharer, double size, double *of) {
    const hw_graph *graph = inquiry->graph;
    uint32_t node = inquiry->evidence.node[sharer];
    if (node == HW_NO_NODE)
        return;
    of[HW_FOLLOWERS] = log1p(graph->start[node + 1] - graph->start[node]);
    of[HW_FOLLOWERS_BY_SIZE] = of[HW_FOLLOWERS] * size;
    of[HW_FOLLOWED] = log1p(graph->in_start[node + 1] - graph->in_start[node]);
    of[HW_REACH] = log1p(10 * graph->out_weight[node]);
    of[HW_FOLLOWERS_HERE] =
        log1p(inquiry->active.start[sharer + 1] - inquiry->active.start[sharer]);
}

static void add_past(const hw_activity *record, uint32_t account, double lead, double size,
                     double *of) {
    of[HW_STRANGER] = account == HW_NO_NODE;
    if (account == HW_NO_NODE)
        return;
    of[HW_STARTING] = log(record->starting[account]);
    of[HW_EARLINESS] = log(record->earliness[account]);
    of[HW_EARLINESS_BY_SIZE] = of[HW_EARLINESS] * size;
    of[HW_HEAD_TO_HEAD] = log(lead);
    of[HW_ACTIVITY] = log1p(hw_activity_seen(record, account));
    of[HW_HEAD_TO_HEAD_BY_ACTIVITY] = of[HW_HEAD_TO_HEAD] * of[HW_ACTIVITY];
}

hw_status hw_model_read(hw_context *ctx, const hw_model *model, const hw_case *inquiry,
                        const hw_forest *forest, hw_reading *reading, hw_solver_report *solver) {
    uint32_t count = inquiry->evidence.count;
    HW_TRY(hw_model_link(ctx, model, inquiry, forest, reading));
    HW_TRY(hw_times_odds(ctx, &inquiry->evidence, &reading->odds));
    reading->signals = hw_scratch_zero(ctx, count, sizeof *reading->signals);
    double *values = hw_scratch(ctx, (size_t)forest->graph.count + 1, sizeof *values);
    if (!reading->signals || !values)
        return HW_ERR_MEMORY;

    reading->unlisted = 0;
    for (uint32_t i = count; i < forest->scores.count; i++)
        reading->unlisted += forest->scores.score[i];
    for (uint32_t i = 0; i < count; i++)
        values[i] = reading->odds[i] > 0 ? forest->scores.score[i] / reading->odds[i] : 0;
    add_scores(reading, HW_UPLOADED_TREES, values);
    HW_TRY(sum_trees(ctx, forest, reading, &reading->sharers, values, solver));
    add_scores(reading, HW_LEARNED_TREES, values);
    if (reading->graph.count > count)
        HW_TRY(sum_trees(ctx, forest, reading, &reading->graph, values, solver));
    add_scores(reading, HW_BRIDGED_TREES, values);

    const hw_activity *record = &model->record;
    hw_era_race(record, &record->inferred, reading->account, count, values);
    add_scores(reading, HW_RACE, values);
    if (record->dated.of) {
        hw_era_race(record, &record->dated, reading->account, count, values);
        add_scores(reading, HW_DATED_RACE, values);
    }
    HW_TRY(hw_activity_head_to_head(ctx, record, reading->account, count, values));
    double size = log(fmin(count, HW_LONGEST_EXAMPLE) / USUAL_SIZE);
    for (uint32_t i = 0; i < count; i++) {
        add_reach(inquiry, i, size, reading->signals[i].of);
        add_past(record, reading->account[i], values[i], size, reading->signals[i].of);
    }
    return HW_OK;
}
