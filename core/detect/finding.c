#include "detect/finding.h"

#include <string.h>

/* A leader with less chance than this is not named. */
#define LEAST_LEAD 0.05

/* Whether a sharer has a time, and nobody certainly came before it. */
static bool may_be_first(const hw_order *order, uint32_t sharer) {
    if (isnan(hw_order_time(order, sharer)))
        return false;
    for (uint32_t k = 0; k < order->timed_count; k++)
        if (hw_order_is_after(order, sharer, order->by_time[k]))
            return false;
    return true;
}

/* Counts those who posted it as their own at the start: within a minute of the first, or with times
 * too coarse to put them after it. Returns whether `leader` is one of enough such accounts. */
static bool find_simultaneous(const hw_order *order, uint32_t leader, hw_finding *finding) {
    uint32_t first = order->by_time[0], count = 0;
    double start = order->earliest[first], end = start;
    bool has_leader = false;
    for (uint32_t k = 0; k < order->timed_count; k++) {
        uint32_t i = order->by_time[k];
        bool at_once = order->earliest[i] < order->earliest[first] + HW_SIMULTANEOUS_SECONDS ||
                       !hw_order_is_after(order, i, first);
        if (!at_once || !order->unexplained[i] || !hw_order_may_be_source(order, i))
            continue;
        count++;
        has_leader |= i == leader;
        start = fmin(start, order->earliest[i]);
        end = fmax(end, order->latest[i]);
    }
    if (count < HW_LEAST_SIMULTANEOUS || !has_leader)
        return false;
    finding->count = count;
    finding->seconds = end - start;
    return true;
}

static void measure_head_start(const hw_order *order, uint32_t leader, hw_finding *finding) {
    double next = INFINITY;
    finding->count = 1;
    for (uint32_t k = 0; k < order->timed_count; k++) {
        uint32_t i = order->by_time[k];
        if (i == leader)
            continue;
        finding->count += hw_order_may_be_source(order, i) && !hw_order_is_after(order, i, leader);
        next = fmin(next, order->earliest[i]);
    }
    finding->seconds = isfinite(next) ? fmax(next - order->earliest[leader], 0) : 0;
}

/* The kind that the record alone gives the leader, which is one of the sharers; else `inferred`. */
static hw_finding_kind read_record(const hw_order *order, uint32_t leader, hw_finding *finding) {
    uint32_t reshares = order->via ? order->descendants[leader] : 0;
    if (reshares && (order->named[leader] || leader == order->author)) {
        finding->count = reshares;
        return HW_FINDING_RECORDED;
    }
    if (!order->timed_count)
        return HW_FINDING_INFERRED;
    if (find_simultaneous(order, leader, finding))
        return HW_FINDING_SIMULTANEOUS;
    if (!may_be_first(order, leader) || (order->timed_count == 1 && order->count > 1))
        return HW_FINDING_INFERRED;
    measure_head_start(order, leader, finding);
    return HW_FINDING_EARLIEST;
}

static void judge_leader(const hw_case *inquiry, const hw_order *order, const hw_answer *answer,
                         hw_finding *finding) {
    const hw_candidate *leader = answer->candidates;
    hw_lead lead = {leader->id, leader->score * (1 - answer->source.unknown)};
    uint32_t sharer = order ? hw_case_find(inquiry, leader->id) : HW_NO_NODE;
    finding->kind =
        sharer == HW_NO_NODE ? HW_FINDING_INFERRED : read_record(order, sharer, finding);
    if (finding->kind == HW_FINDING_SIMULTANEOUS && answer->source.listed >= LEAST_LEAD)
        return;
    bool tied = finding->kind == HW_FINDING_INFERRED && answer->leaders > 1;
    if (tied || lead.probability < LEAST_LEAD) {
        finding->kind = HW_FINDING_UNKNOWN;
        finding->count = tied ? answer->leaders : 0;
        return;
    }
    finding->lead = lead;
    finding->unlisted = !leader->observed;
    for (uint32_t i = 0; i < answer->suggestion_count; i++)
        if (hw_text_compare(answer->suggestions[i].given, lead.id) == 0)
            finding->did_you_mean = answer->suggestions[i].did_you_mean;
}

hw_status hw_finding_make(hw_context *ctx, const hw_case *inquiry, const hw_order *order,
                          hw_answer *answer) {
    hw_finding *finding = &answer->finding;
    finding->scope = inquiry->query->cascade.length ? HW_SCOPE_MESSAGE : HW_SCOPE_LIST;
    finding->uncalibrated = strcmp(answer->credible_basis, "uncalibrated") == 0;
    if (answer->listed)
        judge_leader(inquiry, order, answer, finding);
    return hw_finding_word(ctx, finding);
}
