/* What a request's headers say about its body and about the reply that it wants. */
#include <string.h>

#include "http/exchange.h"

typedef struct framing {
    const char *length, *transfer;
    bool conflicting;
} framing;

static enum MHD_Result scan_framing(void *state, enum MHD_ValueKind kind, const char *name,
                                    const char *value) {
    (void)kind;
    framing *seen = state;
    if (strcasecmp(name, "Content-Length") == 0) {
        seen->conflicting |= seen->length && strcmp(seen->length, value) != 0;
        seen->length = value;
    } else if (strcasecmp(name, "Transfer-Encoding") == 0) {
        seen->conflicting |= seen->transfer || strcasecmp(value, "chunked") != 0;
        seen->transfer = value;
    }
    return MHD_YES;
}

hw_status hw_headers_check_framing(hw_context *ctx, hw_exchange *exchange) {
    framing seen = {0};
    MHD_get_connection_values(exchange->connection, MHD_HEADER_KIND, scan_framing, &seen);
    if (!seen.conflicting && !(seen.length && seen.transfer))
        return HW_OK;
    exchange->must_close = true;
    return hw_fail(ctx, HW_ERR_INVALID, "invalid_request",
                   "It is unclear where the body ends. Send one Content-Length, or "
                   "Transfer-Encoding: chunked alone; gzip goes in Content-Encoding.");
}

/* A header that comes twice is one list. */
static hw_status append_to_list(hw_context *ctx, char **list, const char *value) {
    hw_buffer joined = {.ctx = ctx};
    hw_buffer_format(&joined, "%s,%s%c", *list ? *list : "", value, '\0');
    hw_free(*list);
    *list = joined.data;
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

static hw_status read_encoding(hw_context *ctx, hw_request *request, const char *encoding) {
    if (strcasecmp(encoding, "gzip") == 0 || strcasecmp(encoding, "x-gzip") == 0)
        request->gzip = true;
    else if (*encoding && strcasecmp(encoding, "identity") != 0)
        return hw_fail(ctx, HW_ERR_UNSUPPORTED, "unsupported_encoding",
                       "Content-Encoding \"%.40s\" is not read. Send the body plain or as gzip.",
                       encoding);
    return HW_OK;
}

static hw_status read_header(hw_context *ctx, hw_request *request, const char *name,
                             const char *value) {
    /* RFC 9110, 14.5: part of a file must not be taken for the whole. */
    if (strcasecmp(name, "Content-Range") == 0 && request->route->intake != HW_BODY_NONE)
        return hw_fail(ctx, HW_ERR_INVALID, "invalid_request",
                       "An upload cannot be resumed or sent in parts. Send the whole body, with no "
                       "Content-Range (in curl, no -C).");
    if (strcasecmp(name, "Content-Encoding") == 0)
        return read_encoding(ctx, request, value);
    if (strcasecmp(name, "If-Match") == 0)
        return append_to_list(ctx, &request->if_match, value);
    if (strcasecmp(name, "If-None-Match") == 0)
        return append_to_list(ctx, &request->if_none_match, value);
    if (strcasecmp(name, "Content-Type") == 0) {
        request->declared_json = strcasestr(value, "json") != NULL;
        request->declared_csv = strcasestr(value, "csv") != NULL;
    } else if (strcasecmp(name, "X-Timing") == 0) {
        request->wants_timing = true;
    } else if (strcasecmp(name, "Prefer") == 0) {
        request->prefers_async |= names_preference(value, "respond-async");
    }
    return HW_OK;
}

typedef struct header_scan {
    hw_context *ctx;
    hw_request *request;
    hw_status status;
} header_scan;

static enum MHD_Result scan_header(void *state, enum MHD_ValueKind kind, const char *name,
                                   const char *value) {
    (void)kind;
    header_scan *scan = state;
    scan->status = read_header(scan->ctx, scan->request, name, value);
    return scan->status == HW_OK ? MHD_YES : MHD_NO;
}

hw_status hw_headers_read(hw_context *ctx, hw_exchange *exchange) {
    header_scan scan = {ctx, &exchange->request, HW_OK};
    MHD_get_connection_values(exchange->connection, MHD_HEADER_KIND, scan_header, &scan);
    return scan.status;
}
