/* What the sharers' times say. Only their order is used: delays differ too much between messages
 * and platforms to assume anything of them. */
#include <math.h>

#include "model/forest/web.h"

hw_status hw_times_filter(hw_context *ctx, const hw_evidence *evidence, const hw_digraph *graph,
                          hw_digraph *allowed) {
    *allowed = *graph;
    return hw_web_filter(ctx, evidence, NULL, NULL, allowed);
}

/* A timed source is sure to be the first of the timed sharers; any other is first by luck. So being
 * first among k counts for a factor of k, shared with those at the same time. */
hw_status hw_times_odds(hw_context *ctx, const hw_evidence *evidence, double **odds) {
    *odds = hw_scratch(ctx, evidence->count, sizeof **odds);
    if (!*odds)
        return HW_ERR_MEMORY;
    double earliest = INFINITY, timed = 0, first = 0;
    for (uint32_t i = 0; evidence->time && i < evidence->count; i++)
        earliest = fmin(earliest, evidence->time[i]);
    for (uint32_t i = 0; evidence->time && i < evidence->count; i++) {
        timed += !isnan(evidence->time[i]);
        first += evidence->time[i] == earliest;
    }
    for (uint32_t i = 0; i < evidence->count; i++) {
        double time = evidence->time ? evidence->time[i] : NAN;
        (*odds)[i] = isnan(time) ? 1 : time == earliest ? timed / first : 0;
    }
    return HW_OK;
}

hw_status hw_times_check(hw_context *ctx, const hw_case *inquiry, const hw_forest *forest,
                         const double *odds, hw_warnings *warnings) {
    const hw_evidence *evidence = &inquiry->evidence;
    const hw_digraph *graph = &inquiry->active;
    const hw_components *before = &inquiry->components, *after = &forest->components;
    uint32_t early = HW_NO_NODE;
    bool starter = false;
    for (uint32_t from = 0; from < graph->count; from++) {
        starter |= odds[from] > 0 && !after->entered[after->of[from]];
        for (uint32_t edge = graph->start[from]; edge < graph->start[from + 1]; edge++) {
            uint32_t to = graph->target[edge];
            bool cut = evidence->time[from] > evidence->time[to] && !after->entered[after->of[to]];
            if (cut && (early == HW_NO_NODE || before->entered[before->of[to]]))
                early = to;
        }
    }
    for (uint32_t i = 0; !starter && i < graph->count; i++)
        if (odds[i] > 0 && !isnan(evidence->time[i]))
            early = i;
    if (early != HW_NO_NODE && (after->roots > before->roots || !starter))
        hw_warn(warnings, "times_contradict_graph",
                "Some accounts, such as \"%.*s\", shared before every listed sharer that the graph "
                "lets them hear from. The times were believed, and those accounts taken to have "
                "heard elsewhere. Check the time zones and the graph's `direction`.",
                HW_QUOTE(evidence->id[early]));
    return hw_check(ctx);
}
