/* Works out who shared before whom, in three steps: each sharer's period, the trees that the `via`
 * make, and the chance that each sharer was first.
 *
 * Sharer i shared at a moment T_i that is uniform on its period. If the times are right,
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
#include "evidence/order.h"

#include <gsl/gsl_statistics_double.h>
#include <stdlib.h>

#include "graph/spelling.h"

/* With fewer of the sharers timed, a request is more like the untimed cases of a fit. */
#define MOSTLY_TIMED 0.75

enum {
    STEPS = 32,      /* of the integral */
    ZONE_STEPS = 13, /* two hours each */
};

bool hw_order_is_after(const hw_order *order, uint32_t one, uint32_t other) {
    if (!order->earliest || one >= order->count || other >= order->count)
        return false;
    double doubt = 0;
    if (order->zoneless && order->zoneless[one] != order->zoneless[other])
        doubt = order->zoneless[one] ? HW_ZONE_AHEAD : HW_ZONE_BEHIND;
    /* A period leaves out its end, as a day does the next midnight. */
    return order->earliest[one] - doubt >= order->latest[other] &&
           order->earliest[one] > order->earliest[other];
}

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
        if (isnan(row->time) || (inquiry->narrowed && hw_case_find(inquiry, row->id) == HW_NO_NODE))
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

/* An account may have several rows. Its `via` is that of its earliest, since a later reshare says
 * nothing of how it first heard. */
static void read_rows(const hw_case *inquiry, hw_order *order) {
    const hw_evidence *evidence = &inquiry->evidence;
    for (uint32_t i = 0; i < order->count; i++) {
        order->via[i] = HW_NO_NODE;
        order->named[i] = true;
    }
    for (size_t row = 0; row < inquiry->listed_rows; row++) {
        const hw_sharer *share = &inquiry->query->active[row];
        uint32_t sharer = hw_case_find(inquiry, share->id);
        if (sharer == HW_NO_NODE)
            continue;
        order->named[sharer] = false;
        order->reshare[sharer] |= share->reshare;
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

/* Sets the order's via, descendants, named and reshare, and moves the period of an account that was
 * reshared to before its reshares. */
static hw_status find_reshares(hw_context *ctx, const hw_case *inquiry, hw_order *order,
                               hw_warnings *warnings) {
    const hw_evidence *evidence = &inquiry->evidence;
    order->via = hw_scratch(ctx, order->count, sizeof *order->via);
    order->named = hw_scratch(ctx, order->count, sizeof *order->named);
    order->reshare = hw_scratch_zero(ctx, order->count, sizeof *order->reshare);
    order->descendants = hw_scratch_zero(ctx, order->count, sizeof *order->descendants);
    hw_mark mark = hw_scratch_mark(ctx);
    uint32_t *walk = hw_scratch_zero(ctx, order->count, sizeof *walk);
    if (!order->via || !order->named || !order->reshare || !order->descendants || !walk)
        return HW_ERR_MEMORY;
    read_rows(inquiry, order);
    break_circles(evidence, order, walk, warnings);
    HW_TRY(sum_trees(ctx, order));
    for (uint32_t i = 0; i < order->count; i++) {
        /* A history keeps an author whose own post is missing as a sharer with no time. */
        if (inquiry->query->cascade.length && evidence->time && isnan(evidence->time[i]))
            order->named[i] |= order->descendants[i] > 0;
        order->named_count += order->named[i];
        order->reshare[i] |= order->via[i] != HW_NO_NODE;
    }
    hw_scratch_release(ctx, mark);
    return hw_check(ctx);
}

/* In a message that a link or a wording holds together, accounts that post it as their own within a
 * minute did not have it from each other, and the seconds between them mean nothing. If there are
 * enough to call them simultaneous, they all get the same period. */
static void join_simultaneous(hw_order *order) {
    double start = INFINITY, end = -INFINITY;
    uint32_t count = 0;
    for (uint32_t i = 0; i < order->count; i++)
        start = fmin(start, order->earliest[i]);
    for (int pass = 0; pass < 2; pass++) {
        for (uint32_t i = 0; i < order->count; i++) {
            if (!hw_order_may_be_source(order, i) ||
                !(order->earliest[i] < start + HW_SIMULTANEOUS_SECONDS))
                continue;
            if (pass == 0) {
                count++;
                end = fmax(end, order->latest[i]);
            } else if (count >= HW_LEAST_SIMULTANEOUS) {
                order->earliest[i] = start;
                order->latest[i] = end;
            }
        }
    }
}

/* The sharers who compete to have been first. */
typedef struct race {
    const hw_order *order;
    uint32_t absent; /* a sharer who takes no part, or HW_NO_NODE */
    uint32_t *rivals;
} race;

static bool takes_part(const race *field, uint32_t sharer) {
    const hw_order *order = field->order;
    return sharer != field->absent && (!order->via || order->via[sharer] == HW_NO_NODE);
}

static bool is_timed_rival(const race *field, uint32_t sharer) {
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
static void add_timed(const race *field, double zone, double weight, double *chance) {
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
static uint32_t find_chances(const race *field, double *chance) {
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

/* Sets order->first and order->timed from the rest of the order. */
static hw_status find_first(hw_context *ctx, hw_order *order) {
    double *first = order->first = hw_scratch(ctx, order->count, sizeof *first);
    hw_mark mark = hw_scratch_mark(ctx);
    double *second = hw_scratch(ctx, order->count, sizeof *second);
    race field = {order, HW_NO_NODE, hw_scratch(ctx, order->count, sizeof *field.rivals)};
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

static void find_author(hw_order *order) {
    uint32_t own = 0, last = 0;
    for (uint32_t i = 0; i < order->count; i++) {
        if (!order->reshare[i]) {
            own++;
            last = i;
        }
    }
    if (own == 1 && order->descendants[last] && order->first[last] > 0.5)
        order->author = last;
}

hw_status hw_order_find(hw_context *ctx, const hw_case *inquiry, hw_order *order,
                        hw_warnings *warnings) {
    *order = (hw_order){.count = inquiry->evidence.count, .author = HW_NO_NODE};
    if (inquiry->evidence.time)
        HW_TRY(read_periods(ctx, inquiry, order, warnings));
    if (inquiry->evidence.has_via)
        HW_TRY(find_reshares(ctx, inquiry, order, warnings));
    if (inquiry->grouped && order->earliest)
        join_simultaneous(order);
    HW_TRY(rank_by_time(ctx, order));
    HW_TRY(find_first(ctx, order));
    if (order->via)
        find_author(order);
    return find_unexplained(ctx, inquiry, order);
}
