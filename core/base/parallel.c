#include "base/parallel.h"

#include <assert.h>

static double within(hw_span span, double share) {
    return span.before + share * (1 - span.before - span.after);
}

void hw_progress(hw_context *ctx, double share) {
    assert(share >= 0 && share <= 1);
    if (ctx->progress)
        ctx->progress(ctx->progress_state, within(ctx->span, share));
}

void hw_span_begin(hw_context *ctx, hw_span whole, double from, double to) {
    assert(from >= 0 && from <= to && to <= 1);
    ctx->span = (hw_span){within(whole, from), 1 - within(whole, to)};
    hw_progress(ctx, 0);
}

typedef struct loop_run {
    const hw_loop *loop;
    atomic_size_t next;
    atomic_flag failing; /* guards the rest */
    size_t failed_item;
    hw_status status;
    hw_error error;
} loop_run;

static void note_failure(loop_run *run, size_t item, hw_status status, const hw_error *error) {
    run->next = run->loop->count;
    while (atomic_flag_test_and_set(&run->failing))
        continue;
    if (run->status == HW_OK || item < run->failed_item) {
        run->failed_item = item;
        run->status = status;
        run->error = *error;
    }
    atomic_flag_clear(&run->failing);
}

static hw_status run_step(hw_context *ctx, const hw_loop *loop, void *workspace, size_t item) {
    HW_TRY(hw_check(ctx));
    if (loop->reports)
        hw_progress(ctx, (double)item / (double)loop->count);
    void (*progress)(void *, double) = ctx->progress;
    hw_mark mark = hw_scratch_mark(ctx);
    if (loop->count > 1)
        ctx->progress = NULL;
    hw_status status = loop->step(ctx, loop->state, workspace, item);
    ctx->progress = progress;
    hw_scratch_release(ctx, mark);
    return status;
}

static void take_items(hw_context *ctx, void *state) {
    loop_run *run = state;
    const hw_loop *loop = run->loop;
    hw_mark mark = hw_scratch_mark(ctx);
    void *workspace = NULL;
    size_t item = run->next++;
    hw_status status = HW_OK;
    if (item < loop->count && loop->open)
        status = loop->open(ctx, loop->state, &workspace);
    while (status == HW_OK && item < loop->count) {
        status = run_step(ctx, loop, workspace, item);
        if (status == HW_OK)
            item = run->next++;
    }
    if (status != HW_OK)
        note_failure(run, item, status, &ctx->error);
    hw_scratch_release(ctx, mark);
}

hw_status hw_parallel_for(hw_context *ctx, const hw_loop *loop) {
    loop_run run = {.loop = loop, .failing = ATOMIC_FLAG_INIT};
    if (ctx->threads && loop->count > 1)
        ctx->threads->run(ctx->threads, ctx, loop->count - 1, take_items, &run);
    else
        take_items(ctx, &run);
    if (run.status != HW_OK)
        ctx->error = run.error;
    return run.status;
}
