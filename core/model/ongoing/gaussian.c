/* Pinto, Thiran and Vetterli (2012) take the arrival times x from a source to be jointly normal,
 * with mean m and covariance C. They read those off one tree. Here they come from simulated first
 * passages (a synthetic likelihood: Wood 2010), which counts that two paths are faster than one.
 *
 * The observed times are t = (x + c) / b, and neither the start c, the rate b nor the delays'
 * spread k is known. With <u, v> = u' C^-1 v after the constant has been projected out,
 *
 *     log L = (n - 1) log(b / k) - log(det C  1' C^-1 1) / 2 - <b t - m, b t - m> / 2k^2.
 *
 * That has c integrated out. b takes its best value, and k is summed over a grid. */
#include "model/ongoing/gaussian.h"

#include <gsl/gsl_blas.h>
#include <gsl/gsl_linalg.h>
#include <gsl/gsl_randist.h>
#include <math.h>

#include "base/random.h"
#include "methods/common/neighbourhood.h"

enum {
    RUNS = 256,  /* simulated side by side; 48 cost several points of accuracy */
    TICKS = 128, /* in a mean delay, so that times and their products fit in small integers */
    NEVER = 2 * HW_MOST_HOPS * TICKS,
    POOL = 2048, /* of delays, from which each edge takes a stretch */
    SPREADS = 7, /* k from 1/2 to 4, two to each doubling */
    NARROW_SPREADS = 4
};

/* The deviation of a simulated delay, against its mean; k multiplies it. */
static const double deviation = 0.25;
/* Against the noise of few runs, covariances are shrunk by this share: about n / RUNS. */
static const double shrinkage = 0.15;
/* The variance of a time's own error, in squared delays. It lets a sighting be the source. */
static const double clock_variance = 0.002;

typedef int16_t runs[RUNS];

typedef struct simulator {
    const hw_digraph *graph;
    const hw_hop_table *table;
    int16_t *pool;
    runs *arrival; /* at each node */
    uint32_t *hops, *order;
} simulator;

static void relax(const int16_t *restrict from, const int16_t *restrict delay,
                  int16_t *restrict to) {
    for (int run = 0; run < RUNS; run++) {
        int16_t arrival = (int16_t)(from[run] + delay[run]);
        to[run] = (int16_t)(arrival < to[run] ? arrival : to[run]);
    }
}

/* One pass in breadth-first order. Delays are so alike that a path never gains by turning back. */
static void simulate(const simulator *work, uint32_t source) {
    const hw_digraph *graph = work->graph;
    const uint8_t *row = hw_hop_row(work->table, source);
    uint32_t count = hw_hops_from(graph, source, work->hops, work->order), farthest = 0;
    for (uint32_t k = 0; k < work->table->targets; k++)
        if (row[k] < work->table->beyond && row[k] > farthest)
            farthest = row[k];
    while (work->hops[work->order[count - 1]] > farthest)
        count--;
    for (uint32_t i = 0; i < count; i++)
        for (int run = 0; run < RUNS; run++)
            work->arrival[work->order[i]][run] = i ? NEVER : 0;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t node = work->order[i];
        for (uint32_t edge = graph->start[node]; edge < graph->start[node + 1]; edge++) {
            uint32_t target = graph->target[edge];
            if (work->hops[target] >= work->hops[node] && work->hops[target] <= farthest)
                relax(work->arrival[node], work->pool + edge % POOL, work->arrival[target]);
        }
    }
}

/* Takes the mean out of the runs, and returns it in delays. */
static double centre(int16_t *times) {
    int32_t sum = 0;
    for (int run = 0; run < RUNS; run++)
        sum += times[run];
    int16_t mean = (int16_t)((sum + RUNS / 2) / RUNS);
    for (int run = 0; run < RUNS; run++)
        times[run] = (int16_t)(times[run] - mean);
    return (double)sum / RUNS / TICKS;
}

static double covariance_of(const int16_t *one, const int16_t *other) {
    int32_t sum = 0;
    for (int run = 0; run < RUNS; run++)
        sum += one[run] * other[run];
    return (double)sum / RUNS / TICKS / TICKS;
}

/* Fills m and the lower half of C. A sighting out of reach counts as far, give or take a delay. */
static void find_moments(const simulator *work, uint32_t source, double *mean, gsl_matrix *matrix) {
    const hw_hop_table *table = work->table;
    const uint8_t *row = hw_hop_row(table, source);
    for (uint32_t i = 0; i < table->targets; i++) {
        int16_t *own = work->arrival[table->target[i]];
        bool reached = row[i] < table->beyond;
        mean[i] = reached ? centre(own) : table->beyond;
        gsl_matrix_set(matrix, i, i, reached ? covariance_of(own, own) + clock_variance : 1);
        for (uint32_t j = 0; j < i; j++) {
            bool both = reached && row[j] < table->beyond;
            double shared = both ? covariance_of(own, work->arrival[table->target[j]]) : 0;
            gsl_matrix_set(matrix, i, j, (1 - shrinkage) * shared);
        }
    }
}

static double dot(const double *one, const double *other, size_t count) {
    return cblas_ddot((int)count, one, 1, other, 1);
}

static double log_sum(double one, double other) {
    return fmax(one, other) + log1p(exp(-fabs(one - other)));
}

static hw_gaussian_fit fit(const simulator *work, uint32_t source, const double *observed) {
    size_t count = work->table->targets;
    double cells[HW_MOST_SIGHTINGS * HW_MOST_SIGHTINGS];
    double ones[HW_MOST_SIGHTINGS], time[HW_MOST_SIGHTINGS], mean[HW_MOST_SIGHTINGS];
    gsl_matrix_view matrix = gsl_matrix_view_array(cells, count, count);
    find_moments(work, source, mean, &matrix.matrix);
    gsl_linalg_cholesky_decomp1(&matrix.matrix); /* positive definite, by its diagonal */
    double log_volume = 0;
    for (size_t i = 0; i < count; i++) {
        ones[i] = 1;
        time[i] = observed[i];
        log_volume += log(cells[i * count + i]);
    }
    double *const whitened[] = {ones, time, mean};
    for (int i = 0; i < 3; i++)
        cblas_dtrsv(CblasRowMajor, CblasLower, CblasNoTrans, CblasNonUnit, (int)count, cells,
                    (int)count, whitened[i], 1);
    double precision = dot(ones, ones, count), freedom = (double)count - 1;
    cblas_daxpy((int)count, -dot(ones, time, count) / precision, ones, 1, time, 1);
    cblas_daxpy((int)count, -dot(ones, mean, count) / precision, ones, 1, mean, 1);
    log_volume += log(precision) / 2;
    double tt = dot(time, time, count), tm = dot(time, mean, count), mm = dot(mean, mean, count);
    hw_gaussian_fit result = {-INFINITY, -INFINITY};
    for (int step = 0; step < SPREADS; step++) {
        double spread = exp2(step / 2.0 - 1), variance = spread * spread;
        double rate = (tm + sqrt(tm * tm + 4 * tt * freedom * variance)) / (2 * tt);
        double misfit = rate * rate * tt - 2 * rate * tm + mm;
        result.any = log_sum(result.any,
                             freedom * log(rate / spread) - log_volume - misfit / (2 * variance));
        if (step < NARROW_SPREADS)
            result.narrow = result.any;
    }
    return result;
}

hw_status hw_gaussian_fit_all(hw_context *ctx, const hw_digraph *graph, const hw_hop_table *table,
                              const double *time, const size_t *sources, size_t count,
                              hw_gaussian_fit *fits) {
    assert(table->targets >= 2 && table->targets <= HW_MOST_SIGHTINGS);
    simulator work = {graph,
                      table,
                      hw_scratch(ctx, POOL + RUNS, sizeof *work.pool),
                      hw_scratch(ctx, graph->count, sizeof *work.arrival),
                      hw_scratch(ctx, graph->count, sizeof *work.hops),
                      hw_scratch(ctx, graph->count, sizeof *work.order)};
    gsl_rng *rng = hw_random_create(ctx, 0, 0);
    if (!work.pool || !work.arrival || !work.hops || !work.order || !rng)
        return HW_ERR_MEMORY;
    for (int i = 0; i < POOL + RUNS; i++) {
        double delay = 1 + gsl_ran_gaussian_ziggurat(rng, deviation);
        work.pool[i] = (int16_t)lround(TICKS * fmin(fmax(delay, 0), 2));
    }
    for (size_t i = 0; i < count; i++) {
        simulate(&work, (uint32_t)sources[i]);
        fits[i] = fit(&work, (uint32_t)sources[i], time);
        HW_TRY(hw_check(ctx));
    }
    return HW_OK;
}
