/* Finds unlisted candidates some hops above scattered sightings. They also supply the paths between
 * those sightings, which the signals for a spreading message measure. */
#include "methods/common/neighbourhood.h"
#include "model/ongoing/ongoing.h"
#include "model/signals/table.h"

/* With fewer gaps than this the list holds its own paths, and those it follows are enough. */
#define LEAST_GAPS 0.1

enum {
    ACCOUNTS = 280,
    MOST_SEEDS = 100 /* the earliest, from whom the search sets out */
};

hw_status hw_find_upstream(hw_context *ctx, hw_candidates *candidates) {
    const hw_order *order = candidates->order;
    if (hw_ongoing_gaps(candidates->inquiry) < LEAST_GAPS)
        return HW_OK;
    hw_mark mark = hw_scratch_mark(ctx);
    double *weight = hw_scratch_zero(ctx, order->count, sizeof *weight);
    if (!weight)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < order->count && i < MOST_SEEDS; i++)
        weight[order->by_time[i]] = 1 / order->rank[order->by_time[i]];
    hw_neighbourhood around;
    hw_growth growth = {.weight = weight, .others = ACCOUNTS};
    HW_TRY(hw_neighbourhood_grow(ctx, candidates->inquiry, growth, &around));
    for (uint32_t i = 0; i < around.graph.count; i++)
        if (around.sharer[i] == HW_NO_NODE)
            hw_candidates_add(candidates, around.node[i], HW_NO_NODE);
    hw_scratch_release(ctx, mark);
    return HW_OK;
}
