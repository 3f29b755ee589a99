/* A handler runs on the loop if it is trivial, otherwise in its route's lane. A graph that is not
 * resident is first loaded in the read lane, so that no worker waits on the store. */
#include <assert.h>
#include <string.h>

#include "http/exchange.h"

enum {
    /* A fraction of a second's work. HEAD gives the length of a reply up to about this long. */
    MOST_MEASURED_BYTES = 16 << 20,
    MOST_TRIED_BYTES = 32 << 10, /* a few thousand sharers, which are rarely done in time */
    /* Each body passed over raises the limit by one part in this many, so that some nine
     * requests (64 ln 8/7) go by between one failed try and the next of that length. */
    EASING_PARTS = 64
};
/* The longest that another client may have to wait for the loop. */
static const double try_seconds = 0.0005;
/* Two clients that ask within this many seconds may be at it together, which is work for the pool.
 */
static const double idle_seconds = 0.005;

static void keep_outcome(hw_context *ctx, hw_exchange *exchange, hw_status status) {
    exchange->outcome = status;
    if (status != HW_OK)
        exchange->error = ctx->error;
}

static hw_status call_handler(hw_context *ctx, hw_request *request, hw_handler *handle) {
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
        status = call_handler(ctx, request, request->route->handle);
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
                 call_handler(ctx, &exchange->request, exchange->request.reply.more));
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

static bool is_alone(const hw_exchange *exchange, double now) {
    hw_shortcut *past = &exchange->http->shortcut;
    bool alone = exchange->http->exchanges == 1 &&
                 (past->socket == exchange->client->socket || now - past->asked > idle_seconds);
    past->socket = exchange->client->socket;
    past->asked = now;
    return alone;
}

/* A failed try is time lost, so bodies nearly as long as one that failed (7/8 of it or more) are
 * left to the workers for a while. */
static bool is_small(hw_shortcut *past, size_t bytes) {
    if (bytes + past->caution <= MOST_TRIED_BYTES)
        return true;
    size_t eased = (MOST_TRIED_BYTES - past->caution) / EASING_PARTS + 1;
    past->caution -= eased < past->caution ? eased : past->caution;
    return false;
}

/* Waking a worker and being woken by it take longer than most detections. So a daemon with nothing
 * else to do first tries a small one on the loop, and gives up if it is not done in a moment.
 * Without this, a small request of tests/bench/speed.py takes a fifth to a third longer.
 *
 * Gives whether it answered. If not, a worker starts afresh and meets any error for itself. */
static bool try_on_loop(hw_exchange *exchange) {
    hw_http *http = exchange->http;
    hw_request *request = &exchange->request;
    hw_context *ctx = &http->budgeted;
    double now = request->queued_at = hw_clock();
    if (!is_alone(exchange, now) || !is_small(&http->shortcut, request->body.length))
        return false;
    ctx->punctual = true;
    ctx->deadline = now + try_seconds;
    hw_status status = call_handler(ctx, request, request->route->handle);
    ctx->deadline = 0;
    hw_scratch_release(ctx, (hw_mark){0});
    if (status == HW_OK) {
        hw_entry_release(request->entry);
        request->entry = NULL;
        return true;
    }
    if (status == HW_ERR_DEADLINE)
        http->shortcut.caution = MOST_TRIED_BYTES - request->body.length * 7 / 8;
    hw_free(request->reply.body.data);
    request->reply = (hw_reply){0};
    return false;
}

static hw_status dispatch(hw_context *ctx, hw_exchange *exchange) {
    hw_request *request = &exchange->request;
    const hw_route *route = request->route;
    hw_service *service = request->service;
    /* The read lane is held until start-up is over. */
    bool early = route->need != HW_NEEDS_NOTHING && service->phase == HW_STARTING;
    if (route->lane == HW_LANE_LOOP && !early)
        return call_handler(ctx, request, route->handle);
    if (route->need == HW_NEEDS_GRAPH && !early)
        HW_TRY(hw_catalog_peek(ctx, service->catalog, request->name, &request->entry));
    bool must_load = route->need == HW_NEEDS_GRAPH && !request->entry;
    if (route->brief && request->entry && try_on_loop(exchange))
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
