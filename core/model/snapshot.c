/* A model as stored: what is slow to learn. The accounts' record is counted again from the history.
 * Only the present version is read, since a model can always be learned afresh; raise it with any
 * change to learning, or to the forest's scores, that would make old weights mean something else.
 */
#include <math.h>

#include "base/random.h"
#include "graph/snapshot_ids.h"
#include "model/model.h"

static const char TAG[] = "HWMO";
enum {
    VERSION = 7
};

static uint64_t fingerprint(const hw_model *model) {
    const hw_history *history = model->history;
    uint64_t print = hw_mix((uint64_t)model->nodes << 32 | model->edges);
    print = hw_mix(print + history->count);
    for (uint32_t share = 0; share < history->start[history->count]; share++)
        print = hw_mix(print + history->account[share]);
    return print;
}

hw_status hw_model_encode(hw_context *ctx, const hw_model *model, hw_sink sink) {
    hw_encoder encoder;
    hw_encode_begin(&encoder, ctx, sink, TAG, VERSION);
    hw_encode_u64(&encoder, fingerprint(model));
    hw_encode_f64(&encoder, model->habits.trials);
    hw_encode_f64(&encoder, model->habits.unlisted);
    hw_history_fits_encode(&encoder, &model->fits);
    hw_encode_edges(&encoder, model->senders);
    return hw_encode_finish(&encoder);
}

static double decode_within(hw_decoder *decoder, double least, double most) {
    double value = hw_decode_f64(decoder);
    hw_decode_require(decoder, value >= least && value <= most, "learned figure");
    return value;
}

static hw_status decode(hw_context *ctx, hw_source source, const hw_graph *graph,
                        hw_history *history, hw_model **model) {
    HW_TRY(hw_model_create(ctx, graph, history, model));
    hw_model *made = *model;
    made->senders = hw_graph_create(ctx);
    if (!made->senders)
        return HW_ERR_MEMORY;
    made->senders->ids.count = history->accounts.count;
    hw_decoder decoder;
    hw_decode_begin(&decoder, ctx, source, TAG, VERSION);
    hw_decode_require(&decoder, decoder.version == VERSION, "model, from an earlier release");
    hw_decode_require(&decoder, hw_decode_u64(&decoder) == fingerprint(made),
                      "model, learned from another graph or history");
    made->habits.trials = decode_within(&decoder, 1, 1e6);
    made->habits.unlisted = decode_within(&decoder, HW_LEAST_PROBABLE, 1);
    hw_history_fits_decode(&decoder, &made->fits);
    hw_decode_edges(&decoder, made->senders);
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
