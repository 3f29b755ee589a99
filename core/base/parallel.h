/* Long loops: spreading one over idle processors, and telling how far it has come. */
#ifndef HW_BASE_PARALLEL_H
#define HW_BASE_PARALLEL_H

#include "headwater/context.h"

/* Steps run in any order and on any thread. The result is the same for any number of threads if
 * each step writes only what belongs to its item, and seeds any random draws by that item. A step
 * should take 100 microseconds or more. */
typedef struct hw_loop {
    size_t count;
    void *state;
    /* `ctx` is the running thread's. The scratch that a step takes is released after it. */
    hw_status (*step)(hw_context *ctx, void *state, void *workspace, size_t item);
    /* Optional. Makes a thread's workspace in its scratch, before that thread's first step. */
    hw_status (*open)(hw_context *ctx, void *state, void **workspace);
    bool reports; /* the loop is the stage in hand, and reports its progress */
} hw_loop;

/* Runs the step for each item below `count`, with hw_check before it. After a failure no more are
 * begun, and the error is that of the lowest item that failed. Progress reported within steps is
 * dropped, unless there is only one. */
hw_status hw_parallel_for(hw_context *ctx, const hw_loop *loop);

/* Makes the stage in hand the part of `whole` between two shares of it, and reports its start. The
 * caller takes `whole` from ctx->span, and puts it back after its last stage. */
void hw_span_begin(hw_context *ctx, hw_span whole, double from, double to);
/* Reports that this share of the stage in hand is done. */
void hw_progress(hw_context *ctx, double share);

#endif
