#include "api/answer.h"
#include "api/claim.h"
#include "api/earlier.h"
#include "api/handlers.h"
#include "api/query.h"
#include "api/values.h"
#include "headwater/posts.h"
#include "http/json.h"
#include "http/problem.h"

/* The loop tries a small request itself, with a punctual deadline, and must not wait on the store.
 * Failing as if the time were up hands the request to a worker. */
static hw_status leave_loop(hw_context *ctx) {
    if (ctx->punctual)
        return hw_fail(ctx, HW_ERR_DEADLINE, "deadline_exceeded", "The store has to be read.");
    return HW_OK;
}

/* `*members` becomes an object of what the answer has from the store, if it has anything. */
static hw_status find_answer(hw_context *ctx, const hw_request *request, const hw_query *query,
                             hw_answer *answer, json_t **members) {
    if (query->claim) {
        HW_TRY(leave_loop(ctx));
        return hw_api_trace_claim(ctx, request, query, answer, members);
    }
    const hw_history *history = request->entry->network.history;
    hw_cascade_summary stored = {0};
    uint32_t cascade;
    if (query->cascade.length &&
        hw_history_require(ctx, history, query->cascade, &cascade) == HW_OK)
        stored = hw_history_summarise(history, cascade);
    bool searches = stored.imported && !request->skips_earlier;
    if (searches)
        HW_TRY(leave_loop(ctx));
    HW_TRY(hw_detect(ctx, &request->entry->network, query, answer));
    answer->label = stored.label;
    return searches ? hw_api_find_earlier(ctx, request, stored.id, answer, members) : HW_OK;
}

hw_status hw_api_answer(hw_context *ctx, const hw_request *request, const hw_query *query,
                        const hw_warnings *warnings, double began, hw_buffer *out,
                        hw_timing *timing) {
    hw_answer answer;
    json_t *members = NULL;
    hw_status status = find_answer(ctx, request, query, &answer, &members);
    if (status != HW_OK) {
        hw_problem_open(out, NULL, &ctx->error, hw_problem_status(&ctx->error));
        if (status == HW_ERR_UNPROCESSABLE)
            hw_answer_findings(out, &answer);
        hw_json_close(out, '}');
        return status;
    }
    hw_warn_all(&answer.warnings, warnings);
    hw_metrics_detection(request->service->metrics, answer.method, answer.solver.name);
    hw_json_open(out, NULL, '{');
    hw_answer_write(out, &request->entry->description, query, &answer, hw_clock() - began);
    if (members && hw_json_members(ctx, out, members) != HW_OK)
        out->failed = true;
    hw_json_close(out, '}');
    if (timing)
        *timing = answer.timing;
    return HW_OK;
}

hw_status hw_api_detect(hw_context *ctx, hw_request *request) {
    hw_reply *reply = &request->reply;
    double began = hw_clock();
    hw_query query;
    hw_warnings warnings;
    warnings.count = 0;
    HW_TRY(hw_query_of_request(ctx, request, &query, &warnings));
    double parsed = hw_clock();
    hw_timing spent;
    hw_status status = hw_api_answer(ctx, request, &query, &warnings, began, &reply->body, &spent);
    if (status == HW_ERR_UNPROCESSABLE) {
        hw_problem_mark(reply, &ctx->error, hw_problem_status(&ctx->error));
        return HW_OK;
    }
    if (status == HW_OK && request->wants_timing)
        snprintf(reply->timing, sizeof reply->timing,
                 "queue;dur=%.4f, parse;dur=%.4f, lookup;dur=%.4f, subgraph;dur=%.4f, "
                 "solve;dur=%.4f, reply;dur=%.4f",
                 1e3 * (began - request->queued_at), 1e3 * (parsed - began), 1e3 * spent.lookup,
                 1e3 * spent.subgraph, 1e3 * spent.solve,
                 1e3 * (hw_clock() - parsed - spent.lookup - spent.subgraph - spent.solve));
    return status;
}
