/* A sharer is explained if it follows a sharer who was no later. Many are not, in any real list, so
 * that alone is no contradiction. */
#include "evidence/contradiction.h"

#include <string.h>

#define HOUR 3600.0
/* A block of times that are in another zone stands apart by at least this many seconds. */
#define LEAST_GAP (HOUR / 4)
/* The reverse direction must win a sign test by this many standard deviations, and two to one. */
#define CLEAR_LEAD 2.0

enum {
    MOST_HOURS = 14,
    LEAST_EXPLAINED = 8 /* a shift that is found among fewer is as likely to be luck */
};

typedef struct reading {
    bool reversed;
    double before, shift; /* the times before this moment are moved so much later */
} reading;

static double time_in(reading how, const hw_order *order, uint32_t sharer) {
    double time = hw_order_time(order, sharer);
    return time < how.before ? time + how.shift : time;
}

static uint32_t explain(const hw_digraph *graph, const hw_order *order, reading how,
                        bool *explained) {
    uint32_t count = 0;
    memset(explained, 0, graph->count * sizeof *explained);
    for (uint32_t from = 0; from < graph->count; from++) {
        for (uint32_t edge = graph->start[from]; edge < graph->start[from + 1]; edge++) {
            uint32_t parent = how.reversed ? graph->target[edge] : from;
            uint32_t child = how.reversed ? from : graph->target[edge];
            if (!explained[child] && time_in(how, order, parent) <= time_in(how, order, child)) {
                explained[child] = true;
                count++;
            }
        }
    }
    return count;
}

/* The shift of the first `early` sharers that explains most, if it beats `*most`. */
static void try_shifts(const hw_digraph *graph, const hw_order *order, uint32_t early, bool *spare,
                       uint32_t *most, reading *best) {
    double before = hw_order_time(order, order->by_time[early]);
    if (before - hw_order_time(order, order->by_time[early - 1]) < LEAST_GAP)
        return;
    for (int hours = 1; hours <= MOST_HOURS; hours++) {
        reading tried = {.before = before, .shift = hours * HOUR};
        uint32_t count = explain(graph, order, tried, spare);
        if (count > *most) {
            *most = count;
            *best = tried;
        }
    }
}

/* Tries the first sharer alone, and all those before the longest pause. A shift must explain more
 * than half of what is left to explain. */
static void check_zones(const hw_case *inquiry, const hw_order *order, uint32_t explained,
                        bool *spare, hw_warnings *warnings) {
    uint32_t early = 1, most = explained, possible = order->timed_count - 1;
    double longest = 0;
    for (uint32_t k = 1; k < order->timed_count; k++) {
        double pause =
            hw_order_time(order, order->by_time[k]) - hw_order_time(order, order->by_time[k - 1]);
        if (pause > longest) {
            longest = pause;
            early = k;
        }
    }
    reading best = {0};
    try_shifts(&inquiry->active, order, 1, spare, &most, &best);
    try_shifts(&inquiry->active, order, early, spare, &most, &best);
    if (most < LEAST_EXPLAINED || 2 * most <= possible + explained)
        return;
    bool alone = best.before == hw_order_time(order, order->by_time[1]);
    hw_warn(warnings, "times_contradict_graph",
            "The times would fit the graph better if that of \"%.*s\"%s were about %.0f h later. "
            "Check the time zones.",
            HW_QUOTE(inquiry->evidence.id[order->by_time[0]]),
            alone ? "" : ", and of the others before the longest pause,", best.shift / HOUR);
}

hw_status hw_order_check(hw_context *ctx, const hw_case *inquiry, const hw_order *order,
                         hw_warnings *warnings) {
    if (order->timed_count < 2)
        return HW_OK;
    hw_mark mark = hw_scratch_mark(ctx);
    bool *forward = hw_scratch(ctx, order->count, sizeof *forward);
    bool *backward = hw_scratch(ctx, order->count, sizeof *backward);
    if (!forward || !backward)
        return HW_ERR_MEMORY;
    uint32_t as_given = explain(&inquiry->active, order, (reading){0}, forward);
    uint32_t reversed = explain(&inquiry->active, order, (reading){.reversed = true}, backward);
    double gained = 0, lost = 0;
    for (uint32_t i = 0; i < order->count; i++) {
        gained += backward[i] && !forward[i];
        lost += forward[i] && !backward[i];
    }
    if (gained > 2 * lost && gained - lost >= CLEAR_LEAD * sqrt(gained + lost))
        hw_warn(warnings, "times_contradict_graph",
                "The times fit the reverse direction better: %u sharers would then follow an "
                "earlier one, and %u do now. Check the graph's `direction`.",
                reversed, as_given);
    else if (as_given + 1 < order->timed_count)
        check_zones(inquiry, order, as_given, backward, warnings);
    hw_scratch_release(ctx, mark);
    return hw_check(ctx);
}
