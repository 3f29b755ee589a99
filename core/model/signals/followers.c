/* The sharers who follow a candidate. A source is followed by the early sharers, and by those who
 * are unexplained: who have no `via`, and follow no sharer that may have come before them. Let V be
 * the sharers who follow the candidate, E the number of unexplained sharers, and L the number of
 * those that are neither in V nor the candidate itself. If the second sharer is the source, the
 * first has a wrong clock, so there L leaves the first out if it follows any sharer. With g as in
 * reach.c,
 *
 *     listed_followers      = g log(1 + |V|)
 *     early_followers       = log(1 + sum over V of 1 / rank(v))
 *     followed_by_first     = sum over V of first(v)
 *     unexplained_left      = g (log(1 + L) - log(1 + E))
 *     none_unexplained_left = g if L is 0, and else 0.
 *
 * Two more describe the case. fewest_unexplained_left is log(1 + L) for the unlisted candidate with
 * the least L. late_unexplained is log(1 + the unexplained beyond the first 35% of a timed list),
 * since a sample has such sharers throughout, and a late start only at its beginning. */
#include "model/signals/table.h"

enum {
    COUNT,
    EARLY,
    FIRST,
    UNEXPLAINED_LEFT,
    EXPLAINS_ALL,
    FEWEST_LEFT,
    LATE_UNEXPLAINED
};

static const hw_column columns[] = {
    [COUNT] = {"listed_followers", HW_OF_ANY, 0},
    [EARLY] = {"early_followers", HW_OF_UNLISTED, 0},
    [FIRST] = {"followed_by_first", HW_OF_UNLISTED, 0},
    [UNEXPLAINED_LEFT] = {"unexplained_left", HW_OF_ANY, 0},
    [EXPLAINS_ALL] = {"none_unexplained_left", HW_OF_ANY, 1},
    [FEWEST_LEFT] = {"fewest_unexplained_left", HW_OF_CASE, 0},
    [LATE_UNEXPLAINED] = {"late_unexplained", HW_OF_CASE, 0},
};

enum {
    EARLY_SHARERS = 10 /* how many a reason calls the first */
};

/* The part of the list that counts as its beginning. */
#define BEGINNING 0.35

typedef struct followers {
    uint32_t count, unexplained, among_first;
    double early, first;
} followers;

static followers count_followers(const hw_candidates *candidates, uint32_t candidate) {
    const hw_digraph *graph = &candidates->graph;
    const hw_order *order = candidates->order;
    followers found = {0};
    for (uint32_t edge = graph->start[candidate]; edge < graph->start[candidate + 1]; edge++) {
        uint32_t sharer = graph->target[edge];
        if (sharer >= candidates->sharers)
            continue;
        found.count++;
        found.unexplained += candidates->order->unexplained[sharer];
        found.among_first += order->rank[sharer] <= EARLY_SHARERS;
        found.early += 1 / order->rank[sharer];
        found.first += order->first[sharer];
    }
    return found;
}

/* The second sharer, if it is unexplained and the first could have heard from a later one who is
 * not that second. Else HW_NO_NODE. */
static uint32_t behind_wrong_clock(const hw_candidates *candidates) {
    const hw_order *order = candidates->order;
    const hw_digraph *graph = &candidates->inquiry->active;
    if (!order->timed)
        return HW_NO_NODE;
    uint32_t first = order->by_time[0], second = order->by_time[1];
    bool follows = false;
    for (uint32_t from = 0; from < graph->count; from++) {
        for (uint32_t edge = graph->start[from]; edge < graph->start[from + 1]; edge++) {
            if (graph->target[edge] == first && from == second)
                return HW_NO_NODE;
            follows |= graph->target[edge] == first;
        }
    }
    bool both = order->unexplained[first] && order->unexplained[second];
    return follows && both && hw_order_is_after(order, second, first) ? second : HW_NO_NODE;
}

static hw_status measure(hw_context *ctx, const hw_candidates *candidates, double *const *values) {
    const hw_order *order = candidates->order;
    double relevance = hw_graph_relevance(candidates), late = 0;
    uint32_t fewest_left = order->unexplained_count, second = behind_wrong_clock(candidates);
    for (uint32_t i = 0; i < candidates->count; i++) {
        followers found = count_followers(candidates, i);
        bool sharer = i < candidates->sharers, own = sharer && order->unexplained[i];
        uint32_t left = order->unexplained_count - found.unexplained - own - (i == second);
        if (!sharer && left < fewest_left)
            fewest_left = left;
        late += own && order->timed && order->rank[i] > fmax(BEGINNING * order->count, 1);
        double g = sharer ? relevance : 1;
        values[COUNT][i] = g * log1p(found.count);
        values[EARLY][i] = log1p(found.early);
        values[FIRST][i] = found.first;
        values[UNEXPLAINED_LEFT][i] = g * (log1p(left) - log1p(order->unexplained_count));
        values[EXPLAINS_ALL][i] = left == 0 ? g : 0;
    }
    values[FEWEST_LEFT][0] = log1p(fewest_left);
    values[LATE_UNEXPLAINED][0] = log1p(late);
    return hw_check(ctx);
}

static void give_reasons(const hw_candidates *candidates, uint32_t candidate, hw_reasons *reasons) {
    const hw_order *order = candidates->order;
    followers found = count_followers(candidates, candidate);
    uint32_t first = 0;
    for (uint32_t i = 0; i < candidates->sharers; i++)
        first += order->rank[i] <= EARLY_SHARERS;
    if (order->timed && found.among_first && first > 1 && first < candidates->sharers)
        hw_reason_add(reasons, "followed_by_early_sharers", "%u of the first %u sharers %s it.",
                      found.among_first, first, found.among_first == 1 ? "follows" : "follow");
    hw_reason_add_followers(reasons, found.count, candidates->sharers);
    if (candidate >= candidates->sharers && found.unexplained > 1)
        hw_reason_add(reasons, "explains_sharers",
                      "%u of the %u sharers whom no other sharer explains follow it.",
                      found.unexplained, candidates->order->unexplained_count);
}

const hw_signal hw_signal_followers = {HW_COLUMNS(columns), .measure = measure,
                                       .give_reasons = give_reasons};
