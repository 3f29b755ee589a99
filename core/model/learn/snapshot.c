/* The learned edges within a stored model. All that a later update starts from is kept to the bit,
 * so that a replica or a restarted daemon goes on as the writer would have. */
#include <float.h>

#include "graph/snapshot_ids.h"
#include "model/learn/edges.h"

void hw_edges_encode(hw_encoder *encoder, const hw_learned_edges *edges) {
    const hw_delay *delay = &edges->parameters.delay;
    hw_encode_f64(encoder, edges->parameters.prior_trials);
    hw_encode_f64(encoder, edges->parameters.off_graph);
    hw_encode_f64(encoder, delay->ticks_per_second);
    for (size_t kind = 0; kind < HW_LAG_KINDS; kind++) {
        hw_encode_u32(encoder, delay->used[kind]);
        for (size_t bin = kind * HW_LAG_BINS; bin < kind * HW_LAG_BINS + delay->used[kind]; bin++) {
            hw_encode_f64(encoder, delay->sooner[bin]);
            hw_encode_f64(encoder, delay->exactly[bin]);
        }
    }
    hw_encode_u64(encoder, edges->changes);
    hw_encode_edges(encoder, edges->senders);
    hw_encode_array(encoder, edges->trials, edges->senders->edge_count, sizeof *edges->trials);
}

static double decode_within(hw_decoder *decoder, double least, double most) {
    double value = hw_decode_f64(decoder);
    hw_decode_require(decoder, value >= least && value <= most, "learned figure");
    return value;
}

static void decode_delay(hw_decoder *decoder, hw_delay *delay) {
    const double rounding = 1e-9;
    delay->ticks_per_second = decode_within(decoder, 0, 1 / HW_FINEST_TIME_STEP);
    for (size_t kind = 0; kind < HW_LAG_KINDS; kind++) {
        delay->used[kind] = hw_decode_u32(decoder);
        if (!hw_decode_require(decoder, delay->used[kind] <= HW_LAG_BINS, "count of delays"))
            return;
        for (size_t bin = kind * HW_LAG_BINS; bin < kind * HW_LAG_BINS + delay->used[kind]; bin++) {
            delay->sooner[bin] = decode_within(decoder, 0, 1 + rounding);
            delay->exactly[bin] = decode_within(decoder, 0, 1 + 2 * rounding - delay->sooner[bin]);
        }
    }
}

void hw_edges_decode(hw_decoder *decoder, const hw_history *history, hw_learned_edges *edges) {
    *edges = (hw_learned_edges){0};
    edges->parameters.prior_trials = decode_within(decoder, 1, 1e6);
    edges->parameters.off_graph = decode_within(decoder, HW_LEAST_PROBABLE, 1);
    decode_delay(decoder, &edges->parameters.delay);
    edges->changes = hw_decode_u64(decoder);
    if (!hw_decode_require(decoder, edges->changes <= UINT32_MAX, "count of changes"))
        return;
    edges->senders = hw_graph_create(decoder->ctx);
    if (!edges->senders) {
        decoder->status = HW_ERR_MEMORY;
        return;
    }
    edges->senders->ids.count = history->accounts.count;
    hw_decode_edges(decoder, edges->senders);
    edges->trials = hw_decode_array(decoder, edges->senders->edge_count, sizeof *edges->trials);
    bool sound = true;
    for (uint32_t edge = 0; edges->trials && edge < edges->senders->edge_count; edge++)
        sound &= edges->trials[edge] >= 1 && edges->trials[edge] <= FLT_MAX;
    hw_decode_require(decoder, sound, "count of trials");
}
