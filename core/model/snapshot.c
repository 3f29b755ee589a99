/* A model as stored: what is slow to learn. The accounts' activity is counted again from the
 * history. Only the present version is read, since a model can always be learned afresh; raise it
 * with any change to learning, or to the forest's scores, that would make old weights mean
 * something else.
 */
#include "base/random.h"
#include "model/model.h"

static const char TAG[] = "HWMO";
enum {
    VERSION = 7
};

static uint64_t fingerprint(const hw_model *model) {
    const hw_history *history = model->history;
    uint64_t print = hw_mix((uint64_t)model->graph_nodes << 32 | model->graph_edges);
    print = hw_mix(print + history->count);
    for (uint32_t share = 0; share < history->start[history->count]; share++)
        print = hw_mix(print + history->account[share]);
    return print;
}

hw_status hw_model_encode(hw_context *ctx, const hw_model *model, hw_sink sink) {
    hw_encoder encoder;
    hw_encode_begin(&encoder, ctx, sink, TAG, VERSION);
    hw_encode_u64(&encoder, fingerprint(model));
    hw_history_fits_encode(&encoder, &model->fits);
    hw_edges_encode(&encoder, &model->edges);
    return hw_encode_finish(&encoder);
}

static hw_status decode(hw_context *ctx, hw_source source, const hw_graph *graph,
                        hw_history *history, hw_model **model) {
    HW_TRY(hw_model_create(ctx, graph, history, model));
    hw_model *made = *model;
    hw_decoder decoder;
    hw_decode_begin(&decoder, ctx, source, TAG, VERSION);
    hw_decode_require(&decoder, decoder.version == VERSION, "model, from an earlier release");
    hw_decode_require(&decoder, hw_decode_u64(&decoder) == fingerprint(made),
                      "model, learned from another graph or history");
    hw_history_fits_decode(&decoder, &made->fits);
    hw_edges_decode(&decoder, history, &made->edges);
    return hw_decode_finish(&decoder);
}

hw_status hw_model_decode(hw_context *ctx, hw_source source, hw_graph *graph, hw_history *history,
                          hw_model **model) {
    hw_status status = decode(ctx, source, graph, history, model);
    if (status != HW_OK) {
        hw_model_release(*model);
        *model = NULL;
    }
    return status;
}
