#include "support.h"

#include <math.h>
#include <string.h>

#include "base/codec.h"
#include "headwater/snapshot.h"

static const test_edge EDGES[] = {{0, 1, 3}, {0, 2, 1}, {1, 2, 3}, {2, 0, 5}, {2, 2, 1}};

static hw_buffer encode(hw_context *ctx, const hw_graph *graph) {
    hw_buffer bytes = {.ctx = ctx};
    assert_ok(ctx, hw_graph_encode(ctx, graph, hw_sink_of(&bytes)));
    return bytes;
}

static hw_status decode(hw_context *ctx, hw_text bytes, hw_graph **graph) {
    return hw_graph_decode(ctx, hw_source_of(&bytes), graph);
}

static void a_graph_comes_back_whole(void **state) {
    hw_context *ctx = *state;
    hw_graph *graph = make_graph(ctx, 4, EDGES, 5, HW_WEIGHTS_COUNT), *back = NULL;
    graph->direction = HW_DIRECTION_REVERSE;
    hw_buffer bytes = encode(ctx, graph);
    assert_ok(ctx, decode(ctx, (hw_text){bytes.data, bytes.length}, &back));
    assert_int_equal(back->ids.count, 4);
    assert_int_equal(back->edge_count, 4);
    assert_int_equal(back->direction, HW_DIRECTION_REVERSE);
    assert_int_equal(hw_ids_find(&back->ids, hw_text_of("3")), 3);
    assert_near(hw_graph_weight(back, hw_graph_find_edge(back, 1, 2)), 0.75, 0);
    assert_true(has_warning(&back->warnings, "self_loops"));
    hw_graph_release(back);
    hw_graph_release(graph);
    hw_free(bytes.data);
}

static hw_status round_trip(hw_context *ctx, void *graph) {
    hw_buffer bytes = {.ctx = ctx};
    hw_graph *back = NULL;
    hw_status status = hw_graph_encode(ctx, graph, hw_sink_of(&bytes));
    if (status == HW_OK)
        status = decode(ctx, (hw_text){bytes.data, bytes.length}, &back);
    if (status == HW_OK)
        assert_int_equal(back->ids.count, ((hw_graph *)graph)->ids.count);
    hw_graph_release(back);
    hw_free(bytes.data);
    return status;
}

static void any_allocation_may_fail(void **state) {
    const uint32_t sizes[] = {0, 4, 30000};
    for (size_t i = 0; i < 3; i++) {
        hw_graph *graph = make_graph(*state, sizes[i], EDGES, i ? 5 : 0, HW_WEIGHTS_CASCADE);
        fail_each_allocation(*state, round_trip, graph);
        hw_graph_release(graph);
    }
}

static void every_flip_cut_and_addition_is_found(void **state) {
    hw_context *ctx = *state;
    hw_graph *graph = make_graph(ctx, 4, EDGES, 5, HW_WEIGHTS_COUNT), *back = NULL;
    hw_buffer bytes = encode(ctx, graph);
    for (size_t bit = 0; bit < 8 * bytes.length; bit++) {
        unsigned char *byte = (unsigned char *)bytes.data + bit / 8;
        *byte ^= (unsigned char)(1U << bit % 8);
        assert_fails(ctx, decode(ctx, (hw_text){bytes.data, bytes.length}, &back), "corrupt");
        *byte ^= (unsigned char)(1U << bit % 8);
    }
    for (size_t length = 0; length < bytes.length; length++)
        assert_fails(ctx, decode(ctx, (hw_text){bytes.data, length}, &back), "corrupt");
    hw_buffer_string(&bytes, "x");
    assert_fails(ctx, decode(ctx, (hw_text){bytes.data, bytes.length}, &back), "corrupt");
    hw_graph_release(graph);
    hw_free(bytes.data);
}

typedef struct written {
    uint32_t version;
    const char *weighting, *ids;
    uint32_t start[3], target;
    double value;
} written;

/* A graph of two nodes and one edge, written field by field as docs/storage.md has it. */
static hw_status decode_written(hw_context *ctx, written fields) {
    hw_buffer bytes = {.ctx = ctx};
    hw_encoder encoder;
    hw_encode_begin(&encoder, ctx, hw_sink_of(&bytes), "HWGR", fields.version);
    hw_encode_string(&encoder, "forward");
    hw_encode_string(&encoder, fields.weighting);
    hw_encode_f64(&encoder, 1);
    hw_encode_array(&encoder, (uint32_t[]){0, 2}, 2, sizeof(uint32_t));
    hw_encode_array(&encoder, (uint64_t[]){0, 1, 2}, 3, sizeof(uint64_t));
    hw_encode_array(&encoder, fields.ids, 2, 1);
    hw_encode_u32(&encoder, 1);
    hw_encode_array(&encoder, fields.start, 3, sizeof(uint32_t));
    hw_encode_u32(&encoder, fields.target);
    hw_encode_u32(&encoder, 1);
    hw_encode_f64(&encoder, fields.value);
    assert_ok(ctx, hw_encode_finish(&encoder));
    hw_graph *graph = NULL;
    hw_status status = decode(ctx, (hw_text){bytes.data, bytes.length}, &graph);
    hw_graph_release(graph);
    hw_free(bytes.data);
    return status;
}

static void a_good_checksum_does_not_excuse_bad_content(void **state) {
    hw_context *ctx = *state;
    assert_ok(ctx, decode_written(ctx, (written){1, "probability", "ab", {0, 1, 1}, 1, 0.5}));
    const written bad[] = {
        {2, "probability", "ab", {0, 1, 1}, 1, 0.5}, {1, "auto", "ab", {0, 1, 1}, 1, 0.5},
        {1, "probability", "aa", {0, 1, 1}, 1, 0.5}, {1, "probability", "ab", {0, 9, 1}, 1, 0.5},
        {1, "probability", "ab", {0, 1, 1}, 0, 0.5}, {1, "probability", "ab", {0, 1, 1}, 2, 0.5},
        {1, "probability", "ab", {0, 1, 1}, 1, 1.5}, {1, "count", "ab", {0, 1, 1}, 1, NAN}};
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
        assert_fails(ctx, decode_written(ctx, bad[i]), "corrupt");
}

int main(void) {
    const struct CMUnitTest tests[] = {context_test(a_graph_comes_back_whole),
                                       context_test(any_allocation_may_fail),
                                       context_test(every_flip_cut_and_addition_is_found),
                                       context_test(a_good_checksum_does_not_excuse_bad_content)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
