/* The likelihood of the times under the Independent Cascade model in continuous time
 * (Gomez-Rodriguez, Balduzzi and Schölkopf 2011), up to a factor that all candidates share. With a
 * delay of density f and survival S, an edge of probability p has at lag d the survival
 * G = 1 - p + p S(d) and the hazard p f(d) / G. Let h(v) be a small leak plus the hazards into v
 * from earlier sharers. Then the earliest sharer has L = 1 / h, and an unlisted s that starts at t,
 *
 *     L(s) = integral over t of  N(s)  prod over listed followers v of (G + p f / h(v))  dt,
 *
 * at the lags from t, with N(s) as in nonsharers.h. A later sharer needs a wrong clock: either its
 * own, or that of the one sharer before it, who then heard from any sharer that it follows. L is
 * the likelihood given that, since first() of evidence/order.c already holds the chance of it.
 *
 * It is worked out twice: as if nothing else were missing, and with a leak as large as the share of
 * unexplained sharers suggests. The ranker weighs the two. */
#include <gsl/gsl_statistics_double.h>

#include "model/signals/nonsharers.h"
#include "model/signals/table.h"

/* A wrong time falls anywhere within about so many mean delays. */
#define WRONG_TIMES_SPAN 2
/* The leak when nothing is missing, against the hazard of a typical sharer. */
#define STRICT_LEAK 1e-3
/* The chance that a share is noticed. It stays below 1, since p may be 1. */
#define STRICT_NOTICED 0.97
#define LOOSE_NOTICED 0.7

/* The integral's points, in mean delays before the first sharer, and their widths. */
static const struct {
    double lead, width;
} STARTS[] = {{0.15, 0.35}, {0.65, 0.65}, {1.6, 1.3}, {3.7, 3.2}};

enum {
    START_COUNT = sizeof STARTS / sizeof *STARTS
};

enum {
    STRICT,
    LOOSE,
    LISTED_ODDS,
    NEAR_EVEN
};

static const hw_column columns[] = {
    [STRICT] = {"timed_likelihood_strict", HW_OF_ANY, 0.8},
    [LOOSE] = {"timed_likelihood_loose", HW_OF_ANY, 0.2},
    [LISTED_ODDS] = {"timed_odds_strict", HW_OF_CASE, 0.7},
    /* Lets a fit trust even odds more, or less, than long ones. */
    [NEAR_EVEN] = {"timed_odds_near_even", HW_OF_CASE, 0},
};

typedef struct timeline {
    const hw_candidates *candidates;
    double mean_delay, typical_hazard;
    double *hazard;    /* into each sharer, without the leak */
    double *weight_in; /* from all sharers, earlier or not */
    double leak;
} timeline;

typedef struct passage {
    double survival, density; /* G and p f */
} passage;

/* Delays are Lomax of shape 3: exponential at first, with a tail that forgives a long wait. */
static passage pass(double probability, double lag) {
    double base = 1 / (1 + lag / 3), waiting = probability * base * base * base;
    return (passage){1 - probability + waiting, waiting * base};
}

/* In mean delays; one of them where a time is missing. */
static double lag_between(const timeline *line, uint32_t from, uint32_t to) {
    const hw_order *order = line->candidates->order;
    double lag = (hw_order_time(order, to) - hw_order_time(order, from)) / line->mean_delay;
    return isnan(lag) ? 1 : fmin(fmax(lag, 0), 1e6);
}

/* From the median wait since the latest earlier followee, or else since the first sharer. */
static double estimate_delay(const hw_candidates *candidates, double *waits) {
    const hw_digraph *graph = &candidates->inquiry->active;
    const hw_order *order = candidates->order;
    size_t count = 0;
    for (uint32_t i = 0; i < graph->count; i++)
        waits[i] = INFINITY;
    for (uint32_t from = 0; from < graph->count; from++) {
        for (uint32_t edge = graph->start[from]; edge < graph->start[from + 1]; edge++) {
            uint32_t to = graph->target[edge];
            double wait = hw_order_time(order, to) - hw_order_time(order, from);
            if (wait > 0 && wait < waits[to])
                waits[to] = wait;
        }
    }
    for (uint32_t i = 0; i < graph->count; i++)
        if (isfinite(waits[i]))
            waits[count++] = waits[i];
    if (count)
        return gsl_stats_median(waits, 1, count) / M_LN2;
    double half = hw_order_time(order, order->by_time[order->timed_count / 2]) -
                  hw_order_time(order, order->by_time[0]);
    return half > 0 ? half : 1;
}

static void sum_hazards(timeline *line) {
    const hw_candidates *candidates = line->candidates;
    const hw_digraph *graph = &candidates->inquiry->active;
    for (uint32_t from = 0; from < graph->count; from++) {
        for (uint32_t edge = graph->start[from]; edge < graph->start[from + 1]; edge++) {
            uint32_t to = graph->target[edge];
            passage along = pass(graph->weight[edge], lag_between(line, from, to));
            line->weight_in[to] += graph->weight[edge];
            if (!hw_order_is_after(candidates->order, from, to))
                line->hazard[to] += along.density / along.survival;
        }
    }
    /* The geometric mean. With no edge among the sharers, those of the other candidates serve. */
    double sum = 0, count = 0;
    for (uint32_t i = 0; i < graph->count; i++) {
        sum += line->hazard[i] > 0 ? log(line->hazard[i]) : 0;
        count += line->hazard[i] > 0;
    }
    const hw_digraph *among = &candidates->graph;
    for (uint32_t edge = 0; count == 0 && edge < among->start[among->count]; edge++)
        sum += log(among->weight[edge]) / among->start[among->count];
    line->typical_hazard = fmax(exp(sum / fmax(count, 1)), 1e-12);
    /* One whom the graph lacks, or who has a `via`, heard as others do. */
    for (uint32_t i = 0; i < graph->count; i++)
        if (line->hazard[i] == 0 &&
            (!candidates->order->unexplained[i] || candidates->node[i] == HW_NO_NODE))
            line->hazard[i] = line->typical_hazard;
}

static double hazard_of(const timeline *line, uint32_t sharer) {
    return line->hazard[sharer] + line->leak;
}

static double log_listed(const timeline *line, uint32_t sharer) {
    const hw_digraph *graph = &line->candidates->inquiry->active;
    const hw_order *order = line->candidates->order;
    uint32_t first = order->by_time[0];
    double explained = -log(hazard_of(line, sharer));
    if (!hw_order_is_after(order, sharer, first))
        return explained;
    double own = -log(WRONG_TIMES_SPAN);
    for (uint32_t edge = graph->start[sharer]; edge < graph->start[sharer + 1]; edge++)
        if (hw_order_is_after(order, sharer, graph->target[edge]))
            own += log1p(graph->weight[edge] / 2 / hazard_of(line, graph->target[edge]));
    if (hw_order_is_after(order, sharer, order->by_time[1]))
        return explained + own;
    double other =
        (line->weight_in[first] + line->leak) / hazard_of(line, first) / WRONG_TIMES_SPAN;
    return explained + fmax(own, log(other));
}

/* Without N(s). */
static double log_unlisted(const timeline *line, uint32_t candidate) {
    const hw_digraph *graph = &line->candidates->graph;
    uint32_t first = line->candidates->order->by_time[0];
    double product[START_COUNT], total = 0, scale = 0;
    for (int k = 0; k < START_COUNT; k++) {
        product[k] = STARTS[k].width;
        total += product[k];
    }
    for (uint32_t edge = graph->start[candidate]; edge < graph->start[candidate + 1]; edge++) {
        uint32_t to = graph->target[edge];
        if (to >= line->candidates->sharers)
            continue;
        double lag = lag_between(line, first, to), need = 1 / hazard_of(line, to);
        total = 0;
        for (int k = 0; k < START_COUNT; k++) {
            passage along = pass(graph->weight[edge], lag + STARTS[k].lead);
            product[k] *= along.survival + along.density * need;
            total += product[k];
        }
        if (total > 1e100 || total < 1e-100) {
            for (int k = 0; k < START_COUNT; k++)
                product[k] /= total;
            scale += log(total);
            total = 1;
        }
    }
    return scale + log(total);
}

/* Fills a column with the log shares, and returns the log odds of listed against unlisted. In those
 * each sharer counts by its chance of being first, against that of the likeliest. */
static double fill(timeline *line, double leak, double noticed, double *column) {
    const hw_candidates *candidates = line->candidates;
    line->leak = leak * line->typical_hazard;
    for (uint32_t i = 0; i < candidates->count; i++)
        column[i] = i < candidates->sharers ? log_listed(line, i) : log_unlisted(line, i);
    hw_add_nonsharers(candidates, noticed, column);
    double listed = hw_log_shares_of_logs(column, 0, candidates->sharers), mean = 0, most = 0;
    for (uint32_t i = 0; i < candidates->sharers; i++) {
        mean += candidates->order->first[i] * exp(column[i]);
        most = fmax(most, candidates->order->first[i]);
    }
    return listed + log(mean / most) -
           hw_log_shares_of_logs(column, candidates->sharers, candidates->count);
}

static hw_status measure(hw_context *ctx, const hw_candidates *candidates, double *const *values) {
    uint32_t count = candidates->sharers;
    double *waits = hw_scratch(ctx, count, sizeof *waits);
    timeline line = {candidates, .hazard = hw_scratch_zero(ctx, count, sizeof *line.hazard),
                     .weight_in = hw_scratch_zero(ctx, count, sizeof *line.weight_in)};
    if (!waits || !line.hazard || !line.weight_in)
        return HW_ERR_MEMORY;
    line.mean_delay = estimate_delay(candidates, waits);
    sum_hazards(&line);
    double odds = fill(&line, STRICT_LEAK, STRICT_NOTICED, values[STRICT]);
    if (candidates->graph.start[candidates->count]) {
        values[LISTED_ODDS][0] = hw_bounded_odds(odds);
        values[NEAR_EVEN][0] = 2 * tanh(odds / 2);
    }
    fill(&line, (candidates->order->unexplained_count + 1.0) / count, LOOSE_NOTICED, values[LOOSE]);
    return hw_check(ctx);
}

const hw_signal hw_signal_timed_likelihood = {
    .needs = HW_HAS_TIMES | HW_HAS_FINISHED, HW_COLUMNS(columns), .measure = measure};
