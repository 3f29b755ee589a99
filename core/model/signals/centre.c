/* A message that is still spreading has come about equally far all round. So the source lies in the
 * middle of the list: its hops to the sharers have a small greatest value (the Jordan centre: Zhu
 * and Ying 2016) and a small deviation. And it lies far from those who have not shared, which is
 * what NetSleuth's eigenvector measures.
 *
 * Hops are counted from sharer to sharer, which suits a complete list, and again through any
 * candidate, which suits one with gaps. Each is taken against the best candidate's. */
#include "methods/common/neighbourhood.h"
#include "methods/scorers.h"
#include "model/ongoing/hop_table.h"
#include "model/signals/table.h"

/* The ranker needs only the eigenvector's rough shape. */
#define EIGENVECTOR_TOLERANCE 1e-2

enum {
    MOST_TARGETS = 200 /* of a longer list, so many evenly spaced sharers are measured to */
};

/* The columns of one way of counting hops. */
enum {
    GREATEST,
    DEVIATION,
    MEAN,
    UNREACHED,
    WAY
};

enum {
    AMONG_SHARERS = 0,
    THROUGH_ANY = WAY,
    EIGENVECTOR = 2 * WAY,
    LISTED_MIDDLE
};

static const hw_column columns[] = {
    [AMONG_SHARERS + GREATEST] = {"greatest_hops", HW_OF_ANY, -0.45},
    [AMONG_SHARERS + DEVIATION] = {"hops_deviation", HW_OF_ANY, -1.2},
    [AMONG_SHARERS + MEAN] = {"mean_hops", HW_OF_ANY, 0.5},
    [AMONG_SHARERS + UNREACHED] = {"unreached_sharers", HW_OF_ANY, -0.5},
    [THROUGH_ANY + GREATEST] = {"greatest_hops_through_any", HW_OF_ANY, -0.2},
    [THROUGH_ANY + DEVIATION] = {"hops_deviation_through_any", HW_OF_ANY, -1},
    [THROUGH_ANY + MEAN] = {"mean_hops_through_any", HW_OF_ANY, -0.2},
    [THROUGH_ANY + UNREACHED] = {"unreached_through_any", HW_OF_ANY, -0.5},
    [EIGENVECTOR] = {"netsleuth", HW_OF_LISTED, 0.6},
    [LISTED_MIDDLE] = {"listed_in_the_middle", HW_OF_CASE, 1},
};

static void describe(const hw_hop_table *table, uint32_t node, double *const *values) {
    const uint8_t *row = hw_hop_row(table, node);
    uint32_t sum = 0, squares = 0, greatest = 0, unreached = 0;
    for (uint32_t k = 0; k < table->targets; k++) {
        sum += row[k];
        squares += (uint32_t)row[k] * row[k];
        unreached += row[k] == table->beyond;
        if (row[k] < table->beyond && row[k] > greatest)
            greatest = row[k];
    }
    double mean = (double)sum / table->targets;
    /* Whoever reaches few must not seem near to all. */
    values[GREATEST][node] = 2 * unreached > table->targets ? table->beyond : greatest;
    values[MEAN][node] = mean;
    values[DEVIATION][node] = 2 * unreached > table->targets
                                  ? table->beyond / 3.0
                                  : sqrt(fmax(0, (double)squares / table->targets - mean * mean));
    values[UNREACHED][node] = log1p(unreached);
}

static double least_of(const double *column, uint32_t first, uint32_t end) {
    double least = INFINITY;
    for (uint32_t i = first; i < end; i++)
        least = fmin(least, column[i]);
    return least;
}

static hw_status count_hops(hw_context *ctx, const hw_candidates *candidates, hw_hop_table table,
                            uint32_t passable, double *const *values) {
    HW_TRY(hw_hop_table_fill(ctx, &candidates->graph, passable, &table));
    for (uint32_t node = 0; node < candidates->count; node++)
        describe(&table, node, values);
    for (int column = 0; column < WAY; column++) {
        double least = least_of(values[column], 0, candidates->count);
        for (uint32_t node = 0; node < candidates->count; node++)
            values[column][node] = hw_bounded_odds(values[column][node] - least);
    }
    return HW_OK;
}

static hw_status measure(hw_context *ctx, const hw_candidates *candidates, double *const *values) {
    uint32_t known = candidates->inquiry->evidence.known, target[MOST_TARGETS];
    hw_hop_table table = {target, .targets = known < MOST_TARGETS ? known : MOST_TARGETS};
    if (!known)
        return HW_OK;
    for (uint32_t k = 0; k < table.targets; k++)
        target[k] = (uint32_t)((uint64_t)k * known / table.targets);
    HW_TRY(count_hops(ctx, candidates, table, candidates->sharers, values + AMONG_SHARERS));
    HW_TRY(count_hops(ctx, candidates, table, candidates->count, values + THROUGH_ANY));
    values[LISTED_MIDDLE][0] = -least_of(values[AMONG_SHARERS + UNREACHED], 0, candidates->sharers);
    HW_TRY(
        hw_netsleuth_vector(ctx, candidates->inquiry, EIGENVECTOR_TOLERANCE, values[EIGENVECTOR]));
    hw_log_shares(values[EIGENVECTOR], 0, candidates->sharers);
    return HW_OK;
}

static void give_reasons(const hw_candidates *candidates, uint32_t candidate, hw_reasons *reasons) {
    uint32_t *hops = hw_scratch(reasons->ctx, candidates->count, 2 * sizeof *hops);
    if (!hops) {
        reasons->failed = true;
        return;
    }
    uint32_t *order = hops + candidates->count, reached = 0, farthest = 0;
    uint32_t count = hw_hops_from(&candidates->graph, candidate, hops, order);
    for (uint32_t i = 1; i < count; i++) {
        if (order[i] < candidates->sharers) {
            reached++;
            farthest = hops[order[i]];
        }
    }
    if (reached > 1)
        hw_reason_add(reasons, "near_all_sharers", "%u of the %u sharers are within %u %s of it.",
                      reached + (candidate < candidates->sharers), candidates->sharers, farthest,
                      farthest == 1 ? "hop" : "hops");
}

const hw_signal hw_signal_centre = {.needs = HW_HAS_ONGOING | HW_HAS_NO_TIMES,
                                    HW_COLUMNS(columns),
                                    .measure = measure,
                                    .give_reasons = give_reasons};
