/* The stages of a request, and its end. An exchange is freed when both the library and its task are
 * done with it: an upload's client can vanish while its parser runs. */
#include "http/exchange.h"

#include <assert.h>
#include <inttypes.h>

#include "http/problem.h"
#include "log.h"

enum {
    CLIENT_GONE = 499
};

/* A refused body that ends within this many seconds keeps its connection. */
static const double discard_seconds = 0.2;

/* Neither the query, the body nor an error's detail is logged: any of them may name sharers. */
static void log_once(hw_exchange *exchange) {
    if (exchange->logged)
        return;
    exchange->logged = true;
    const hw_request *request = &exchange->request;
    const hw_reply *reply = hw_exchange_reply(exchange);
    const char *route = request->route ? request->route->path : "other";
    unsigned status = exchange->gone ? CLIENT_GONE : reply->status;
    double seconds = hw_clock() - exchange->began;
    hw_metrics_request(request->service->metrics, request->route ? exchange->method : "other",
                       route, status, seconds);
    hw_log_level level = status == MHD_HTTP_INTERNAL_SERVER_ERROR ? HW_LOG_ERROR : HW_LOG_INFO;
    if (!hw_log_enabled(level))
        return;
    char numbers[4][24];
    uint64_t microseconds = (uint64_t)(seconds * 1e6);
    snprintf(numbers[0], sizeof numbers[0], "%u", status);
    snprintf(numbers[1], sizeof numbers[1], "%" PRIu64 ".%03u", microseconds / 1000,
             (unsigned)(microseconds % 1000));
    snprintf(numbers[2], sizeof numbers[2], "%" PRIu64, exchange->received);
    snprintf(numbers[3], sizeof numbers[3], "%" PRIu64, exchange->sent);
    hw_log_field fields[9] = {
        {"request_id", exchange->id, false},
        {"method", exchange->method, false},
        {"route", route, false},
        {"status", numbers[0], true},
        {"ms", numbers[1], true},
        {"bytes_in", numbers[2], true},
        {"bytes_out", numbers[3], true},
    };
    size_t count = 7;
    if (request->name[0])
        fields[count++] = (hw_log_field){"name", request->name, false};
    if (reply->code)
        fields[count++] = (hw_log_field){"code", reply->code, false};
    hw_log_event(level, "request", fields, count);
}

static void destroy_if_unused(hw_exchange *exchange) {
    if (exchange->client || exchange->busy)
        return;
    hw_request *request = &exchange->request;
    log_once(exchange);
    hw_entry_release(request->entry);
    hw_parameters_clear(&request->parameters);
    hw_free(exchange->item);
    hw_free(request->scope);
    hw_free(request->if_match);
    hw_free(request->if_none_match);
    hw_free(request->reply.body.data);
    hw_free(exchange->problem.body.data);
    hw_free(exchange->early.body.data);
    hw_free(exchange->body.data);
    hw_pipe_destroy(exchange->pipe);
    exchange->http->exchanges--;
    hw_free(exchange);
}

static void stop_work(hw_exchange *exchange) {
    exchange->request.cancel = true;
    if (exchange->pipe)
        hw_pipe_end(exchange->pipe, false);
}

void hw_exchange_fail(hw_exchange *exchange, const hw_error *error, unsigned status) {
    if (exchange->problem.status)
        return;
    hw_problem_reply(&exchange->http->ctx, &exchange->problem, error,
                     status ? status : hw_problem_status_of(&exchange->request, error));
    stop_work(exchange);
    if (exchange->stage == HW_RECEIVING && exchange->client) {
        exchange->stage = HW_REFUSED;
        exchange->client->deadline = hw_clock() + discard_seconds;
    }
}

hw_reply *hw_exchange_reply(hw_exchange *exchange) {
    if (exchange->problem.status)
        return &exchange->problem;
    return exchange->replied_early ? &exchange->early : &exchange->request.reply;
}

void hw_exchange_suspend(hw_exchange *exchange) {
    assert(!exchange->suspended);
    exchange->suspended = true;
    MHD_suspend_connection(exchange->connection);
}

void hw_exchange_resume(hw_exchange *exchange) {
    if (!exchange->suspended || !exchange->client)
        return;
    exchange->suspended = false;
    if (exchange->stage == HW_RECEIVING)
        exchange->client->deadline = hw_clock() + exchange->http->service->config->client_timeout;
    MHD_resume_connection(exchange->connection);
    exchange->http->run_again = true;
}

void hw_exchange_take_back(hw_exchange *exchange) {
    assert(exchange->busy);
    exchange->busy = false;
    if (exchange->outcome != HW_OK && exchange->client && !exchange->replied_early)
        hw_exchange_fail(exchange, &exchange->error, 0);
    if (exchange->stage == HW_WORKING)
        exchange->stage = HW_ANSWERED;
    hw_exchange_resume(exchange);
    destroy_if_unused(exchange);
}

void hw_exchange_completed(void *http, struct MHD_Connection *connection, void **state,
                           enum MHD_RequestTerminationCode reason) {
    (void)connection;
    hw_exchange *exchange = *state;
    if (!exchange)
        return;
    *state = NULL;
    if (reason != MHD_REQUEST_TERMINATED_COMPLETED_OK && exchange->stage != HW_CUT_OFF)
        exchange->gone = true;
    exchange->client->exchange = NULL;
    exchange->client->deadline = hw_clock() + ((hw_http *)http)->service->config->client_timeout;
    exchange->client = NULL;
    if (exchange->replied_early)
        log_once(exchange);
    stop_work(exchange);
    destroy_if_unused(exchange);
}
