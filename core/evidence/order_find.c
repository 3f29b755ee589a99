/* Works out a case's order from its rows. */
#include <stdlib.h>

#include "evidence/first.h"
#include "evidence/reshares.h"

/* A sharer's period is that of its earliest row; of several, the longest. */
static hw_status read_periods(hw_context *ctx, const hw_case *inquiry, hw_order *order,
                              hw_warnings *warnings) {
    const hw_query *query = inquiry->query;
    const double *time = inquiry->evidence.time;
    order->earliest = hw_scratch(ctx, order->count, sizeof *order->earliest);
    order->latest = hw_scratch(ctx, order->count, sizeof *order->latest);
    bool *zoneless = hw_scratch_zero(ctx, order->count, sizeof *zoneless);
    if (!order->earliest || !order->latest || !zoneless)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < order->count; i++)
        order->earliest[i] = order->latest[i] = time[i];
    bool zoned = false, unzoned = false;
    for (const hw_sharer *row = query->active; row < query->active + query->active_count; row++) {
        if (isnan(row->time))
            continue;
        zoned |= !row->zoneless;
        /* A bare date is vague enough as it is: it is taken to be a day in the zone of the rest. */
        bool adrift = row->zoneless && row->span == 0;
        unzoned |= adrift;
        uint32_t sharer = adrift || row->span > 0 ? hw_case_find(inquiry, row->id) : HW_NO_NODE;
        if (sharer != HW_NO_NODE && row->time == time[sharer]) {
            order->latest[sharer] = fmax(order->latest[sharer], row->time + row->span);
            zoneless[sharer] |= adrift;
        }
    }
    if (zoned && unzoned) {
        order->zoneless = zoneless;
        hw_warn(warnings, "mixed_time_zones",
                "Some times have an offset and some do not, so the order between the two sorts is "
                "in doubt by up to 14 hours. Give `timezone`, or add the offsets.");
    }
    return HW_OK;
}

typedef struct timed_sharer {
    double time;
    uint32_t sharer;
} timed_sharer;

static int by_time(const void *left, const void *right) {
    const timed_sharer *one = left, *other = right;
    if (one->time != other->time)
        return one->time < other->time ? -1 : 1;
    return one->sharer < other->sharer ? -1 : 1;
}

static hw_status rank_by_time(hw_context *ctx, hw_order *order) {
    order->by_time = hw_scratch(ctx, order->count, sizeof *order->by_time);
    order->rank = hw_scratch(ctx, order->count, sizeof *order->rank);
    hw_mark mark = hw_scratch_mark(ctx);
    timed_sharer *sorted = hw_scratch(ctx, order->count, sizeof *sorted);
    if (!order->by_time || !order->rank || !sorted)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < order->count; i++)
        if (!isnan(hw_order_time(order, i)))
            sorted[order->timed_count++] = (timed_sharer){hw_order_time(order, i), i};
    uint32_t timed = order->timed_count, placed = timed;
    qsort(sorted, timed, sizeof *sorted, by_time);
    for (uint32_t first = 0, end = 0; first < timed; first = end) {
        while (end < timed && sorted[end].time == sorted[first].time)
            end++;
        for (uint32_t k = first; k < end; k++) {
            order->by_time[k] = sorted[k].sharer;
            order->rank[sorted[k].sharer] = (first + 1.0 + end) / 2 * order->count / timed;
        }
    }
    for (uint32_t i = 0; i < order->count; i++) {
        if (isnan(hw_order_time(order, i))) {
            order->by_time[placed++] = i;
            order->rank[i] = (order->count + 1.0) / 2;
        }
    }
    hw_scratch_release(ctx, mark);
    return HW_OK;
}

static hw_status find_unexplained(hw_context *ctx, const hw_case *inquiry, hw_order *order) {
    const hw_digraph *graph = &inquiry->active;
    const hw_components *components = &inquiry->components;
    bool *found = order->unexplained = hw_scratch(ctx, graph->count, sizeof *found);
    if (!found)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < graph->count; i++)
        found[i] = order->timed || !components->entered[components->of[i]];
    for (uint32_t from = 0; order->timed && from < graph->count; from++)
        for (uint32_t edge = graph->start[from]; edge < graph->start[from + 1]; edge++)
            found[graph->target[edge]] &= hw_order_is_after(order, from, graph->target[edge]);
    for (uint32_t i = 0; i < graph->count; i++) {
        found[i] &= !order->via || order->via[i] == HW_NO_NODE;
        order->unexplained_count += found[i];
    }
    return HW_OK;
}

hw_status hw_order_find(hw_context *ctx, const hw_case *inquiry, size_t listed_rows,
                        hw_order *order, hw_warnings *warnings) {
    *order = (hw_order){.count = inquiry->evidence.count};
    if (inquiry->evidence.time)
        HW_TRY(read_periods(ctx, inquiry, order, warnings));
    if (inquiry->evidence.has_via)
        HW_TRY(hw_reshares_find(ctx, inquiry, listed_rows, order, warnings));
    HW_TRY(rank_by_time(ctx, order));
    HW_TRY(hw_first_chances(ctx, order));
    return find_unexplained(ctx, inquiry, order);
}
