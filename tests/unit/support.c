#include "support.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "graph/builder.h"

typedef struct fixture {
    hw_context ctx;
    hw_memory memory;
} fixture;

int context_setup(void **state) {
    fixture *made = calloc(1, sizeof *made);
    if (!made)
        return -1;
    hw_context_init(&made->ctx, &made->memory);
    *state = made;
    return 0;
}

int context_teardown(void **state) {
    fixture *made = *state;
    hw_context_destroy(&made->ctx);
    size_t leaked = made->memory.used;
    if (leaked)
        print_error("%zu bytes were left allocated\n", leaked);
    free(made);
    return leaked ? -1 : 0;
}

/* cmocka's failures jump out of the test, which the static analyser has to be told. */
static _Noreturn void stop(const char *file, int line) {
    _fail(file, line);
    abort();
}

void check_ok(const hw_context *ctx, hw_status status, const char *file, int line) {
    if (status == HW_OK)
        return;
    print_error("failed with %s: %s\n", ctx->error.code, ctx->error.detail);
    stop(file, line);
}

void check_fails(const hw_context *ctx, hw_status status, const char *code, const char *file,
                 int line) {
    if (status != HW_OK && status == ctx->error.status && strcmp(ctx->error.code, code) == 0)
        return;
    print_error("expected %s, got %s\n", code, status == HW_OK ? "success" : ctx->error.code);
    stop(file, line);
}

void check_near(double value, double expected, double within, const char *file, int line) {
    if (fabs(value - expected) <= within)
        return;
    print_error("%.17g is not within %g of %.17g\n", value, within, expected);
    stop(file, line);
}

hw_graph *make_graph(hw_context *ctx, uint32_t nodes, const test_edge *edges, size_t count,
                     hw_weighting weighting) {
    hw_builder *builder = hw_builder_create(ctx);
    assert_non_null(builder);
    for (uint32_t i = 0, node; i < nodes; i++) {
        char id[16];
        snprintf(id, sizeof id, "%u", i);
        assert_ok(ctx, hw_builder_node(ctx, builder, hw_text_of(id), &node));
    }
    for (size_t i = 0; i < count; i++)
        assert_ok(ctx,
                  hw_builder_edge(ctx, builder, edges[i].source, edges[i].target, edges[i].weight));
    hw_graph *graph = NULL;
    assert_ok(ctx, hw_builder_finish(ctx, builder, weighting, 1, &graph));
    hw_builder_destroy(builder);
    return graph;
}

bool has_warning(const hw_warnings *warnings, const char *code) {
    for (uint32_t i = 0; i < warnings->count; i++)
        if (strcmp(warnings->items[i].code, code) == 0)
            return true;
    return false;
}

void fail_each_allocation(hw_context *ctx, hw_status (*work)(hw_context *ctx, void *state),
                          void *state) {
    size_t before = ctx->memory->used;
    for (long nth = 1;; nth++) {
        hw_context own;
        hw_context_init(&own, ctx->memory);
        ctx->memory->fail_countdown = nth;
        hw_status status = work(&own, state);
        bool got_through = atomic_exchange(&ctx->memory->fail_countdown, 0) > 0;
        hw_context_destroy(&own);
        assert_int_equal(ctx->memory->used, before);
        if (got_through) {
            assert_ok(&own, status);
            assert_true(nth > 1);
            return;
        }
        assert_fails(&own, status, "out_of_memory");
    }
}
