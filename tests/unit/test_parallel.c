/* Loops on borrowed threads, and their progress. */
#include "support.h"

#include <sched.h>

#include "base/parallel.h"
#include "threads.h"

enum {
    ITEMS = 1000,
    PROCESSORS = 4
};

typedef struct visits {
    atomic_int opened, of[ITEMS];
    int awaited;       /* threads that must have joined before any goes on */
    size_t fails_from; /* the first item to fail */
} visits;

static hw_status open_workspace(hw_context *ctx, void *state, void **workspace) {
    visits *seen = state;
    seen->opened++;
    while (seen->opened < seen->awaited)
        sched_yield();
    *workspace = hw_scratch(ctx, 1, 1);
    return *workspace ? HW_OK : HW_ERR_MEMORY;
}

static hw_status visit(hw_context *ctx, void *state, void *workspace, size_t item) {
    visits *seen = state;
    seen->of[item] += workspace != NULL;
    hw_progress(ctx, 1);
    return item < seen->fails_from ? HW_OK : hw_fail_line(ctx, HW_ERR_INVALID, "odd", item, "No.");
}

static hw_status run_visits(hw_context *ctx, visits *seen) {
    hw_loop loop = {ITEMS, seen, visit, open_workspace, .reports = true};
    return hw_parallel_for(ctx, &loop);
}

static void each_item_runs_once_on_the_idle_processors(void **state) {
    hw_context *ctx = *state;
    atomic_size_t tasks = 1;
    hw_thread_share share;
    hw_thread_share_init(&share, PROCESSORS, &tasks);
    ctx->threads = &share.threads;
    for (; tasks <= PROCESSORS + 1; tasks++) {
        int threads = tasks < PROCESSORS ? PROCESSORS - (int)tasks + 1 : 1;
        visits seen = {.awaited = threads, .fails_from = ITEMS};
        assert_ok(ctx, run_visits(ctx, &seen));
        assert_int_equal(seen.opened, threads);
        for (size_t item = 0; item < ITEMS; item++)
            assert_int_equal(seen.of[item], 1);
    }
    hw_thread_share_close(&share);
}

static void the_lowest_failure_is_reported(void **state) {
    hw_context *ctx = *state;
    hw_thread_share share;
    hw_thread_share_init(&share, PROCESSORS, NULL);
    ctx->threads = &share.threads;
    visits seen = {.awaited = PROCESSORS, .fails_from = 2};
    assert_fails(ctx, run_visits(ctx, &seen), "odd");
    assert_int_equal(ctx->error.line, 2);
    assert_int_equal(seen.of[ITEMS - 1], 0);
    atomic_bool cancelled = true;
    ctx->cancel = &cancelled;
    assert_fails(ctx, run_visits(ctx, &(visits){.fails_from = ITEMS}), "cancelled");
    hw_thread_share_close(&share);
}

static void note_rise(void *state, double share) {
    double *latest = state;
    assert_true(share >= *latest - 1e-15);
    *latest = share;
}

static void progress_is_a_share_of_the_whole_task(void **state) {
    hw_context *ctx = *state;
    double latest = 0;
    ctx->progress = note_rise;
    ctx->progress_state = &latest;
    hw_span_begin(ctx, ctx->span, 0.2, 0.6);
    hw_span_begin(ctx, ctx->span, 0.5, 0.75);
    assert_near(latest, 0.4, 1e-15);
    assert_ok(ctx, run_visits(ctx, &(visits){.fails_from = ITEMS}));
    assert_near(latest, 0.4 + 0.1 * (ITEMS - 1) / ITEMS, 1e-15);
}

int main(void) {
    const struct CMUnitTest tests[] = {context_test(each_item_runs_once_on_the_idle_processors),
                                       context_test(the_lowest_failure_is_reported),
                                       context_test(progress_is_a_share_of_the_whole_task)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
