/* Sharer i shared at a moment T_i that is uniform on its period. If the times are right,
 *
 *     P1(i) = P(T_i < T_j for all j) = integral of f_i(t) prod over j != i of (1 - F_j(t)) dt,
 *
 * as for any competing risks. Times with no zone share one unknown offset, over which that is
 * averaged. A sharer with no time is first by luck: 1 in m. Only the m sharers with no `via` take
 * part, and each counts in proportion to the size of its tree of reshares, since that is how the
 * ways of joining those trees into one are divided among their roots. Then, with P2 the same for
 * the list without its likeliest first,
 *
 *     first(i) = (1 - a - b) P1(i) + a P2(i) + b / m,
 *
 * where a is the chance that someone's wrong clock jumped the queue, and b that the source's own
 * was late. */
#include "evidence/first.h"

#include <assert.h>

/* With fewer of the sharers timed, a request is more like the untimed cases of a fit. */
#define MOSTLY_TIMED 0.75

enum {
    STEPS = 32,      /* of the integral */
    ZONE_STEPS = 13, /* two hours each */
};

typedef struct contest {
    const hw_order *order;
    uint32_t absent; /* a sharer who takes no part, or HW_NO_NODE */
    uint32_t *rivals;
} contest;

static bool takes_part(const contest *field, uint32_t sharer) {
    const hw_order *order = field->order;
    return sharer != field->absent && (!order->via || order->via[sharer] == HW_NO_NODE);
}

static bool is_timed_rival(const contest *field, uint32_t sharer) {
    return takes_part(field, sharer) && !isnan(hw_order_time(field->order, sharer));
}

static double offset_of(const hw_order *order, uint32_t sharer, double zone) {
    return order->zoneless && order->zoneless[sharer] ? zone : 0;
}

/* The chance of sharing within a step, for one who has not before it. */
static double step_hazard(const hw_order *order, uint32_t sharer, double zone, double from,
                          double to) {
    double offset = offset_of(order, sharer, zone);
    double start = fmax(order->earliest[sharer] + offset, from);
    return to > start ? (to - start) / (order->latest[sharer] + offset - start) : 0;
}

/* Adds `weight` times P1 among the timed, for one offset of the times that have no zone. */
static void add_timed(const contest *field, double zone, double weight, double *chance) {
    const hw_order *order = field->order;
    double begin = INFINITY, end = INFINITY; /* someone has shared by the end */
    for (uint32_t i = 0; i < order->count; i++) {
        if (is_timed_rival(field, i)) {
            begin = fmin(begin, order->earliest[i] + offset_of(order, i, zone));
            end = fmin(end, order->latest[i] + offset_of(order, i, zone));
        }
    }
    uint32_t count = 0, at_end = 0;
    for (uint32_t i = 0; i < order->count; i++)
        if (is_timed_rival(field, i) && order->earliest[i] + offset_of(order, i, zone) <= end)
            field->rivals[count++] = i;
    for (int step = 0; begin < end && step < STEPS; step++) {
        double from = begin + (end - begin) * step / STEPS;
        double to = fmin(begin + (end - begin) * (step + 1) / STEPS, end), total = 0, none = 1;
        for (uint32_t k = 0; k < count; k++) {
            double hazard = step_hazard(order, field->rivals[k], zone, from, to);
            total += hazard;
            none *= 1 - hazard;
        }
        for (uint32_t k = 0; total > 0 && k < count; k++)
            chance[field->rivals[k]] +=
                weight * (1 - none) * step_hazard(order, field->rivals[k], zone, from, to) / total;
        weight *= none;
    }
    for (uint32_t k = 0; k < count; k++) {
        uint32_t i = field->rivals[k];
        if (order->latest[i] + offset_of(order, i, zone) == end)
            field->rivals[at_end++] = i;
    }
    for (uint32_t k = 0; k < at_end; k++)
        chance[field->rivals[k]] += weight / at_end;
}

/* Fills in P1, and returns how many take part. */
static uint32_t find_chances(const contest *field, double *chance) {
    const hw_order *order = field->order;
    uint32_t entrants = 0, timed = 0;
    for (uint32_t i = 0; i < order->count; i++) {
        entrants += takes_part(field, i);
        timed += is_timed_rival(field, i);
        chance[i] = takes_part(field, i) && !is_timed_rival(field, i);
    }
    int zones = order->zoneless ? ZONE_STEPS : 1;
    double width = (HW_ZONE_BEHIND + HW_ZONE_AHEAD) / ZONE_STEPS, total = 0;
    for (int zone = 0; timed && zone < zones; zone++)
        add_timed(field, (zone + 0.5) * width - HW_ZONE_AHEAD, (double)timed / zones, chance);
    for (uint32_t i = 0; i < order->count; i++) {
        if (order->via)
            chance[i] *= 1.0 + order->descendants[i];
        total += chance[i];
    }
    for (uint32_t i = 0; entrants && i < order->count; i++)
        chance[i] /= total;
    return entrants;
}

hw_status hw_first_chances(hw_context *ctx, hw_order *order) {
    assert(order->count > 0);
    double *first = order->first = hw_scratch(ctx, order->count, sizeof *first);
    hw_mark mark = hw_scratch_mark(ctx);
    double *second = hw_scratch(ctx, order->count, sizeof *second);
    contest field = {order, HW_NO_NODE, hw_scratch(ctx, order->count, sizeof *field.rivals)};
    if (!first || !second || !field.rivals)
        return HW_ERR_MEMORY;
    uint32_t entrants = find_chances(&field, first), leader = 0, contenders = 0;
    for (uint32_t i = 0; i < order->count; i++) {
        contenders += first[i] > 0 && is_timed_rival(&field, i);
        if (first[i] > first[leader])
            leader = i;
    }
    order->timed = order->timed_count > 1 && order->timed_count >= MOSTLY_TIMED * order->count &&
                   2 * contenders <= order->count && !(order->zoneless && contenders > 1);
    if (order->timed_count && entrants > 1) {
        /* Leaving out one of several who tie would set the others above it. */
        bool alone = contenders == 1 && is_timed_rival(&field, leader);
        field.absent = alone ? leader : HW_NO_NODE;
        find_chances(&field, second);
        field.absent = HW_NO_NODE;
        for (uint32_t i = 0; i < order->count; i++)
            if (takes_part(&field, i))
                first[i] = (1 - HW_OTHER_CLOCK_WRONG - HW_OWN_CLOCK_WRONG) * first[i] +
                           HW_OTHER_CLOCK_WRONG * second[i] + HW_OWN_CLOCK_WRONG / entrants;
    }
    hw_scratch_release(ctx, mark);
    return hw_check(ctx);
}
