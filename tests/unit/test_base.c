/* The budget, scratch space, cancellation and text. */
#include "support.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/random.h"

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

static void numbers_print_as_printf_would(void **state) {
    hw_context *ctx = *state;
    hw_buffer buffer = {.ctx = ctx};
    const double edges[] = {0, 1, 0.1, 1e-4, 0.1 + 0.2, 1 - 1e-16, 0.1 - 2e-17, 1e-300, 12345.5};
    gsl_rng *rng = hw_random_create(ctx, 1, 0);
    for (size_t i = 0; i < 100000; i++) {
        double value =
            i < sizeof edges / sizeof *edges ? edges[i] : exp(-12 * gsl_rng_uniform(rng));
        char expected[32];
        snprintf(expected, sizeof expected, "%.15g", value);
        hw_buffer_number(&buffer, value);
        assert_holds(&buffer, expected);
    }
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
        context_test(numbers_print_as_printf_would),
        context_test(any_bytes_make_a_valid_json_string),
        context_test(trimming_takes_only_surrounding_space),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
