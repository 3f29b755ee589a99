#include "evidence/reshares.h"

#include <gsl/gsl_statistics_double.h>

#include "graph/spelling.h"

/* An account may have several rows. Its `via` is that of its earliest, since a later reshare says
 * nothing of how it first heard. */
static void read_rows(const hw_case *inquiry, size_t listed_rows, hw_order *order) {
    const hw_evidence *evidence = &inquiry->evidence;
    for (uint32_t i = 0; i < order->count; i++) {
        order->via[i] = HW_NO_NODE;
        order->named[i] = true;
    }
    for (size_t row = 0; row < listed_rows; row++) {
        const hw_sharer *share = &inquiry->query->active[row];
        uint32_t sharer = hw_case_find(inquiry, share->id);
        order->named[sharer] = false;
        if (!share->via.length || hw_id_is_placeholder(share->id) ||
            (evidence->time && share->time > evidence->time[sharer]))
            continue;
        uint32_t via = hw_case_find(inquiry, share->via);
        if (via != sharer && via < order->via[sharer])
            order->via[sharer] = via;
    }
}

/* Drops one `via` of each circle. `walk` starts zeroed. */
static void break_circles(const hw_evidence *evidence, hw_order *order, uint32_t *walk,
                          hw_warnings *warnings) {
    for (uint32_t start = 0; start < order->count; start++) {
        uint32_t at = start;
        for (; at < order->count && !walk[at]; at = order->via[at])
            walk[at] = start + 1;
        if (at >= order->count || walk[at] != start + 1)
            continue;
        uint32_t earliest = at;
        for (uint32_t next = order->via[at]; next != at; next = order->via[next])
            if (hw_order_time(order, next) < hw_order_time(order, earliest))
                earliest = next;
        order->via[earliest] = HW_NO_NODE;
        hw_warn(warnings, "via_ignored",
                "Some sharers name each other in a circle, so the `via` of \"%.*s\" was ignored.",
                HW_QUOTE(evidence->id[earliest]));
    }
}

/* How long before its first reshare an untimed post may have been made: the time in which half of
 * the list shared. `spare` has room for every sharer. */
static double usual_lead(const hw_order *order, double *spare) {
    size_t count = 0;
    for (uint32_t i = 0; i < order->count; i++)
        if (!isnan(hw_order_time(order, i)))
            spare[count++] = order->earliest[i];
    double start = gsl_stats_min(spare, 1, count);
    return fmax(gsl_stats_median(spare, 1, count) - start, 1);
}

typedef struct period {
    double earliest, latest;
} period;

/* `reshared` is when the first reshare of each sharer came. */
static void precede_reshares(hw_order *order, uint32_t sharer, double lead, period *reshared) {
    period own = reshared[sharer];
    if (isfinite(own.latest) && !(order->earliest[sharer] <= own.latest)) {
        order->earliest[sharer] = own.earliest - lead;
        order->latest[sharer] = own.latest;
    }
    uint32_t via = order->via[sharer];
    if (via < order->count) {
        reshared[via].earliest = fmin(reshared[via].earliest, order->earliest[sharer]);
        reshared[via].latest = fmin(reshared[via].latest, order->latest[sharer]);
    }
}

/* Goes up the trees from their leaves. */
static hw_status sum_trees(hw_context *ctx, hw_order *order) {
    uint32_t count = order->count, queued = 0;
    uint32_t *waiting = hw_scratch_zero(ctx, count, sizeof *waiting);
    uint32_t *queue = hw_scratch(ctx, count, sizeof *queue);
    period *reshared = hw_scratch(ctx, count, sizeof *reshared);
    double *spare = hw_scratch(ctx, count, sizeof *spare);
    if (!waiting || !queue || !reshared || !spare)
        return HW_ERR_MEMORY;
    double lead = order->earliest ? usual_lead(order, spare) : 0;
    for (uint32_t i = 0; i < count; i++) {
        reshared[i] = (period){INFINITY, INFINITY};
        if (order->via[i] < count)
            waiting[order->via[i]]++;
    }
    for (uint32_t i = 0; i < count; i++)
        if (!waiting[i])
            queue[queued++] = i;
    for (uint32_t at = 0; at < queued; at++) {
        uint32_t sharer = queue[at], via = order->via[sharer];
        if (order->earliest)
            precede_reshares(order, sharer, lead, reshared);
        if (via >= count)
            continue;
        order->descendants[via] += 1 + order->descendants[sharer];
        if (--waiting[via] == 0)
            queue[queued++] = via;
    }
    return HW_OK;
}

hw_status hw_reshares_find(hw_context *ctx, const hw_case *inquiry, size_t listed_rows,
                           hw_order *order, hw_warnings *warnings) {
    const hw_evidence *evidence = &inquiry->evidence;
    order->via = hw_scratch(ctx, order->count, sizeof *order->via);
    order->named = hw_scratch(ctx, order->count, sizeof *order->named);
    order->descendants = hw_scratch_zero(ctx, order->count, sizeof *order->descendants);
    hw_mark mark = hw_scratch_mark(ctx);
    uint32_t *walk = hw_scratch_zero(ctx, order->count, sizeof *walk);
    if (!order->via || !order->named || !order->descendants || !walk)
        return HW_ERR_MEMORY;
    read_rows(inquiry, listed_rows, order);
    break_circles(evidence, order, walk, warnings);
    HW_TRY(sum_trees(ctx, order));
    for (uint32_t i = 0; i < order->count; i++) {
        /* A history keeps an author whose own post is missing as a sharer with no time. */
        if (inquiry->cascade != HW_NO_NODE && evidence->time && isnan(evidence->time[i]))
            order->named[i] |= order->descendants[i] > 0;
        order->named_count += order->named[i];
    }
    hw_scratch_release(ctx, mark);
    return hw_check(ctx);
}
