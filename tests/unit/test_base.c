/* The budget, scratch space, cancellation, the hash table and text. */
#include "support.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/map.h"

static void assert_holds(hw_buffer *buffer, const char *expected) {
    hw_buffer_append(buffer, "", 1);
    assert_string_equal(buffer->data, expected);
    buffer->length = 0;
}

static bool free_the_block(void *state, size_t shortfall) {
    assert_true(shortfall > 0);
    void **block = state;
    bool had = *block != NULL;
    hw_free(*block);
    *block = NULL;
    return had;
}

static void the_budget_refuses_or_reclaims(void **state) {
    hw_context *ctx = *state;
    ctx->memory->limit = 10000;
    void *first = hw_alloc(ctx, 6000, 1);
    assert_non_null(first);
    assert_null(hw_alloc(ctx, 6000, 1));
    assert_string_equal(ctx->error.code, "out_of_memory");
    assert_null(hw_alloc(ctx, SIZE_MAX / 2, 4));
    ctx->memory->reclaim = free_the_block;
    ctx->memory->reclaim_state = &first;
    void *second = hw_alloc(ctx, 6000, 1);
    assert_non_null(second);
    assert_null(first);
    hw_free(second);
}

static void released_scratch_is_used_again(void **state) {
    hw_context *ctx = *state;
    assert_non_null(hw_scratch(ctx, 3, 1));
    hw_mark mark = hw_scratch_mark(ctx);
    void *first = hw_scratch(ctx, 100, 8);
    assert_int_equal((uintptr_t)first % 64, 0);
    assert_non_null(hw_scratch(ctx, 128 << 20, 1));
    hw_scratch_release(ctx, mark);
    assert_true(ctx->memory->used < 1 << 20);
    assert_ptr_equal(hw_scratch(ctx, 1, 1), first);
}

static void a_flag_or_a_deadline_stops_work(void **state) {
    hw_context *ctx = *state;
    atomic_bool cancel = false;
    ctx->cancel = &cancel;
    ctx->deadline = hw_clock() + 100;
    assert_ok(ctx, hw_check(ctx));
    ctx->deadline = hw_clock() - 1;
    assert_fails(ctx, hw_check(ctx), "deadline_exceeded");
    cancel = true;
    assert_fails(ctx, hw_check(ctx), "cancelled");
    ctx->cancel = NULL;
}

static void a_map_keeps_its_keys_as_it_grows(void **state) {
    hw_context *ctx = *state;
    hw_map map = {0};
    assert_int_equal(hw_map_get(&map, 0), HW_MAP_ABSENT);
    for (uint32_t i = 0; i < 1000; i++) {
        assert_int_equal(hw_map_reserve(ctx, &map, map.count + 1), HW_OK);
        assert_int_equal(hw_map_add(&map, (uint64_t)i << 40, i), i);
    }
    for (uint32_t i = 0; i < 1000; i++) {
        assert_int_equal(hw_map_add(&map, (uint64_t)i << 40, 7), i);
        assert_int_equal(hw_map_get(&map, ((uint64_t)i << 40) + 1), HW_MAP_ABSENT);
    }
    assert_int_equal(map.count, 1000);
    hw_map_empty(&map);
    assert_int_equal(hw_map_add(&map, 0, 7), 7);
    hw_map_free(&map);
}

static void numbers_print_without_rounding_noise(void **state) {
    hw_buffer buffer = {.ctx = *state};
    hw_buffer_number(&buffer, 0.1 + 0.2);
    assert_holds(&buffer, "0.3");
    hw_buffer_number(&buffer, 5.0 / 12);
    assert_holds(&buffer, "0.416666666666667");
    hw_buffer_exact(&buffer, 0.1 + 0.2);
    assert_holds(&buffer, "0.30000000000000004");
    hw_buffer_exact(&buffer, 0.3);
    assert_holds(&buffer, "0.3");
    hw_buffer_integer(&buffer, UINT64_MAX);
    assert_holds(&buffer, "18446744073709551615");
    hw_free(buffer.data);
}

static void any_bytes_make_a_valid_json_string(void **state) {
    hw_buffer buffer = {.ctx = *state};
    hw_buffer_json(&buffer, hw_text_of("\"\\\n\xC3\xA9 \xC3 \xED\xA0\x80"));
    assert_holds(&buffer, "\"\\\"\\\\\\u000a\xC3\xA9 \\ufffd \\ufffd\\ufffd\\ufffd\"");
    hw_free(buffer.data);
}

static void trimming_takes_only_surrounding_space(void **state) {
    (void)state;
    assert_true(hw_text_is(hw_text_trim(hw_text_of("\xC2\xA0\t x y\r\xC2\xA0")), "x y"));
    assert_true(hw_text_is(hw_text_trim(hw_text_of("voil\xC3\xA0")), "voil\xC3\xA0"));
    assert_int_equal(hw_text_trim(hw_text_of("  ")).length, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(the_budget_refuses_or_reclaims),
        context_test(released_scratch_is_used_again),
        context_test(a_flag_or_a_deadline_stops_work),
        context_test(a_map_keeps_its_keys_as_it_grows),
        context_test(numbers_print_without_rounding_noise),
        context_test(any_bytes_make_a_valid_json_string),
        context_test(trimming_takes_only_surrounding_space),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
