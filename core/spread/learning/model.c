#include "spread/learning/model.h"

#include "base/codec.h"

static const char TAG[] = "HWMO";

void hw_model_release(hw_model *model) {
    if (model)
        hw_free(model->prior);
    hw_free(model);
}

uint64_t hw_model_bytes(const hw_model *model) {
    return model ? hw_block_bytes(model) + hw_block_bytes(model->prior) : 0;
}

hw_status hw_model_learn(hw_context *ctx, hw_graph *graph, hw_history *history, hw_model **model) {
    (void)graph;
    uint32_t count = history->accounts.count;
    hw_model *made = hw_alloc_zero(ctx, 1, sizeof *made);
    double *seen = hw_alloc_zero(ctx, count, sizeof *seen);
    if (made)
        *made = (hw_model){hw_alloc_zero(ctx, count, sizeof *made->prior), count};
    if (!made || !made->prior || !seen) {
        hw_free(seen);
        hw_model_release(made);
        return HW_ERR_MEMORY;
    }
    for (uint32_t cascade = 0; cascade < history->count; cascade++)
        made->prior[history->account[history->start[cascade]]]++;
    for (uint32_t share = 0; share < history->start[history->count]; share++)
        seen[history->account[share]]++;
    for (uint32_t i = 0; i < count; i++)
        made->prior[i] = (made->prior[i] + 0.05) / (seen[i] + 1);
    hw_free(seen);
    *model = made;
    return HW_OK;
}

hw_status hw_model_encode(hw_context *ctx, const hw_model *model, hw_sink sink) {
    hw_encoder encoder;
    hw_encode_begin(&encoder, ctx, sink, TAG, 1);
    hw_encode_array(&encoder, model->prior, model->count, sizeof *model->prior);
    return hw_encode_finish(&encoder);
}

hw_status hw_model_decode(hw_context *ctx, hw_source source, hw_graph *graph, hw_history *history,
                          hw_model **model) {
    (void)graph;
    hw_model *made = hw_alloc_zero(ctx, 1, sizeof *made);
    if (!made)
        return HW_ERR_MEMORY;
    hw_decoder decoder;
    hw_decode_begin(&decoder, ctx, source, TAG, 1);
    made->count = history->accounts.count;
    made->prior = hw_decode_array(&decoder, made->count, sizeof *made->prior);
    hw_status status = hw_decode_finish(&decoder);
    if (status == HW_OK)
        *model = made;
    else
        hw_model_release(made);
    return status;
}
