/* A snapshot holds the first half of hw_graph; the rest is derived again, which is about as quick
 * as reading it and leaves it free to change. Enumerations go by name. Ids, warnings and their
 * limits are part of the format: a later release may raise those limits and never lower them. */
#include "headwater/snapshot.h"

#include <float.h>

#include "graph/csr.h"
#include "graph/snapshot_ids.h"

static const char TAG[] = "HWGR";
enum {
    VERSION = 1,
    LONGEST_NAME = 32
};

void hw_encode_ids(hw_encoder *encoder, const hw_ids *ids) {
    hw_encode_u32(encoder, ids->count);
    if (!ids->count)
        return;
    hw_encode_array(encoder, ids->offset, (size_t)ids->count + 1, sizeof *ids->offset);
    hw_encode_array(encoder, ids->text, ids->offset[ids->count], 1);
}

void hw_decode_ids(hw_decoder *decoder, hw_ids *ids) {
    uint32_t count = hw_decode_u32(decoder);
    if (!count || !hw_decode_require(decoder, count < HW_NO_NODE, "count of ids"))
        return;
    ids->offset_capacity = (size_t)count + 1;
    uint64_t *offset = ids->offset = hw_decode_array(decoder, ids->offset_capacity, sizeof *offset);
    if (!offset)
        return;
    bool sound = offset[0] == 0;
    for (uint32_t node = 0; node < count; node++)
        sound &= offset[node + 1] - offset[node] <= HW_MAX_ID_BYTES;
    if (!hw_decode_require(decoder, sound, "length of an id"))
        return;
    ids->text_capacity = offset[count] + 1;
    ids->text = hw_alloc(decoder->ctx, ids->text_capacity, 1);
    if (!ids->text)
        decoder->status = HW_ERR_MEMORY;
    hw_decode_into(decoder, ids->text, offset[count], 1);
    if (decoder->status != HW_OK)
        return;
    ids->count = count;
    decoder->status = hw_ids_index(decoder->ctx, ids);
}

static bool rows_are_sound(const hw_graph *graph) {
    const uint32_t *start = graph->start, *target = graph->target;
    uint32_t nodes = graph->ids.count;
    bool sound = start[0] == 0 && start[nodes] == graph->edge_count;
    for (uint32_t node = 0; node < nodes; node++)
        sound &= start[node] <= start[node + 1];
    for (uint32_t node = 0; sound && node < nodes; node++) {
        uint32_t least = 0;
        for (uint32_t edge = start[node]; edge < start[node + 1]; edge++) {
            sound &= (target[edge] >= least) & (target[edge] < nodes) & (target[edge] != node);
            least = target[edge] + 1;
        }
    }
    return sound;
}

static bool weights_are_sound(const hw_graph *graph) {
    bool derived = graph->weighting == HW_WEIGHTS_COUNT || graph->weighting == HW_WEIGHTS_CASCADE;
    double most = derived ? DBL_MAX : 1;
    if (!graph->value)
        return graph->constant > 0 && graph->constant <= most;
    bool sound = graph->constant >= 0 && graph->constant <= DBL_MAX;
    for (uint32_t edge = 0; edge < graph->edge_count; edge++)
        sound &= (graph->value[edge] > 0) & (graph->value[edge] <= most);
    return sound;
}

void hw_encode_edges(hw_encoder *encoder, const hw_graph *graph) {
    hw_encode_u32(encoder, graph->edge_count);
    hw_encode_array(encoder, graph->start, (size_t)graph->ids.count + 1, sizeof *graph->start);
    hw_encode_array(encoder, graph->target, graph->edge_count, sizeof *graph->target);
    hw_encode_u32(encoder, graph->value != NULL);
    if (graph->value)
        hw_encode_array(encoder, graph->value, graph->edge_count, sizeof *graph->value);
}

hw_status hw_graph_encode(hw_context *ctx, const hw_graph *graph, hw_sink sink) {
    if (!rows_are_sound(graph) || !weights_are_sound(graph) ||
        graph->direction == HW_DIRECTION_AUTO || graph->weighting == HW_WEIGHTS_AUTO)
        return hw_fail(ctx, HW_ERR_INTERNAL, "internal",
                       "The graph was not stored, because it would not load again. Please report "
                       "this, with the file.");
    hw_encoder encoder;
    hw_encode_begin(&encoder, ctx, sink, TAG, VERSION);
    hw_encode_string(&encoder, hw_direction_names[graph->direction]);
    hw_encode_string(&encoder, hw_weighting_names[graph->weighting]);
    hw_encode_f64(&encoder, graph->constant);
    hw_encode_u32(&encoder, graph->warnings.count);
    for (uint32_t i = 0; i < graph->warnings.count; i++) {
        hw_encode_string(&encoder, graph->warnings.items[i].code);
        hw_encode_string(&encoder, graph->warnings.items[i].message);
    }
    hw_encode_ids(&encoder, &graph->ids);
    hw_encode_edges(&encoder, graph);
    return hw_encode_finish(&encoder);
}

static int decode_choice(hw_decoder *decoder, const char *const *names, int automatic) {
    char name[LONGEST_NAME];
    hw_decode_string(decoder, name, sizeof name);
    int choice = hw_text_choice(hw_text_of(name), names);
    return hw_decode_require(decoder, choice >= 0 && choice != automatic, "option") ? choice : 0;
}

static void decode_warnings(hw_decoder *decoder, hw_warnings *warnings) {
    uint32_t count = hw_decode_u32(decoder);
    if (!hw_decode_require(decoder, count <= HW_MAX_WARNINGS, "count of warnings"))
        return;
    warnings->count = count;
    for (hw_warning *warning = warnings->items; warning < warnings->items + count; warning++) {
        hw_decode_string(decoder, warning->code, sizeof warning->code);
        hw_decode_string(decoder, warning->message, sizeof warning->message);
    }
}

void hw_decode_edges(hw_decoder *decoder, hw_graph *graph) {
    graph->edge_count = hw_decode_u32(decoder);
    graph->start = hw_decode_array(decoder, (size_t)graph->ids.count + 1, sizeof *graph->start);
    graph->target = hw_decode_array(decoder, graph->edge_count, sizeof *graph->target);
    uint32_t valued = hw_decode_u32(decoder);
    if (hw_decode_require(decoder, valued <= 1, "flag") && valued)
        graph->value = hw_decode_array(decoder, graph->edge_count, sizeof *graph->value);
    if (decoder->status == HW_OK && hw_decode_require(decoder, rows_are_sound(graph), "edge"))
        hw_decode_require(decoder, weights_are_sound(graph), "weight");
}

hw_status hw_graph_decode(hw_context *ctx, hw_source source, hw_graph **graph) {
    hw_graph *made = hw_graph_create(ctx);
    if (!made)
        return HW_ERR_MEMORY;
    hw_decoder decoder;
    hw_decode_begin(&decoder, ctx, source, TAG, VERSION);
    made->direction = (hw_direction)decode_choice(&decoder, hw_direction_names, HW_DIRECTION_AUTO);
    made->weighting = (hw_weighting)decode_choice(&decoder, hw_weighting_names, HW_WEIGHTS_AUTO);
    made->constant = hw_decode_f64(&decoder);
    decode_warnings(&decoder, &made->warnings);
    hw_decode_ids(&decoder, &made->ids);
    hw_decode_edges(&decoder, made);
    hw_status status = hw_decode_finish(&decoder);
    if (status == HW_OK)
        status = hw_graph_complete(ctx, made);
    if (status == HW_OK)
        *graph = made;
    else
        hw_graph_release(made);
    return status;
}
