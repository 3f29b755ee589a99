#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "headwater/context.h"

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
