#include "model/model.h"

hw_status hw_model_create(hw_context *ctx, const hw_graph *graph, hw_history *history,
                          hw_model **model) {
    *model = hw_alloc_zero(ctx, 1, sizeof **model);
    if (!*model)
        return HW_ERR_MEMORY;
    (*model)->history = hw_history_retain(history);
    (*model)->nodes = graph->ids.count;
    (*model)->edges = graph->edge_count;
    return hw_activity_build(ctx, history, &(*model)->record);
}

void hw_model_release(hw_model *model) {
    if (!model)
        return;
    hw_graph_release(model->senders);
    hw_activity_clear(&model->record);
    hw_history_release(model->history);
    hw_free(model);
}

uint64_t hw_model_bytes(const hw_model *model) {
    if (!model)
        return 0;
    const hw_activity *record = &model->record;
    return hw_block_bytes(model) + hw_graph_summarise(model->senders).bytes +
           hw_block_bytes(record->start) + hw_block_bytes(record->appearances) +
           hw_block_bytes(record->starting) + hw_block_bytes(record->earliness) +
           hw_block_bytes(record->inferred.of) + hw_block_bytes(record->dated.of);
}

static hw_status learn(hw_context *ctx, hw_graph *graph, hw_history *history, hw_model **model) {
    hw_delay delay;
    HW_TRY(hw_model_create(ctx, graph, history, model));
    hw_model *made = *model;
    HW_TRY(hw_habits_fit(ctx, graph, &made->record, &made->habits, &delay));
    HW_TRY(hw_model_validate(ctx, graph, &delay, made));
    return hw_influence_learn(ctx, graph, &made->record, &made->habits, &delay, &made->senders);
}

hw_status hw_model_learn(hw_context *ctx, hw_graph *graph, hw_history *history, hw_model **model) {
    hw_status status = learn(ctx, graph, history, model);
    if (status != HW_OK) {
        hw_model_release(*model);
        *model = NULL;
    }
    return status;
}
