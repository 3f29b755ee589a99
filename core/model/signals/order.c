/* Who came first, by the times and `via`: log(n first(i)) for n sharers, with first() as in
 * evidence/order.c. It is the likelihood of the order if i is the source, against its likelihood
 * when nothing is known. */
#include "model/signals/table.h"

/* Stands in for a chance of 0, which only a `via` gives. Such a sharer is ruled out elsewhere. */
#define LEAST_CHANCE 1e-12

static const hw_column columns[] = {{"first_by_time", HW_OF_LISTED, 1}};

static hw_status measure(hw_context *ctx, const hw_candidates *candidates, double *const *values) {
    const hw_order *order = candidates->order;
    for (uint32_t i = 0; (order->earliest || order->via) && i < order->count; i++)
        values[0][i] = log(order->count * fmax(order->first[i], LEAST_CHANCE));
    return hw_check(ctx);
}

static void give_reasons(const hw_candidates *candidates, uint32_t candidate, hw_reasons *reasons) {
    const hw_order *order = candidates->order;
    if (candidate >= candidates->sharers)
        return;
    if (order->via && order->descendants[candidate])
        hw_reason_add(reasons, "reshared_by_sharers",
                      "Recorded reshares lead back to it from %u of the %u sharers.",
                      order->descendants[candidate], order->count);
    const double *given = candidates->inquiry->evidence.time;
    if (!given || isnan(given[candidate]))
        return;
    uint32_t timed = 0, later = 0;
    for (uint32_t i = 0; i < order->count; i++) {
        if (hw_order_is_after(order, candidate, i))
            return;
        timed += isnan(given[i]) ? 0U : 1U;
        if (!isnan(given[i]) && hw_order_is_after(order, i, candidate))
            later++;
    }
    if (later && later + 1 == timed)
        hw_reason_add(reasons, "earliest", "It is the earliest of the %u sharers with a time.",
                      timed);
    else if (later)
        hw_reason_add(reasons, "earliest",
                      "It is one of %u sharers who may have been the earliest.", timed - later);
}

const hw_signal hw_signal_order = {HW_COLUMNS(columns), .measure = measure,
                                   .give_reasons = give_reasons};
