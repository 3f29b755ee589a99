/* A handler runs on the loop if it is trivial, otherwise in its route's lane. A graph that is not
 * resident is first loaded in the read lane, so that no worker waits on the store. */
#include <assert.h>
#include <string.h>

#include "http/exchange.h"

enum {
    /* A fraction of a second's work. HEAD gives the length of a reply up to about this long. */
    MOST_MEASURED_BYTES = 16 << 20
};

static void keep_outcome(hw_context *ctx, hw_exchange *exchange, hw_status status) {
    exchange->outcome = status;
    if (status != HW_OK)
        exchange->error = ctx->error;
}

hw_status hw_dispatch_call(hw_context *ctx, hw_request *request, hw_handler *handle) {
    request->reply.body.ctx = ctx;
    HW_TRY(hw_check(ctx));
    HW_TRY(handle(ctx, request));
    return request->reply.body.failed ? HW_ERR_MEMORY : HW_OK;
}

static hw_status start_clock(hw_context *ctx, const hw_request *request) {
    double now = hw_clock(), timeout = request->service->config->timeout;
    ctx->deadline = now + timeout;
    if (now - request->queued_at <= timeout + 1)
        return HW_OK;
    return hw_fail(ctx, HW_ERR_UNAVAILABLE, "overloaded",
                   "The request waited too long for a worker. Try again in a moment.");
}

static void run_handler(hw_context *ctx, void *state) {
    hw_exchange *exchange = state;
    hw_request *request = &exchange->request;
    ctx->cancel = &request->cancel;
    hw_status status = request->route->lane == HW_LANE_COMPUTE ? start_clock(ctx, request) : HW_OK;
    if (status == HW_OK)
        status = hw_confine_job(ctx, request);
    if (status == HW_OK)
        status = hw_dispatch_call(ctx, request, request->route->handle);
    hw_turn_end(&request->turn);
    keep_outcome(ctx, exchange, status);
    if (request->after_handler)
        request->after_handler(ctx, request, status);
    /* If this is the last use of a replaced graph, freeing it is no work for the loop. */
    if (!request->proceed && !request->reply.more) {
        hw_entry_release(request->entry);
        request->entry = NULL;
    }
}

static void run_more(hw_context *ctx, void *state) {
    hw_exchange *exchange = state;
    ctx->cancel = &exchange->request.cancel;
    keep_outcome(ctx, exchange,
                 hw_dispatch_call(ctx, &exchange->request, exchange->request.reply.more));
}

static void run_load(hw_context *ctx, void *state) {
    hw_exchange *exchange = state;
    hw_request *request = &exchange->request;
    ctx->cancel = &request->cancel;
    hw_status status = hw_check(ctx);
    if (status == HW_OK)
        status = hw_catalog_acquire(ctx, request->service->catalog, request->name, &request->entry);
    keep_outcome(ctx, exchange, status);
}

static void submit(hw_exchange *exchange, hw_lane lane, void (*run)(hw_context *, void *),
                   void (*done)(void *)) {
    assert(lane != HW_LANE_LOOP);
    exchange->busy = true;
    exchange->request.queued_at = hw_clock();
    exchange->task = (hw_task){.run = run, .done = done, .state = exchange};
    hw_pool_submit(exchange->http->service->pool, lane, &exchange->task);
}

static void finish(hw_request *request, const hw_error *error) {
    hw_exchange *exchange = (hw_exchange *)request;
    if (error) {
        exchange->outcome = error->status;
        exchange->error = *error;
    }
    hw_exchange_take_back(exchange);
}

/* Whether to make the next piece of a long reply only to count it. reply.c says why. */
static bool must_measure(const hw_exchange *exchange) {
    const hw_reply *reply = &exchange->request.reply;
    return exchange->outcome == HW_OK && reply->more && !reply->cursor.done &&
           strcmp(exchange->method, "HEAD") == 0 && exchange->measured < MOST_MEASURED_BYTES;
}

static void after_handler(void *state) {
    hw_exchange *exchange = state;
    hw_request *request = &exchange->request;
    request->finish = finish;
    if (request->proceed) {
        request->proceed(request);
    } else if (must_measure(exchange)) {
        exchange->measured += request->reply.body.length;
        request->reply.body.length = 0;
        hw_dispatch_more(exchange);
    } else {
        hw_exchange_take_back(exchange);
    }
}

static void after_load(void *state) {
    hw_exchange *exchange = state;
    if (exchange->outcome == HW_OK)
        submit(exchange, exchange->request.route->lane, run_handler, after_handler);
    else
        hw_exchange_take_back(exchange);
}

static hw_status dispatch(hw_context *ctx, hw_exchange *exchange) {
    hw_request *request = &exchange->request;
    const hw_route *route = request->route;
    hw_service *service = request->service;
    /* The read lane is held until start-up is over. */
    bool early = route->need != HW_NEEDS_NOTHING && service->phase == HW_STARTING;
    if (route->lane == HW_LANE_LOOP && !early)
        return hw_dispatch_call(ctx, request, route->handle);
    if (route->need == HW_NEEDS_GRAPH && !early)
        HW_TRY(hw_catalog_peek(ctx, service->catalog, request->name, &request->entry));
    bool must_load = route->need == HW_NEEDS_GRAPH && !request->entry;
    if (route->brief && request->entry && hw_shortcut_try(exchange))
        return HW_OK;
    hw_lane lane = must_load || route->lane == HW_LANE_LOOP ? HW_LANE_READ : route->lane;
    HW_TRY(hw_pool_admit(ctx, service->pool, lane));
    submit(exchange, lane, must_load ? run_load : run_handler,
           must_load ? after_load : after_handler);
    return HW_OK;
}

void hw_dispatch(hw_exchange *exchange) {
    hw_context *ctx = &exchange->http->ctx;
    if (dispatch(ctx, exchange) != HW_OK)
        hw_exchange_fail(exchange, &ctx->error, 0);
    hw_scratch_release(ctx, (hw_mark){0});
}

void hw_dispatch_more(hw_exchange *exchange) {
    submit(exchange, HW_LANE_READ, run_more, after_handler);
}
