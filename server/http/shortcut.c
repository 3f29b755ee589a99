/* Waking a worker and being woken by it take longer than most detections. So a daemon with nothing
 * else to do first tries a small one on the loop, and gives up if it is not done in a moment.
 * Without this, a small request of tests/bench/speed.py takes a fifth to a third longer. */
#include "http/exchange.h"

enum {
    MOST_BYTES = 32 << 10, /* a few thousand sharers, which are rarely done in time */
    /* Each body passed over raises the limit by one part in this many, so that some nine
     * requests (64 ln 8/7) go by between one failed try and the next of that length. */
    EASING_PARTS = 64
};
/* The longest that another client may have to wait for the loop. */
static const double try_seconds = 0.0005;
/* Two clients that ask within this many seconds may be at it together, which is work for the pool.
 */
static const double idle_seconds = 0.005;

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
    if (bytes + past->caution <= MOST_BYTES)
        return true;
    size_t eased = (MOST_BYTES - past->caution) / EASING_PARTS + 1;
    past->caution -= eased < past->caution ? eased : past->caution;
    return false;
}

bool hw_shortcut_try(hw_exchange *exchange) {
    hw_http *http = exchange->http;
    hw_request *request = &exchange->request;
    hw_context *ctx = &http->budgeted;
    double now = request->queued_at = hw_clock();
    if (!is_alone(exchange, now) || !is_small(&http->shortcut, request->body.length))
        return false;
    ctx->punctual = true;
    ctx->deadline = now + try_seconds;
    hw_status status = hw_dispatch_call(ctx, request, request->route->handle);
    ctx->deadline = 0;
    hw_scratch_release(ctx, (hw_mark){0});
    if (status == HW_OK) {
        hw_entry_release(request->entry);
        request->entry = NULL;
        return true;
    }
    if (status == HW_ERR_DEADLINE)
        http->shortcut.caution = MOST_BYTES - request->body.length * 7 / 8;
    hw_free(request->reply.body.data);
    request->reply = (hw_reply){0};
    return false;
}
