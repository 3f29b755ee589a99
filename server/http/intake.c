/* Takes a request in. libmicrohttpd calls once with the headers, then with each piece of the body,
 * then with nothing until a reply is queued. */
#include <assert.h>
#include <math.h>

#include "http/exchange.h"

static void on_early_reply(void *state) {
    hw_exchange *exchange = state;
    exchange->replied_early = true;
    if (exchange->stage == HW_WORKING)
        exchange->stage = HW_ANSWERED;
    hw_exchange_resume(exchange);
}

/* On the handler's thread. The post reaches the loop before the end of the handler's task does. */
static void reply_early(hw_request *request, hw_reply early) {
    hw_exchange *exchange = (hw_exchange *)request;
    assert(request->route->lane == HW_LANE_WRITE && !exchange->on_early.done && !early.more);
    exchange->early = early;
    exchange->on_early = (hw_task){.done = on_early_reply, .state = exchange};
    hw_pool_post(request->service->pool, &exchange->on_early);
}

static void on_room(void *exchange) {
    if (((hw_exchange *)exchange)->stage == HW_RECEIVING)
        hw_exchange_resume(exchange);
}

/* A streamed body's handler starts now, and reads as the body arrives. */
static void open_stream(hw_exchange *exchange) {
    hw_context *ctx = &exchange->http->budgeted;
    exchange->on_room = (hw_task){.done = on_room, .state = exchange};
    exchange->pipe = hw_pipe_create(ctx, exchange->http->service->pool, &exchange->on_room);
    if (!exchange->pipe) {
        hw_exchange_fail(exchange, &ctx->error, 0);
        return;
    }
    exchange->request.stream = hw_pipe_source(exchange->pipe);
    hw_dispatch(exchange);
}

static enum MHD_Result begin(hw_http *http, struct MHD_Connection *connection, const char *url,
                             const char *method, void **state) {
    hw_client *client =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
    hw_exchange *exchange = client ? hw_alloc_zero(&http->ctx, 1, sizeof *exchange) : NULL;
    if (!exchange)
        return MHD_NO;
    *state = client->exchange = exchange;
    http->exchanges++;
    exchange->request.service = http->service;
    exchange->request.reply_early = reply_early;
    exchange->http = http;
    exchange->client = client;
    exchange->connection = connection;
    exchange->body.ctx = &http->budgeted;
    exchange->began = hw_clock();
    client->deadline = exchange->began + http->service->config->client_timeout;
    hw_admit(exchange, url, method);
    if (exchange->stage == HW_RECEIVING && exchange->request.route &&
        exchange->request.route->intake == HW_BODY_STREAM)
        open_stream(exchange);
    /* A client that asked before sending its body is spared sending it. */
    if (exchange->stage == HW_REFUSED && (exchange->must_close || hw_header(exchange, "Expect")))
        return hw_reply_send(exchange);
    return MHD_YES;
}

/* Any other body is thrown away as it comes, so a client with no key can spend no memory. */
static bool takes_body(const hw_exchange *exchange) {
    const hw_route *route = exchange->request.route;
    return route && route->intake != HW_BODY_NONE;
}

/* Returns how much was taken. */
static size_t receive(hw_exchange *exchange, const char *data, size_t length) {
    hw_http *http = exchange->http;
    if (hw_admit_length(exchange, exchange->received + length) != HW_OK) {
        hw_exchange_fail(exchange, &http->ctx.error, 0);
        return length;
    }
    size_t taken = length;
    if (exchange->pipe)
        taken = hw_pipe_write(exchange->pipe, data, length);
    else if (takes_body(exchange))
        hw_buffer_append(&exchange->body, data, length);
    exchange->received += taken;
    exchange->client->deadline = fmin(exchange->client->deadline + (double)taken / HW_SLOWEST_RATE,
                                      hw_clock() + http->service->config->client_timeout);
    if (exchange->body.failed)
        hw_exchange_fail(exchange, &http->budgeted.error, 0);
    if (taken < length)
        hw_exchange_suspend(exchange);
    return taken;
}

static void end_of_body(hw_exchange *exchange) {
    exchange->stage = HW_WORKING;
    if (exchange->pipe) {
        hw_pipe_end(exchange->pipe, true);
    } else if (exchange->request.route) {
        hw_buffer *body = &exchange->body;
        exchange->request.body = (hw_text){body->data ? body->data : "", body->length};
        hw_dispatch(exchange);
    }
    if (exchange->busy && !exchange->replied_early)
        hw_exchange_suspend(exchange);
}

enum MHD_Result hw_intake_serve(void *http, struct MHD_Connection *connection, const char *url,
                                const char *method, const char *version, const char *data,
                                size_t *length, void **state) {
    (void)version;
    hw_exchange *exchange = *state;
    if (!exchange)
        return begin(http, connection, url, method, state);
    if (exchange->suspended)
        return MHD_YES;
    if (exchange->stage == HW_CUT_OFF && (!*length || hw_clock() > exchange->client->deadline))
        return MHD_NO;
    if (*length) {
        size_t taken = exchange->stage == HW_RECEIVING ? receive(exchange, data, *length) : *length;
        *length -= taken;
        return MHD_YES;
    }
    if (exchange->stage == HW_RECEIVING)
        end_of_body(exchange);
    return exchange->suspended ? MHD_YES : hw_reply_send(exchange);
}
