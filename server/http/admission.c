/* All that can be decided from the request line and the headers, before any body is read. */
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

typedef struct header_scan {
    hw_exchange *exchange;
    const char *length, *transfer, *encoding;
    bool conflicting;
    hw_status status;
} header_scan;

static hw_status keep(hw_context *ctx, char **kept, const char *value) {
    hw_buffer joined = {.ctx = ctx};
    hw_buffer_format(&joined, "%s,%s%c", *kept ? *kept : "", value, '\0');
    hw_free(*kept);
    *kept = joined.data;
    return joined.failed ? HW_ERR_MEMORY : HW_OK;
}

/* The length of a list's first element. A comma inside a quoted string does not end it. */
static size_t element_length(const char *list) {
    size_t length = 0;
    for (bool quoted = false; list[length] && (quoted || list[length] != ','); length++) {
        if (list[length] == '"')
            quoted = !quoted;
        else if (quoted && list[length] == '\\' && list[length + 1])
            length++;
    }
    return length;
}

/* RFC 7240: a list of names, each of which may have a value and parameters. */
static bool names_preference(const char *list, const char *wanted) {
    for (; *list; list += element_length(list)) {
        list += strspn(list, ", \t");
        size_t length = strcspn(list, ",;= \t");
        if (length == strlen(wanted) && strncasecmp(list, wanted, length) == 0)
            return true;
    }
    return false;
}

static enum MHD_Result scan_header(void *state, enum MHD_ValueKind kind, const char *name,
                                   const char *value) {
    (void)kind;
    header_scan *scan = state;
    hw_request *request = &scan->exchange->request;
    if (strcasecmp(name, "Content-Length") == 0) {
        scan->conflicting |= scan->length && strcmp(scan->length, value) != 0;
        scan->length = value;
    } else if (strcasecmp(name, "Transfer-Encoding") == 0) {
        scan->conflicting |= scan->transfer || strcasecmp(value, "chunked") != 0;
        scan->transfer = value;
    } else if (strcasecmp(name, "Content-Encoding") == 0) {
        scan->encoding = value;
    } else if (strcasecmp(name, "Content-Type") == 0) {
        request->declared_json = strcasestr(value, "json") != NULL;
        request->declared_csv = strcasestr(value, "csv") != NULL;
    } else if (strcasecmp(name, "If-Match") == 0) {
        scan->status = keep(&scan->exchange->http->ctx, &request->if_match, value);
    } else if (strcasecmp(name, "If-None-Match") == 0) {
        scan->status = keep(&scan->exchange->http->ctx, &request->if_none_match, value);
    } else if (strcasecmp(name, "X-Timing") == 0) {
        request->wants_timing = true;
    } else if (strcasecmp(name, "Prefer") == 0) {
        request->prefers_async |= names_preference(value, "respond-async");
    }
    return scan->status == HW_OK ? MHD_YES : MHD_NO;
}

static enum MHD_Result scan_parameter(void *state, enum MHD_ValueKind kind, const char *name,
                                      const char *value) {
    (void)kind;
    header_scan *scan = state;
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

static hw_status check_body(hw_context *ctx, hw_exchange *exchange, const header_scan *scan) {
    const char *encoding = scan->encoding ? scan->encoding : "";
    exchange->request.gzip =
        strcasecmp(encoding, "gzip") == 0 || strcasecmp(encoding, "x-gzip") == 0;
    if (*encoding && !exchange->request.gzip && strcasecmp(encoding, "identity") != 0)
        return hw_fail(ctx, HW_ERR_UNSUPPORTED, "unsupported_encoding",
                       "Content-Encoding \"%.40s\" is not read. Send the body plain or as gzip.",
                       encoding);
    return hw_admit_length(exchange, scan->length ? strtoull(scan->length, NULL, 10) : 0);
}

static hw_status check_route(hw_context *ctx, hw_exchange *exchange, const hw_segments *segments,
                             header_scan *scan) {
    hw_request *request = &exchange->request;
    const hw_route *route = request->route;
    const hw_service *service = request->service;
    HW_TRY(hw_router_decode(ctx, exchange, segments));
    /* Links and probes often carry a query of their own. */
    if (route->access != HW_ACCESS_OPEN)
        MHD_get_connection_values(exchange->connection, MHD_GET_ARGUMENT_KIND, scan_parameter,
                                  scan);
    HW_TRY(scan->status);
    HW_TRY(check_body(ctx, exchange, scan));
    if (route->need != HW_NEEDS_NOTHING && service->phase == HW_STARTING &&
        exchange->began - service->started > brief_startup)
        return hw_fail(
            ctx, HW_ERR_UNAVAILABLE, "not_ready",
            "The daemon is still loading its graphs. Try again when /readyz answers 200.");
    return route->lane == HW_LANE_LOOP ? HW_OK : hw_pool_admit(ctx, service->pool, route->lane);
}

static hw_status admit(hw_context *ctx, hw_exchange *exchange, const char *url, unsigned *status) {
    hw_segments segments = hw_router_find(exchange, url);
    header_scan scan = {.exchange = exchange};
    MHD_get_connection_values(exchange->connection, MHD_HEADER_KIND, scan_header, &scan);
    HW_TRY(scan.status);
    exchange->must_close = scan.conflicting || (scan.length && scan.transfer);
    if (exchange->must_close)
        return hw_fail(ctx, HW_ERR_INVALID, "invalid_request",
                       "It is unclear where the body ends. Send one Content-Length, or "
                       "Transfer-Encoding: chunked alone; gzip goes in Content-Encoding.");
    const hw_route *route = exchange->request.route;
    HW_TRY(hw_guard_check(ctx, exchange, route ? route->access : HW_ACCESS_OPEN, status));
    if (route)
        return check_route(ctx, exchange, &segments, &scan);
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
