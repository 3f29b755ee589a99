/* The way in: checks what no single method can, and hands the query to its method. */
#include <math.h>
#include <string.h>

#include "methods/common/method.h"
#include "model/ongoing/ongoing.h"

hw_query hw_query_default(void) {
    return (hw_query){.method = hw_method_find(hw_text_of("auto")),
                      .source_listed = NAN,
                      .sources = 1,
                      .top_k = 10,
                      .completeness = {NAN, NAN},
                      .confidence = 0.9};
}

static hw_status dispatch(hw_context *ctx, hw_network *network, const hw_query *query,
                          hw_answer *answer) {
    const hw_method *method = query->method;
    if (query->steps && !method->walks)
        return hw_fail_field(ctx, HW_ERR_INVALID, "invalid_field", "solver",
                             "`%s` has no random-walk solver. Leave out `solver` and `steps`, or "
                             "use `no-loops`, `self-loops` or `naive`.",
                             method->name);
    if (method->detect)
        return method->detect(ctx, network, query, answer);
    hw_case inquiry;
    HW_TRY(hw_case_open(ctx, network, network->graph, query, &inquiry, answer));
    return hw_method_run(ctx, method, &inquiry, answer);
}

hw_status hw_detect(hw_context *ctx, hw_network *network, const hw_query *query,
                    hw_answer *answer) {
    /* The room for warnings is most of an answer, and needs no clearing. */
    memset(answer, 0, offsetof(hw_answer, warnings));
    answer->warnings.count = 0;
    answer->method = query->method->name;
    answer->credible_basis = "uncalibrated";
    answer->source = (hw_source_chances){NAN, NAN, NAN};
    answer->source_listed = answer->credible_probability = NAN;
    answer->sharers = query->active;
    answer->sharer_count = query->active_count;
    answer->solver.residual = NAN;
    answer->completeness = (hw_completeness){NAN, NAN};
    double started = hw_clock();
    hw_status status = dispatch(ctx, network, query, answer);
    if (status == HW_OK && query->method->probabilistic)
        hw_warn_ongoing(network->graph, query, answer);
    answer->timing.solve = hw_clock() - started - answer->timing.lookup - answer->timing.subgraph;
    return status;
}
