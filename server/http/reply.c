#include <assert.h>
#include <inttypes.h>
#include <string.h>

#include "http/exchange.h"

enum {
    MOST_HEADERS = 24,
    PIECE_BYTES = 64 << 10
};

/* How long a client that was cut off may go on sending before it reads why. */
static const double linger_seconds = 10;

static const char content_policy[] =
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'";

typedef struct headers {
    size_t count;
    const char *names[MOST_HEADERS], *values[MOST_HEADERS];
    char tag[24];
} headers;

static void add(headers *list, const char *name, const char *value) {
    assert(list->count < MOST_HEADERS);
    if (value && *value) {
        list->names[list->count] = name;
        list->values[list->count++] = value;
    }
}

static void add_cors(headers *list, const hw_exchange *exchange) {
    if (exchange->http->service->config->cors_origins.count)
        add(list, "Vary", "Origin");
    if (!exchange->origin)
        return;
    add(list, "Access-Control-Allow-Origin", exchange->origin);
    if (strcmp(exchange->method, "OPTIONS") != 0) {
        add(list, "Access-Control-Expose-Headers",
            "ETag, Location, Preference-Applied, Retry-After, Server-Timing, X-Request-Id");
        return;
    }
    add(list, "Access-Control-Allow-Methods", exchange->allow);
    add(list, "Access-Control-Allow-Headers",
        "Authorization, Content-Encoding, Content-Type, If-Match, If-None-Match, Prefer, "
        "X-Request-Id, X-Timing");
    add(list, "Access-Control-Max-Age", "600");
}

static bool has_body(const hw_reply *reply) {
    return reply->status != MHD_HTTP_NO_CONTENT && reply->status != MHD_HTTP_NOT_MODIFIED;
}

static void list_headers(headers *list, const hw_exchange *exchange, const hw_reply *reply) {
    list->count = 0;
    if (has_body(reply))
        add(list, "Content-Type", reply->type ? reply->type : "application/json");
    add(list, "X-Request-Id", exchange->id);
    add(list, "X-Content-Type-Options", "nosniff");
    if (reply->version) {
        snprintf(list->tag, sizeof list->tag, "\"%" PRIu64 "\"", reply->version);
        add(list, "ETag", list->tag);
    }
    if (reply->version || reply->fixed.data)
        add(list, "Cache-Control", "no-cache");
    if (reply->fixed.data) {
        add(list, "Content-Security-Policy", content_policy);
        add(list, "Referrer-Policy", "no-referrer");
    }
    add(list, "Location", reply->location);
    if (reply->status == MHD_HTTP_ACCEPTED && exchange->request.prefers_async)
        add(list, "Preference-Applied", "respond-async");
    add(list, "Server-Timing", reply->timing);
    add(list, "Allow", exchange->allow);
    if (reply->status == MHD_HTTP_SERVICE_UNAVAILABLE)
        add(list, "Retry-After", "1");
    if (reply->status == MHD_HTTP_UNAUTHORIZED)
        add(list, "WWW-Authenticate", "Bearer");
    if (exchange->must_close || exchange->http->service->phase == HW_DRAINING)
        add(list, "Connection", "close");
    add_cors(list, exchange);
}

static ssize_t read_piece(void *state, uint64_t position, char *into, size_t capacity) {
    (void)position;
    hw_exchange *exchange = state;
    hw_reply *reply = &exchange->request.reply;
    if (exchange->busy)
        return 0;
    if (exchange->outcome != HW_OK)
        return MHD_CONTENT_READER_END_WITH_ERROR;
    size_t length = reply->body.length - exchange->piece_sent;
    if (length) {
        length = length < capacity ? length : capacity;
        memcpy(into, reply->body.data + exchange->piece_sent, length);
        exchange->piece_sent += length;
        exchange->sent += length;
        return (ssize_t)length;
    }
    if (reply->cursor.done)
        return MHD_CONTENT_READER_END_OF_STREAM;
    reply->body.length = exchange->piece_sent = 0;
    hw_dispatch_more(exchange);
    hw_exchange_suspend(exchange);
    return 0;
}

/* libmicrohttpd 0.9.75 ends a chunked reply with an empty chunk even for HEAD, and the client takes
 * that for the start of the next reply. So HEAD is never chunked: it has the length that dispatch.c
 * measured or, if the reply was too long to measure, none, and the connection closes. */
static struct MHD_Response *create_long_head(hw_exchange *exchange, const hw_reply *reply) {
    uint64_t length =
        reply->cursor.done ? exchange->measured + reply->body.length : MHD_SIZE_UNKNOWN;
    struct MHD_Response *response =
        MHD_create_response_from_callback(length, PIECE_BYTES, read_piece, exchange, NULL);
    if (response && !reply->cursor.done)
        MHD_set_response_options(response, MHD_RF_HTTP_VERSION_1_0_ONLY, MHD_RO_END);
    return response;
}

static struct MHD_Response *create_response(hw_exchange *exchange, hw_reply *reply) {
    if (reply->more && exchange->measured)
        return create_long_head(exchange, reply);
    if (reply->more && !reply->cursor.done)
        return MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, PIECE_BYTES, read_piece,
                                                 exchange, NULL);
    /* At a terminal, the prompt should not follow on the same line. */
    if (reply->body.length && reply->body.data[reply->body.length - 1] != '\n') {
        reply->body.ctx = &exchange->http->ctx;
        hw_buffer_append(&reply->body, "\n", 1);
    }
    hw_text body =
        reply->fixed.data ? reply->fixed : (hw_text){reply->body.data, reply->body.length};
    exchange->sent = body.length;
    return MHD_create_response_from_buffer(body.length, (void *)body.data, MHD_RESPMEM_PERSISTENT);
}

enum MHD_Result hw_reply_send(hw_exchange *exchange) {
    hw_reply *reply = hw_exchange_reply(exchange);
    if (!reply->status)
        reply->status = MHD_HTTP_OK;
    exchange->stage = HW_SENDING;
    exchange->client->reading = true; /* the watch in clients.c follows it from now on */
    exchange->client->acknowledged_at = hw_clock();
    struct MHD_Response *response = create_response(exchange, reply);
    if (!response)
        return MHD_NO;
    headers list;
    list_headers(&list, exchange, reply);
    enum MHD_Result result = MHD_YES;
    for (size_t i = 0; result == MHD_YES && i < list.count; i++)
        result = MHD_add_response_header(response, list.names[i], list.values[i]);
    if (result == MHD_YES)
        result = MHD_queue_response(exchange->connection, reply->status, response);
    MHD_destroy_response(response);
    return result;
}

void hw_reply_cut_off(hw_exchange *exchange) {
    const hw_reply *reply = &exchange->problem;
    assert(exchange->stage == HW_REFUSED && reply->status);
    exchange->must_close = true;
    headers list;
    list_headers(&list, exchange, reply);
    hw_buffer out = {.ctx = &exchange->http->ctx};
    hw_buffer_format(&out, "HTTP/1.1 %u %s\r\nContent-Length: %zu\r\n", reply->status,
                     MHD_get_reason_phrase_for(reply->status), reply->body.length + 1);
    for (size_t i = 0; i < list.count; i++)
        hw_buffer_format(&out, "%s: %s\r\n", list.names[i], list.values[i]);
    hw_buffer_format(&out, "\r\n%.*s\n", (int)reply->body.length, reply->body.data);
    if (!out.failed)
        send(exchange->client->socket, out.data, out.length, MSG_DONTWAIT | MSG_NOSIGNAL);
    hw_free(out.data);
    shutdown(exchange->client->socket, SHUT_WR);
    exchange->sent = reply->body.length + 1;
    exchange->stage = HW_CUT_OFF;
    exchange->client->deadline = hw_clock() + linger_seconds;
}
