/* From a request's target to its route. The path is split before it is decoded, so that an id may
 * hold a slash as %2F, and no escape can make one name pass for another. */
#include <assert.h>
#include <string.h>

#include "api/routes.h"
#include "http/exchange.h"

static bool path_matches(const char *pattern, const char *path, hw_segments *segments) {
    *segments = (hw_segments){0};
    while (*pattern) {
        if (*pattern == '{') {
            hw_text segment = {path, strcspn(path, "/")};
            if (!segment.length)
                return false;
            assert(!segments->item.length);
            if (segments->name.length)
                segments->item = segment;
            else
                segments->name = segment;
            path += segment.length;
            pattern = strchr(pattern, '}') + 1;
        } else if (*pattern++ != *path++) {
            return false;
        }
    }
    return !*path;
}

static void list_methods(hw_exchange *exchange, const char *path) {
    size_t length = 0;
    for (const hw_route *route = hw_routes; route->path; route++) {
        hw_segments unused;
        if (!path_matches(route->path, path, &unused) || strstr(exchange->allow, route->method))
            continue;
        const char *separator = length ? ", " : "";
        const char *head = strcmp(route->method, "GET") == 0 ? ", HEAD" : "";
        length += (size_t)snprintf(exchange->allow + length, sizeof exchange->allow - length,
                                   "%s%s%s", separator, route->method, head);
        assert(length < sizeof exchange->allow);
    }
}

/* A target may be a whole URL, whose host then counts and not the header's (RFC 9112, 3.2.2). */
static const char *split_target(hw_exchange *exchange, const char *target) {
    if (strncasecmp(target, "http://", 7) != 0 && strncasecmp(target, "https://", 8) != 0) {
        const char *header = hw_header(exchange, "Host");
        exchange->host = header ? hw_text_of(header) : (hw_text){0};
        return target;
    }
    const char *host = strstr(target, "://") + 3;
    exchange->host = (hw_text){host, strcspn(host, "/")};
    const char *path = host + exchange->host.length;
    return *path ? path : "/";
}

hw_segments hw_router_find(hw_exchange *exchange, const char *target) {
    const char *path = split_target(exchange, target);
    const char *method = strcmp(exchange->method, "HEAD") == 0 ? "GET" : exchange->method;
    for (const hw_route *route = hw_routes; route->path; route++) {
        hw_segments segments;
        if (strcmp(route->method, method) == 0 && path_matches(route->path, path, &segments)) {
            exchange->request.route = route;
            return segments;
        }
    }
    list_methods(exchange, path);
    return (hw_segments){0};
}

hw_status hw_router_decode(hw_context *ctx, hw_exchange *exchange, const hw_segments *segments) {
    hw_request *request = &exchange->request;
    if (segments->name.length) {
        hw_url_decode(segments->name, request->name, sizeof request->name);
        HW_TRY(hw_name_check(ctx, request->name));
    }
    if (!segments->item.length)
        return HW_OK;
    size_t most = segments->item.length < HW_MAX_ID_BYTES ? segments->item.length : HW_MAX_ID_BYTES;
    exchange->item = hw_alloc(ctx, most + 1, 1);
    if (!exchange->item)
        return HW_ERR_MEMORY;
    if (!hw_url_decode(segments->item, exchange->item, most + 1))
        return hw_fail_field(ctx, HW_ERR_INVALID, "invalid_parameter", "id",
                             "An id in a path has up to %d bytes, and none of them is NUL.",
                             HW_MAX_ID_BYTES);
    request->item = hw_text_of(exchange->item);
    return HW_OK;
}
