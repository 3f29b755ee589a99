/* All that can be decided from the request line and the headers, before any body is read. */
#include <assert.h>
#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "http/exchange.h"

/* Requests wait for a start-up that has taken less than this many seconds. */
static const double brief_startup = 5;

static const char *const methods[] = {"GET",   "HEAD",   "POST",    "PUT",
                                      "PATCH", "DELETE", "OPTIONS", NULL};

static void choose_id(hw_exchange *exchange) {
    const char *given = hw_header(exchange, "X-Request-Id");
    size_t length = 0;
    while (given && given[length] &&
           (isalnum((unsigned char)given[length]) || strchr("._:-", given[length])))
        length++;
    if (length && length < sizeof exchange->id && !given[length])
        memcpy(exchange->id, given, length);
    else
        snprintf(exchange->id, sizeof exchange->id, "%016" PRIx64, exchange->http->next_id++);
}

typedef struct query_scan {
    hw_exchange *exchange;
    hw_status status;
} query_scan;

static enum MHD_Result scan_parameter(void *state, enum MHD_ValueKind kind, const char *name,
                                      const char *value) {
    (void)kind;
    query_scan *scan = state;
    hw_request *request = &scan->exchange->request;
    if (*name)
        scan->status = hw_parameters_add(&scan->exchange->http->ctx, &request->parameters,
                                         request->route->parameters, hw_text_of(name),
                                         hw_text_of(value ? value : ""));
    return scan->status == HW_OK ? MHD_YES : MHD_NO;
}

hw_status hw_admit_length(const hw_exchange *exchange, uint64_t length) {
    const hw_config *config = exchange->http->service->config;
    bool upload = exchange->request.route && exchange->request.route->intake == HW_BODY_STREAM;
    uint64_t most = upload ? config->max_upload : config->max_request;
    if (length <= most)
        return HW_OK;
    return hw_fail(&exchange->http->ctx, HW_ERR_TOO_LARGE, "body_too_large",
                   "The body is over the limit of %" PRIu64 " bytes. Send less, or have the "
                   "operator raise --max-%s.",
                   most, upload ? "upload" : "request");
}

static hw_status read_query(hw_exchange *exchange) {
    query_scan scan = {exchange, HW_OK};
    MHD_get_connection_values(exchange->connection, MHD_GET_ARGUMENT_KIND, scan_parameter, &scan);
    return scan.status;
}

static hw_status check_route(hw_context *ctx, hw_exchange *exchange, const hw_segments *segments,
                             unsigned *status) {
    const hw_route *route = exchange->request.route;
    const hw_service *service = exchange->request.service;
    assert(route->access != HW_ACCESS_OPEN || route->intake == HW_BODY_NONE);
    HW_TRY(hw_router_decode(ctx, exchange, segments));
    /* Links and probes often carry a query of their own. */
    if (route->access != HW_ACCESS_OPEN)
        HW_TRY(read_query(exchange));
    HW_TRY(hw_headers_read(ctx, exchange));
    const char *length = hw_header(exchange, "Content-Length");
    HW_TRY(hw_admit_length(exchange, length ? strtoull(length, NULL, 10) : 0));
    HW_TRY(hw_confine_request(ctx, &exchange->request, status));
    if (route->need != HW_NEEDS_NOTHING && service->phase == HW_STARTING &&
        exchange->began - service->started > brief_startup)
        return hw_fail(
            ctx, HW_ERR_UNAVAILABLE, "not_ready",
            "The daemon is still loading its graphs. Try again when /readyz answers 200.");
    return route->lane == HW_LANE_LOOP ? HW_OK : hw_pool_admit(ctx, service->pool, route->lane);
}

static hw_status admit(hw_context *ctx, hw_exchange *exchange, const char *url, unsigned *status) {
    hw_segments segments = hw_router_find(exchange, url);
    HW_TRY(hw_headers_check_framing(ctx, exchange));
    const hw_route *route = exchange->request.route;
    HW_TRY(hw_guard_check(ctx, exchange, route ? route->access : HW_ACCESS_OPEN, status));
    if (route)
        return check_route(ctx, exchange, &segments, status);
    if (!exchange->allow[0])
        return hw_fail(ctx, HW_ERR_NOT_FOUND, "not_found",
                       "There is no such route. /openapi.yaml lists them all.");
    if (strcmp(exchange->method, "OPTIONS") == 0) {
        exchange->request.reply.status = MHD_HTTP_NO_CONTENT;
        return HW_OK;
    }
    *status = MHD_HTTP_METHOD_NOT_ALLOWED;
    return hw_fail(ctx, HW_ERR_INVALID, "method_not_allowed", "This path takes %s.",
                   exchange->allow);
}

void hw_admit(hw_exchange *exchange, const char *url, const char *method) {
    hw_context *ctx = &exchange->http->ctx;
    int known = hw_text_choice(hw_text_of(method), methods);
    exchange->method = known < 0 ? "other" : methods[known];
    choose_id(exchange);
    unsigned status = 0;
    if (admit(ctx, exchange, url, &status) != HW_OK)
        hw_exchange_fail(exchange, &ctx->error, status);
}
