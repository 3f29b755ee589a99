/* Learning a model: the accounts' activity, the parameters, the edges, and then the ranker's fits.
 * After a small change only the activity and the edges that it touches are learned again. */
#include <assert.h>

#include "base/parallel.h"
#include "headwater/update.h"
#include "model/model.h"

/* The shares of a full learning's time that have passed after each stage, as measured on 700,000
 * shares. They only pace its progress. */
#define AFTER_ACTIVITY 0.02
#define AFTER_PARAMETERS 0.15
#define AFTER_EDGES 0.3

static hw_status learn_in_full(hw_context *ctx, hw_graph *graph, hw_model *model) {
    hw_span whole = ctx->span;
    hw_em_parameters parameters;
    hw_span_begin(ctx, whole, AFTER_ACTIVITY, AFTER_PARAMETERS);
    HW_TRY(hw_em_fit(ctx, graph, &model->activity, &parameters));
    hw_span_begin(ctx, whole, AFTER_PARAMETERS, AFTER_EDGES);
    HW_TRY(hw_edges_learn(ctx, graph, &model->activity, &parameters, &model->edges));
    hw_span_begin(ctx, whole, AFTER_EDGES, 1);
    return hw_model_fit_ranker(ctx, graph, model);
}

static hw_status learn(hw_context *ctx, hw_graph *graph, const hw_graph *old_graph,
                       const hw_model *old, hw_model *model) {
    bool updated = false;
    if (old)
        HW_TRY(hw_edges_update(ctx, graph, &model->activity, old_graph, &old->activity, &old->edges,
                               &model->edges, &updated));
    if (!updated)
        return learn_in_full(ctx, graph, model);
    model->fits = old->fits;
    return HW_OK;
}

hw_status hw_model_update(hw_context *ctx, hw_graph *graph, hw_history *history,
                          const hw_graph *old_graph, const hw_model *old_model, hw_model **model) {
    assert(!old_model || old_model->graph_edges == old_graph->edge_count);
    hw_span whole = ctx->span;
    hw_status status = hw_model_create(ctx, graph, history, model);
    if (status == HW_OK)
        status = learn(ctx, graph, old_graph, old_model, *model);
    ctx->span = whole;
    if (status == HW_OK) {
        hw_progress(ctx, 1);
    } else {
        hw_model_release(*model);
        *model = NULL;
    }
    return status;
}

hw_status hw_model_learn(hw_context *ctx, hw_graph *graph, hw_history *history, hw_model **model) {
    return hw_model_update(ctx, graph, history, NULL, NULL, model);
}
