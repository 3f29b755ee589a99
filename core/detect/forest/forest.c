/* The method `forest`: score, calibrate, answer. */
#include "detect/forest/forest.h"

hw_status hw_forest_run(hw_context *ctx, const hw_case *inquiry, hw_answer *answer) {
    if (!inquiry->evidence.known)
        return hw_case_refuse_unknown(ctx, inquiry);
    hw_forest forest;
    HW_TRY(hw_forest_score(ctx, inquiry, &forest, answer));
    double level;
    HW_TRY(hw_forest_calibrate(ctx, inquiry, &forest, &level, answer));
    return hw_forest_answer(ctx, inquiry, &forest, level, answer);
}

hw_status hw_forest_detect(hw_context *ctx, hw_network *network, const hw_query *query,
                           hw_answer *answer) {
    hw_case inquiry;
    HW_TRY(hw_case_open(ctx, network, network->graph, query, &inquiry, answer));
    return hw_forest_run(ctx, &inquiry, answer);
}
