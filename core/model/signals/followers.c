/* The sharers who follow a candidate, counted in several ways. A source is followed by the early
 * sharers, by those who follow few others, and by those whom no other sharer explains. */
#include "model/signals/table.h"

enum {
    COUNT,
    SHARE,
    AGAINST_MOST,
    EARLY,
    DEVOTED,
    UNEXPLAINED,
    UNEXPLAINED_LEFT,
    EXPLAINS_ALL,
    FIRST,
    FOLLOWS,
    AFTER_WRONG_CLOCK,
    FEWEST_LEFT,
    SOME_EXPLAINS_ALL,
    LATE_UNEXPLAINED,
    LATE_START
};

static const hw_column columns[] = {
    [COUNT] = {"listed_followers", HW_OF_ANY, 0},
    [SHARE] = {"listed_followers_share", HW_OF_ANY, 0},
    [AGAINST_MOST] = {"listed_followers_against_most", HW_OF_ANY, 0},
    [EARLY] = {"early_followers", HW_OF_UNLISTED, 0}, /* each counts 1 / its rank in time */
    [DEVOTED] = {"devoted_followers", HW_OF_ANY, 0},  /* each counts 1 / its followees */
    [UNEXPLAINED] = {"unexplained_followers", HW_OF_UNLISTED, 0},
    [UNEXPLAINED_LEFT] = {"unexplained_left", HW_OF_ANY, 0},
    [EXPLAINS_ALL] = {"none_unexplained_left", HW_OF_ANY, 1},
    [FIRST] = {"followed_by_first", HW_OF_UNLISTED, 0},
    [FOLLOWS] = {"listed_followees", HW_OF_ANY, 0},
    [AFTER_WRONG_CLOCK] = {"after_wrong_clock", HW_OF_LISTED, 3},
    /* By the unlisted candidate that explains most. */
    [FEWEST_LEFT] = {"fewest_unexplained_left", HW_OF_CASE, 0},
    [SOME_EXPLAINS_ALL] = {"one_unlisted_explains_all", HW_OF_CASE, 0},
    /* A sample has unexplained sharers throughout. A late start has them only at its beginning,
     * and more of them than one account explains. */
    [LATE_UNEXPLAINED] = {"late_unexplained", HW_OF_CASE, 0},
    [LATE_START] = {"looks_like_late_start", HW_OF_CASE, 0},
};

enum {
    EARLY_SHARERS = 10 /* how many a reason calls the first */
};

/* The part of the list that counts as its beginning. */
#define BEGINNING 0.35

typedef struct followers {
    uint32_t count, unexplained, among_first;
    double early, devoted, first;
    bool followed_by_first;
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
        found.followed_by_first |= sharer == order->by_time[0];
        found.unexplained += candidates->order->unexplained[sharer];
        found.among_first += order->rank[sharer] <= EARLY_SHARERS;
        found.early += 1 / order->rank[sharer];
        found.devoted += 1.0 / hw_in_degree(candidates->inquiry->graph, candidates->node[sharer]);
        found.first += order->first[sharer];
    }
    return found;
}

/* The second sharer, if it is unexplained and the first could be explained by a later one: that is
 * how a wrong clock looks. Else HW_NO_NODE. */
static uint32_t behind_wrong_clock(const hw_candidates *candidates, const double *follows) {
    const hw_order *order = candidates->order;
    if (!order->timed)
        return HW_NO_NODE;
    uint32_t first = order->by_time[0], second = order->by_time[1];
    bool likely = order->unexplained[first] && order->unexplained[second] && follows[first] > 0 &&
                  hw_order_is_after(order, second, first);
    return likely ? second : HW_NO_NODE;
}

static void describe_gaps(const hw_candidates *candidates, uint32_t fewest_left,
                          double *const *values) {
    const hw_order *order = candidates->order;
    values[FEWEST_LEFT][0] = log1p(fewest_left);
    values[SOME_EXPLAINS_ALL][0] = fewest_left == 0;
    if (!order->timed)
        return;
    double late = 0;
    for (uint32_t i = 0; i < order->count; i++)
        late += order->unexplained[i] && order->rank[i] > fmax(BEGINNING * order->count, 1);
    values[LATE_UNEXPLAINED][0] = log1p(late);
    if (fewest_left)
        values[LATE_START][0] = 3 * pow(1 - late / order->unexplained_count, 3);
}

static hw_status measure(hw_context *ctx, const hw_candidates *candidates, double *const *values) {
    const hw_digraph *graph = &candidates->graph;
    double most = 1;
    for (uint32_t edge = 0; edge < graph->start[candidates->sharers]; edge++)
        values[FOLLOWS][graph->target[edge]]++;
    uint32_t second = behind_wrong_clock(candidates, values[FOLLOWS]);
    uint32_t fewest_left = candidates->order->unexplained_count;
    for (uint32_t i = 0; i < candidates->count; i++) {
        followers found = count_followers(candidates, i);
        bool own = i < candidates->sharers && candidates->order->unexplained[i];
        uint32_t left = candidates->order->unexplained_count - found.unexplained - own;
        if (i >= candidates->sharers && left < fewest_left)
            fewest_left = left;
        if (i == second && !found.followed_by_first)
            left--; /* the first, who is explained by a later sharer */
        values[AFTER_WRONG_CLOCK][i] = i == second;
        values[COUNT][i] = log1p(found.count);
        values[SHARE][i] = (double)found.count / candidates->sharers;
        values[AGAINST_MOST][i] = found.count;
        values[EARLY][i] = log1p(found.early);
        values[DEVOTED][i] = log1p(found.devoted);
        values[UNEXPLAINED][i] = log1p(found.unexplained);
        values[UNEXPLAINED_LEFT][i] = log1p(left) - log1p(candidates->order->unexplained_count);
        values[EXPLAINS_ALL][i] = left == 0;
        values[FIRST][i] = found.first;
        most = fmax(most, found.count);
    }
    describe_gaps(candidates, fewest_left, values);
    for (uint32_t i = 0; i < candidates->count; i++) {
        values[AGAINST_MOST][i] /= most;
        values[FOLLOWS][i] = log1p(values[FOLLOWS][i]);
    }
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
