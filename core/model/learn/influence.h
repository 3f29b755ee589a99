/* The earlier names of what edges.h offers, for callers that have not moved to it. */
#ifndef HW_MODEL_LEARN_INFLUENCE_H
#define HW_MODEL_LEARN_INFLUENCE_H

#include "evidence/case.h"
#include "model/learn/edges.h"

typedef struct hw_habits {
    double trials, unlisted;
} hw_habits;

static inline hw_status hw_habits_fit(hw_context *ctx, const hw_graph *graph,
                                      const hw_activity *record, hw_habits *habits,
                                      hw_delay *delay) {
    hw_em_parameters parameters;
    HW_TRY(hw_em_fit(ctx, graph, record, &parameters));
    *habits = (hw_habits){parameters.prior_trials, parameters.off_graph};
    *delay = parameters.delay;
    return HW_OK;
}

static inline double hw_stray_probability(const hw_graph *graph, const hw_activity *record,
                                          const hw_habits *habits, uint32_t account) {
    const hw_history *history = record->history;
    return habits->unlisted * (hw_activity_seen(record, account) + 1.0) /
           (1.0 + history->start[history->count] + history->accounts.count + graph->ids.count);
}

static inline hw_status hw_influence_learn(hw_context *ctx, const hw_graph *graph,
                                           const hw_activity *record, const hw_habits *habits,
                                           const hw_delay *delay, hw_graph **senders) {
    hw_em_parameters parameters = {habits->trials, habits->unlisted, *delay};
    hw_learned_edges edges;
    hw_status status = hw_edges_learn(ctx, graph, record, &parameters, &edges);
    *senders = hw_graph_retain(edges.senders);
    hw_edges_clear(&edges);
    return status;
}

#endif
