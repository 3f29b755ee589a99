/* What sorting a spreadsheet gives: 1 / a sharer's place in time, and 0 for one with no time. */
#include "methods/scorers.h"

hw_status hw_rule_earliest(hw_context *ctx, const hw_case *inquiry, hw_scores *scores) {
    const double *time = inquiry->evidence.time;
    uint32_t *order, count;
    HW_TRY(hw_sharers_by_time(ctx, &inquiry->evidence, &order, &count));
    for (uint32_t i = 0, place = 0; i < count; i++) {
        if (time[order[i]] != time[order[place]])
            place = i;
        scores->score[order[i]] = 1.0 / (place + 1);
    }
    return HW_OK;
}
