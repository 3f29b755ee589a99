#include "http/problem.h"

#include <assert.h>
#include <microhttpd.h>

#include "http/json.h"

unsigned hw_problem_status(const hw_error *error) {
    static const unsigned statuses[] = {
        [HW_OK] = 500,
        [HW_ERR_INVALID] = 400,
        [HW_ERR_UNPROCESSABLE] = 422,
        [HW_ERR_UNSUPPORTED] = 415,
        [HW_ERR_TOO_LARGE] = 413,
        [HW_ERR_NOT_FOUND] = 404,
        [HW_ERR_CONFLICT] = 409,
        [HW_ERR_PRECONDITION] = 412,
        [HW_ERR_MEMORY] = 503,
        [HW_ERR_CANCELLED] = 503,
        [HW_ERR_DEADLINE] = 504,
        [HW_ERR_CORRUPT] = 500,
        [HW_ERR_FULL] = 507,
        [HW_ERR_UNAVAILABLE] = 503,
        [HW_ERR_INTERNAL] = 500,
    };
    assert((size_t)error->status < sizeof statuses / sizeof *statuses);
    return statuses[error->status];
}

unsigned hw_problem_status_of(const hw_request *request, const hw_error *error) {
    bool writes = request->route && request->route->lane == HW_LANE_WRITE;
    if (writes && error->status == HW_ERR_MEMORY)
        return MHD_HTTP_INSUFFICIENT_STORAGE;
    return hw_problem_status(error);
}

void hw_problem_open(hw_buffer *out, const char *key, const hw_error *error, unsigned status) {
    hw_json_open(out, key, '{');
    hw_json_integer(out, "status", status);
    hw_json_string(out, "title", MHD_get_reason_phrase_for(status));
    hw_json_string(out, "code", error->code);
    hw_json_string(out, "detail", error->detail);
    if (error->field[0])
        hw_json_string(out, "field", error->field);
    if (error->line)
        hw_json_integer(out, "line", error->line);
}

void hw_problem_mark(hw_reply *reply, const hw_error *error, unsigned status) {
    reply->status = status;
    reply->type = "application/problem+json";
    reply->code = error->code;
}

void hw_problem_reply(hw_context *ctx, hw_reply *reply, const hw_error *error, unsigned status) {
    hw_free(reply->body.data);
    *reply = (hw_reply){.body = {.ctx = ctx}};
    hw_problem_mark(reply, error, status);
    hw_problem_open(&reply->body, NULL, error, status);
    hw_json_close(&reply->body, '}');
}
