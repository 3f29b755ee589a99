#include "api/answer.h"
#include "api/handlers.h"
#include "api/query.h"
#include "headwater/posts.h"
#include "http/json.h"
#include "http/problem.h"

hw_status hw_api_answer(hw_context *ctx, const hw_request *request, const hw_query *query,
                        const hw_warnings *warnings, double began, hw_buffer *out,
                        hw_timing *timing) {
    hw_answer answer;
    hw_status status = hw_detect(ctx, &request->entry->network, query, &answer);
    if (status != HW_OK) {
        hw_problem_open(out, NULL, &ctx->error, hw_problem_status(&ctx->error));
        if (status == HW_ERR_UNPROCESSABLE)
            hw_answer_findings(out, &answer);
        hw_json_close(out, '}');
        return status;
    }
    const hw_history *history = request->entry->network.history;
    uint32_t cascade;
    if (query->cascade.length &&
        hw_history_require(ctx, history, query->cascade, &cascade) == HW_OK)
        answer.label = hw_history_summarise(history, cascade).label;
    hw_warn_all(&answer.warnings, warnings);
    hw_metrics_detection(request->service->metrics, answer.method, answer.solver.name);
    hw_answer_write(out, &request->entry->description, query, &answer, hw_clock() - began);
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
