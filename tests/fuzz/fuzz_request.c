/* Request bodies and query strings, through the real handlers. The first byte picks the route, and
 * the rest of the first line is the query. */
#include "../support/service.h"
#include "api/active.h"
#include "support.h"

static test_service bench;

static void upload(void) {
    hw_buffer reply;
    hw_text graph = hw_text_of("a b .1\nb c .3\nc d .6\nd a .2\nd b .4\nd 1 .5\n2 1 1\n");
    fuzz_require(service_call(&bench, "PUT", "", NULL, graph, &reply) == HW_OK);
    hw_free(reply.data);
}

/* Whatever the quick reading of `active` accepts, jansson must read as the same ids. */
static void compare_readings(hw_context *ctx, hw_text text) {
    hw_query quick = {0}, full = {0};
    hw_text array;
    json_t *whole, *rest;
    hw_warnings warnings = {0};
    if (hw_active_stream(ctx, text, &array, &quick) != HW_OK || !quick.active ||
        hw_body_parse_without(ctx, text, array, &rest) != HW_OK)
        return;
    fuzz_require(hw_body_parse(ctx, text, &whole) == HW_OK);
    fuzz_require(hw_active_read(ctx, &(hw_fields){0}, json_object_get(whole, "active"), &full,
                                &warnings) == HW_OK);
    fuzz_require(quick.active_count == full.active_count);
    for (size_t i = 0; i < quick.active_count; i++)
        fuzz_require(hw_text_compare(quick.active[i].id, full.active[i].id) == 0);
}

void fuzz_one(hw_context *ctx, hw_text input) {
    static const char *const paths[] = {"/detect", "/detect/batch", "/simulate", "/edges"};
    if (!bench.service.catalog) {
        service_open(&bench, 256 << 20);
        upload();
    }
    char query[256];
    const char *body = input.length ? memchr(input.data + 1, '\n', input.length - 1) : NULL;
    if (!body)
        return;
    body++;
    snprintf(query, sizeof query, "%.*s", (int)(body - input.data - 2), input.data + 1);
    hw_text text = {body, input.length - (size_t)(body - input.data)};
    compare_readings(ctx, text);

    size_t route = (unsigned char)input.data[0] % 4;
    hw_buffer reply;
    bench.ctx.deadline = hw_clock() + 0.05;
    hw_status status =
        service_call(&bench, route == 3 ? "PATCH" : "POST", paths[route], query, text, &reply);
    bench.ctx.deadline = 0;
    json_t *parsed;
    if (status != HW_ERR_DEADLINE && fuzz_passed(&bench.ctx, status))
        fuzz_require(hw_body_parse(ctx, (hw_text){reply.data, reply.length}, &parsed) == HW_OK ||
                     memmem(reply.data, reply.length, "\\u0000", 6));
    hw_free(reply.data);
    if (route == 3 && status == HW_OK)
        upload();
}
