/* Neither the query, the body nor an error's detail is logged: any of them may name sharers. */
#include <inttypes.h>

#include "http/exchange.h"
#include "log.h"

enum {
    CLIENT_GONE = 499
};

void hw_exchange_log(hw_exchange *exchange) {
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
