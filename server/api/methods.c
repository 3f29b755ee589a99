/* The table of methods, as clients see it. */
#include "api/handlers.h"
#include "api/values.h"

static json_t *describe(const hw_method *method) {
    hw_method_summary summary = hw_method_summarise(method);
    json_t *needs =
        json_pack("[s*, s*, s*, s*]", summary.needs_complete ? "complete_evidence" : NULL,
                  summary.needs_edges ? "edges" : NULL, summary.needs_times ? "times" : NULL,
                  summary.needs_history ? "history" : NULL);
    return json_pack("{s:s, s:s, s:o, s:b, s:b, s:b}", "name", hw_method_name(method), "title",
                     summary.title, "needs", needs, "random_walk", summary.walks, "probabilistic",
                     summary.probabilistic, "compared", summary.compared);
}

hw_status hw_api_methods(hw_context *ctx, hw_request *request) {
    hw_json_begin(ctx);
    json_t *methods = json_array();
    for (size_t i = 0; hw_method_at(i); i++)
        json_array_append_new(methods, describe(hw_method_at(i)));
    return hw_reply_json(ctx, &request->reply.body, json_pack("{s:o}", "methods", methods));
}
