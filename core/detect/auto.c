/* The default method, which chooses another by the evidence. */
#include "detect/method.h"

hw_status hw_detect_auto(hw_context *ctx, hw_network *network, const hw_query *query,
                         hw_answer *answer) {
    hw_case inquiry;
    HW_TRY(hw_case_open(ctx, network, network->graph, query, &inquiry, answer));
    return hw_method_run(ctx, hw_method_find(hw_text_of("no-loops")), &inquiry, answer);
}
