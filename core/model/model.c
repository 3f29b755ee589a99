#include "model/model.h"

#include "headwater/history.h"

hw_status hw_model_create(hw_context *ctx, const hw_graph *graph, hw_history *history,
                          hw_model **model) {
    *model = hw_alloc_zero(ctx, 1, sizeof **model);
    if (!*model)
        return HW_ERR_MEMORY;
    atomic_init(&(*model)->references, 1);
    (*model)->history = hw_history_retain(history);
    (*model)->graph_nodes = graph->ids.count;
    (*model)->graph_edges = graph->edge_count;
    return hw_activity_build(ctx, history, &(*model)->activity);
}

hw_model *hw_model_retain(hw_model *model) {
    if (model)
        atomic_fetch_add(&model->references, 1);
    return model;
}

void hw_model_release(hw_model *model) {
    if (!model || atomic_fetch_sub(&model->references, 1) != 1)
        return;
    hw_edges_clear(&model->edges);
    hw_activity_clear(&model->activity);
    hw_history_release(model->history);
    hw_free(model);
}

uint64_t hw_model_bytes(const hw_model *model) {
    if (!model)
        return 0;
    return hw_block_bytes(model) + hw_edges_bytes(&model->edges) +
           hw_activity_bytes(&model->activity);
}

hw_status hw_model_without(hw_context *ctx, const hw_graph *graph, const hw_model *whole,
                           const uint32_t *fold_of, uint32_t fold, hw_model **rest) {
    hw_history *history = NULL;
    *rest = NULL;
    hw_status status = hw_history_without(ctx, whole->history, fold_of, fold, &history);
    if (status == HW_OK)
        status = hw_model_create(ctx, graph, history, rest);
    hw_history_release(history);
    HW_TRY(status);
    return hw_edges_learn(ctx, graph, &(*rest)->activity, &whole->edges.parameters,
                          &(*rest)->edges);
}
