/* From the source, the earliest sightings are few hops away and later ones more. The times are
 * first put on a scale of their own, from 0 and with deviation 1, so no unit or start is needed.
 *
 * Where delays are much alike, the Gaussian likelihood of ongoing/gaussian.c all but settles it. It
 * also gives the chance that they are. Where they are not, arrival times are skewed, and these do
 * better, with h the hops to each sighting:
 *
 *   - the correlation of h with t (Xu et al. 2019);
 *   - the likelihood that each t + c is a sum of h exponential delays, as if independently:
 *     sum (h - 1) log(t + c) - log Gamma(h) + H log(H / sum(t + c)) - H, where H = sum h;
 *   - the mean of h, weighted toward the earliest.
 *
 * Each column is multiplied by the chance of the kind of delay that it suits. */
#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>

#include "base/shares.h"
#include "methods/common/neighbourhood.h"
#include "model/ongoing/gaussian.h"
#include "model/signals/table.h"

/* The weights of the two means are exp(-t / scale), as chosen on the benchmark's training seeds. */
#define EARLIEST_SCALE 0.4
#define EARLY_SCALE 1.5

/* The values of c: how long before the first sighting the message began. */
static const double head_starts[] = {0.1, 0.3, 0.7, 1.5, 3};

enum {
    HEAD_STARTS = sizeof head_starts / sizeof *head_starts,
    SHORTLIST =
        20, /* that get a Gaussian fit; with such delays the source is nearly always in it */
    LEAST_SIGHTINGS = 3
};

enum {
    CORRELATION,
    GAMMA,
    EARLIEST_HOPS,
    EARLY_HOPS,
    SKEWED_COLUMNS,
    UNREACHED = SKEWED_COLUMNS,
    GAUSSIAN,
    GAUSSIAN_ODDS,
    GAMMA_ODDS,
    BEST_CORRELATION
};

static const hw_column columns[] = {
    [CORRELATION] = {"hops_correlation", HW_OF_UNLISTED, 2.5},
    [GAMMA] = {"gamma_delays", HW_OF_UNLISTED, 0.22},
    [EARLIEST_HOPS] = {"hops_to_earliest", HW_OF_UNLISTED, -0.7},
    [EARLY_HOPS] = {"hops_to_early", HW_OF_UNLISTED, -1},
    [UNREACHED] = {"unreached_sightings", HW_OF_UNLISTED, -0.5},
    [GAUSSIAN] = {"gaussian_delays", HW_OF_UNLISTED, 0.8},
    [GAUSSIAN_ODDS] = {"gaussian_listed_odds", HW_OF_CASE, 0.7},
    [GAMMA_ODDS] = {"gamma_listed_odds", HW_OF_CASE, 0.1},
    [BEST_CORRELATION] = {"best_hops_correlation", HW_OF_CASE, 0},
};

typedef struct sightings {
    hw_hop_table table;
    uint32_t sharer[HW_MOST_SIGHTINGS]; /* earliest first */
    double time[HW_MOST_SIGHTINGS], mean_time;
    double earliest[HW_MOST_SIGHTINGS], early[HW_MOST_SIGHTINGS]; /* weights that sum to 1 */
    double log_age[HEAD_STARTS][HW_MOST_SIGHTINGS], log_gamma[HW_MOST_HOPS + 2];
} sightings;

static void weigh(const sightings *seen, double scale, double *weight) {
    for (uint32_t k = 0; k < seen->table.targets; k++)
        weight[k] = exp(-seen->time[k] / scale);
    hw_scale_to_one(weight, seen->table.targets);
}

/* False if the times are too few, or all the same. */
static bool choose_sightings(const hw_candidates *candidates, sightings *seen) {
    const hw_order *order = candidates->order;
    uint32_t count = 0;
    for (uint32_t i = 0; i < order->timed_count && count < HW_MOST_SIGHTINGS; i++) {
        if (candidates->node[order->by_time[i]] == HW_NO_NODE)
            continue;
        seen->sharer[count] = order->by_time[i];
        seen->time[count++] = hw_order_time(order, order->by_time[i]);
    }
    seen->table = (hw_hop_table){.target = seen->sharer, .targets = count};
    double deviation = count < LEAST_SIGHTINGS ? 0 : gsl_stats_sd(seen->time, 1, count);
    if (!(deviation > 0 && isfinite(deviation)))
        return false;
    double first = gsl_stats_min(seen->time, 1, count);
    for (uint32_t k = 0; k < count; k++) {
        seen->time[k] = (seen->time[k] - first) / deviation;
        for (int start = 0; start < HEAD_STARTS; start++)
            seen->log_age[start][k] = log(seen->time[k] + head_starts[start]);
    }
    seen->mean_time = gsl_stats_mean(seen->time, 1, count);
    weigh(seen, EARLIEST_SCALE, seen->earliest);
    weigh(seen, EARLY_SCALE, seen->early);
    seen->log_gamma[0] = seen->log_gamma[1] = 0;
    for (int hops = 2; hops < HW_MOST_HOPS + 2; hops++)
        seen->log_gamma[hops] = seen->log_gamma[hops - 1] + log(hops - 1);
    return true;
}

/* At the best head start. A sighting that is the source itself counts as one hop. */
static double gamma_likelihood(const sightings *seen, const uint8_t *row) {
    double best = -INFINITY, count = seen->table.targets;
    for (int start = 0; start < HEAD_STARTS; start++) {
        double sum = 0, total = 0;
        for (uint32_t k = 0; k < seen->table.targets; k++) {
            int hops = row[k] ? row[k] : 1;
            sum += (hops - 1) * seen->log_age[start][k] - seen->log_gamma[hops];
            total += hops;
        }
        double ages = count * (seen->mean_time + head_starts[start]);
        best = fmax(best, sum + total * log(total / ages) - total);
    }
    return best;
}

static void describe(const sightings *seen, uint32_t node, double *const *values) {
    const uint8_t *row = hw_hop_row(&seen->table, node);
    double count = seen->table.targets, sum = 0, squares = 0, products = 0, unreached = 0;
    for (uint32_t k = 0; k < seen->table.targets; k++) {
        sum += row[k];
        squares += row[k] * row[k];
        products += row[k] * (seen->time[k] - seen->mean_time);
        unreached += row[k] == seen->table.beyond;
        values[EARLIEST_HOPS][node] += row[k] * seen->earliest[k];
        values[EARLY_HOPS][node] += row[k] * seen->early[k];
    }
    double scatter = (squares - sum * sum / count) * (count - 1);
    values[CORRELATION][node] = scatter > 1e-6 ? products / sqrt(scatter) : 0;
    values[GAMMA][node] = gamma_likelihood(seen, row);
    values[UNREACHED][node] = log1p(unreached);
}

/* Fits the earliest sighting and the unlisted of highest correlation. Fills the Gaussian columns,
 * and gives the chance that delays are much alike. */
static hw_status fit_shortlist(hw_context *ctx, const hw_candidates *candidates,
                               const sightings *seen, double *const *values, double *alike) {
    size_t sources[SHORTLIST + 1], unlisted = candidates->count - candidates->sharers;
    size_t count = unlisted < SHORTLIST ? unlisted : SHORTLIST;
    gsl_sort_largest_index(sources, count, values[CORRELATION] + candidates->sharers, 1, unlisted);
    for (size_t i = 0; i < count; i++)
        sources[i] += candidates->sharers;
    sources[count] = seen->sharer[0];
    hw_gaussian_fit fits[SHORTLIST + 1];
    HW_TRY(hw_gaussian_fit_all(ctx, &candidates->graph, &seen->table, seen->time, sources,
                               count + 1, fits));
    double best = -INFINITY, any = 0, narrow = 0, unlisted_any = 0;
    for (size_t i = 0; i <= count; i++)
        best = fmax(best, fits[i].any);
    for (size_t i = 0; i <= count; i++) {
        any += exp(fits[i].any - best);
        narrow += exp(fits[i].narrow - best);
        if (i < count) {
            values[GAUSSIAN][sources[i]] = exp(fits[i].any - best);
            unlisted_any = any;
        }
    }
    *alike = narrow / any;
    hw_log_shares(values[GAUSSIAN], candidates->sharers, candidates->count);
    values[GAUSSIAN_ODDS][0] = *alike * hw_bounded_odds(fits[count].any - best - log(unlisted_any));
    return HW_OK;
}

static hw_status measure(hw_context *ctx, const hw_candidates *candidates, double *const *values) {
    uint32_t first = candidates->sharers, end = candidates->count;
    sightings seen;
    if (first == end || !choose_sightings(candidates, &seen))
        return HW_OK;
    HW_TRY(hw_hop_table_fill(ctx, &candidates->graph, end, &seen.table));
    for (uint32_t node = first; node < end; node++)
        describe(&seen, node, values);
    double alike;
    HW_TRY(fit_shortlist(ctx, candidates, &seen, values, &alike));
    values[BEST_CORRELATION][0] = gsl_stats_max(values[CORRELATION] + first, 1, end - first);
    double listed = gamma_likelihood(&seen, hw_hop_row(&seen.table, seen.sharer[0]));
    double unlisted = hw_log_shares_of_logs(values[GAMMA], first, end);
    values[GAMMA_ODDS][0] = (1 - alike) * hw_bounded_odds(listed - unlisted);
    /* Each is taken against the best, so that the weighting does not move the unknown's share. */
    for (int column = 0; column <= GAUSSIAN; column++) {
        double *value = values[column], least, most;
        gsl_stats_minmax(&least, &most, value + first, 1, end - first);
        double best = columns[column].usual > 0 ? most : least, weight = 1;
        if (column != UNREACHED)
            weight = column == GAUSSIAN ? alike : 1 - alike;
        for (uint32_t node = first; node < end; node++)
            value[node] = weight * (value[node] - best);
    }
    return HW_OK;
}

static void give_reasons(const hw_candidates *candidates, uint32_t candidate, hw_reasons *reasons) {
    const hw_order *order = candidates->order;
    uint32_t *hops = hw_scratch(reasons->ctx, candidates->count, 2 * sizeof *hops);
    reasons->failed |= !hops;
    if (!hops || candidate < candidates->sharers || order->timed_count < 2)
        return;
    hw_hops_from(&candidates->graph, candidate, hops, hops + candidates->count);
    uint32_t first = hops[order->by_time[0]], last = hops[order->by_time[order->timed_count - 1]];
    if (first < last && last != HW_UNREACHED)
        hw_reason_add(reasons, "nearer_shared_earlier",
                      "It is %u %s from the earliest sharer, and %u from the latest.", first,
                      first == 1 ? "hop" : "hops", last);
}

const hw_signal hw_signal_delays = {.needs = HW_HAS_ONGOING | HW_HAS_TIMES,
                                    HW_COLUMNS(columns),
                                    .measure = measure,
                                    .give_reasons = give_reasons};
