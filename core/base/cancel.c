/* The deadline is read from the clock by the work itself, so no timer has to be set for it. */
#include <time.h>

#include "headwater/context.h"

static double read_clock(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

double hw_clock(void) {
    return read_clock(CLOCK_MONOTONIC);
}

hw_status hw_check(hw_context *ctx) {
    if (ctx->give_way)
        ctx->give_way();
    if (ctx->cancel && atomic_load_explicit(ctx->cancel, memory_order_relaxed))
        return hw_fail(ctx, HW_ERR_CANCELLED, "cancelled",
                       "The work was cancelled before it finished. Send the request again.");
    clockid_t clock = ctx->punctual ? CLOCK_MONOTONIC : CLOCK_MONOTONIC_COARSE;
    if (ctx->deadline > 0 && read_clock(clock) > ctx->deadline)
        return hw_fail(ctx, HW_ERR_DEADLINE, "deadline_exceeded",
                       "The work did not finish in the time allowed. Ask for less, choose a "
                       "faster method, or have the operator raise --timeout.");
    return HW_OK;
}
