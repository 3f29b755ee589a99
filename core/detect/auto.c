/* The default method, which chooses another by the evidence. */
#include "model/forest/forest.h"
#include "model/model.h"

/* Whether some sharer reaches all the others, and the request brings nothing but the list. */
static bool is_plain(const hw_case *inquiry) {
    const hw_evidence *evidence = &inquiry->evidence;
    hw_completeness stated = inquiry->query->completeness;
    return inquiry->components.roots == 1 && !evidence->time && !evidence->odds &&
           !(stated.sharers < 1 || stated.edges < 1);
}

hw_status hw_detect_auto(hw_context *ctx, hw_network *network, const hw_query *query,
                         hw_answer *answer) {
    if (network->model)
        return hw_model_detect(ctx, network, query, answer);
    hw_case inquiry;
    HW_TRY(hw_case_open(ctx, network, network->graph, query, &inquiry, answer));
    if (is_plain(&inquiry))
        return hw_method_run(ctx, hw_method_find(hw_text_of("no-loops")), &inquiry, answer);
    return hw_forest_run(ctx, &inquiry, answer);
}
