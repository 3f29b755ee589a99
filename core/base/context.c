/* What a context carries besides memory: its error, warnings, cancelling and deadline. The deadline
 * is read from the clock by the work itself, so no timer has to be set for it. */
#include "headwater/context.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

void hw_warn(hw_warnings *warnings, const char *code, const char *format, ...) {
    for (uint32_t i = 0; i < warnings->count; i++)
        if (strcmp(warnings->items[i].code, code) == 0)
            return;
    if (warnings->count == HW_MAX_WARNINGS)
        return;
    hw_warning *warning = &warnings->items[warnings->count++];
    snprintf(warning->code, sizeof warning->code, "%s", code);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(warning->message, sizeof warning->message, format, arguments);
    va_end(arguments);
}

void hw_error_set(hw_context *ctx, hw_status status, const char *code, const char *field,
                  uint64_t line, const char *format, ...) {
    hw_error *error = &ctx->error;
    error->status = status;
    error->code = code;
    error->line = line;
    snprintf(error->field, sizeof error->field, "%s", field);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->detail, sizeof error->detail, format, arguments);
    va_end(arguments);
    /* Many show a person only the detail, so that names the line too. */
    char mention[32];
    size_t used = strlen(error->detail);
    if (line && snprintf(mention, sizeof mention, "line %" PRIu64, line) > 0 &&
        !strcasestr(error->detail, mention))
        snprintf(error->detail + used, sizeof error->detail - used, " See %s.", mention);
}

void hw_warn_all(hw_warnings *warnings, const hw_warnings *more) {
    for (uint32_t i = 0; more && i < more->count; i++)
        hw_warn(warnings, more->items[i].code, "%s", more->items[i].message);
}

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
