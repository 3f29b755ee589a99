/* Dense elimination after Grassmann, Taksar and Heyman. A pivot is the sum of what is left of its
 * row, so nothing is ever subtracted and every entry keeps its relative accuracy.
 *
 * States go a panel at a time, last first. A panel's rows are turned into the chances of where the
 * chain next lands below the panel, and each lower row then takes all of them in one pass. */
#include <string.h>

#include "chain/solvers.h"

enum {
    PANEL = 8,
    STATES_PER_CHECK = 64
};

/* To the first `length` entries of each of `count` rows, adds the rows of `panel`, each times its
 * factor. Rows, and the factors for each, lie `stride` apart. */
typedef void combiner(double *rows, size_t count, const double *factors, const double *panel,
                      size_t stride, size_t length);

/* The sums are in the same order at every width. */
#define DEFINE_COMBINER(name, bytes)                                                               \
    static void name(double *rows, size_t count, const double *factors, const double *panel,       \
                     size_t stride, size_t length) {                                               \
        typedef double vector __attribute__((vector_size(bytes), may_alias));                      \
        size_t step = stride * sizeof(double) / sizeof(vector);                                    \
        for (; count; count--, rows += stride, factors += stride) {                                \
            double by[PANEL];                                                                      \
            for (size_t i = 0; i < PANEL; i++)                                                     \
                by[i] = factors[i];                                                                \
            const vector *in = (const vector *)panel;                                              \
            for (vector *out = (vector *)rows; out < (vector *)(rows + length); out++, in++)       \
                *out += ((by[0] * in[0] + by[1] * in[step]) +                                      \
                         (by[2] * in[2 * step] + by[3] * in[3 * step])) +                          \
                        ((by[4] * in[4 * step] + by[5] * in[5 * step]) +                           \
                         (by[6] * in[6 * step] + by[7] * in[7 * step]));                           \
        }                                                                                          \
    }

DEFINE_COMBINER(combine_baseline, 16)
#if defined(__x86_64__)
__attribute__((target("avx2"))) static combiner combine_avx2;
__attribute__((target("avx512f"))) static combiner combine_avx512;
DEFINE_COMBINER(combine_avx2, 32)
DEFINE_COMBINER(combine_avx512, 64)
static combiner *const combiners[] = {combine_baseline, combine_avx2, combine_avx512};
#else
static combiner *const combiners[] = {combine_baseline};
#endif

hw_vectors hw_vectors_available(void) {
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx512f"))
        return HW_VECTORS_AVX512;
    if (__builtin_cpu_supports("avx2"))
        return HW_VECTORS_AVX2;
#endif
    return HW_VECTORS_BASELINE;
}

typedef struct matrix {
    size_t count, stride;
    double *chance; /* of a step from the row's state to the column's; padded to whole panels */
    double *pivot;
    combiner *combine;
} matrix;

static double sum_row(const double *row, size_t first, size_t extra) {
    double part[PANEL] = {0}, sum = 0;
    for (size_t at = 0; at < first; at += PANEL)
        for (size_t i = 0; i < PANEL; i++)
            part[i] += row[at + i];
    for (size_t i = 0; i < PANEL; i++)
        sum += part[i] + (i < extra ? row[first + i] : 0);
    return sum;
}

static void eliminate_panel(const matrix *dense, size_t first) {
    size_t stride = dense->stride;
    size_t size = dense->count - first < PANEL ? dense->count - first : PANEL;
    double *panel = dense->chance + first * stride;
    for (size_t own = size; own-- > 0 && first + own;) {
        double *row = panel + own * stride, factors[PANEL] = {0};
        for (size_t later = own + 1; later < size; later++)
            factors[later] = row[first + later];
        dense->combine(row, 1, factors, panel, stride, first);
        dense->pivot[first + own] = sum_row(row, first, own);
        double scale = 1 / dense->pivot[first + own];
        for (size_t column = 0; column < first + own; column++)
            row[column] *= scale;
        for (double *lower = panel + first; lower < row; lower += stride)
            for (size_t column = 0; column < own; column++)
                lower[column] += lower[own] * row[first + column];
    }
    for (size_t own = 1; first && own < size; own++) {
        double *row = panel + own * stride, factors[PANEL] = {0};
        memcpy(factors, row + first, own * sizeof *factors);
        dense->combine(row, 1, factors, panel, stride, first);
    }
    dense->combine(dense->chance, first, dense->chance + first, panel, stride, first);
}

/* Fills in the visits to one panel's states from those to the states below. */
static void restore_panel(const matrix *dense, size_t first, double *visits) {
    size_t stride = dense->stride;
    size_t size = dense->count - first < PANEL ? dense->count - first : PANEL;
    const double *columns = dense->chance + first, *block = columns + first * stride;
    double inflow[PANEL] = {0};
    for (size_t state = 0; state < first; state++)
        for (size_t own = 0; own < PANEL; own++)
            inflow[own] += visits[state] * columns[state * stride + own];
    for (size_t own = size; own-- > 0;)
        for (size_t lower = 0; lower < own; lower++)
            inflow[lower] += inflow[own] * block[own * stride + lower];
    for (size_t own = 0; own < size; own++) {
        visits[first + own] = first + own ? inflow[own] / dense->pivot[first + own] : 1;
        for (size_t later = own + 1; later < size; later++)
            inflow[later] += visits[first + own] * block[own * stride + later];
    }
}

/* Turns visits into mass. False if the flow through some pivot was so small that what underflowed
 * on the way could matter beside it. */
static bool finish(const matrix *dense, const double *leaving, double *mass) {
    double total = 0;
    for (size_t state = 0; state < dense->count; state++)
        total += mass[state];
    bool sound = total < 1 / HW_LEAST_FLOW;
    for (size_t state = 0; state < dense->count; state++) {
        sound &= !state || mass[state] * dense->pivot[state] > total * HW_LEAST_FLOW;
        mass[state] /= leaving[state];
        sound &= mass[state] > HW_LEAST_FLOW && mass[state] < 1 / HW_LEAST_FLOW;
    }
    return sound;
}

hw_status hw_solve_dense(hw_context *ctx, const hw_digraph *graph, const double *leaving,
                         hw_vectors vectors, double *mass, hw_solver_report *report) {
    size_t count = graph->count, padded = (count + PANEL - 1) / PANEL * PANEL;
    hw_mark mark = hw_scratch_mark(ctx);
    /* An odd number of cache lines to a row keeps a panel's rows in different cache sets. */
    matrix dense = {.count = count, .stride = padded | PANEL, .combine = combiners[vectors]};
    dense.chance = hw_scratch_zero(ctx, padded * dense.stride, sizeof *dense.chance);
    dense.pivot = hw_scratch(ctx, count, sizeof *dense.pivot);
    if (!dense.chance || !dense.pivot)
        return HW_ERR_MEMORY;
    for (size_t node = 0; node < count; node++)
        for (uint32_t edge = graph->start[node]; edge < graph->start[node + 1]; edge++)
            dense.chance[graph->target[edge] * dense.stride + node] =
                graph->weight[edge] / leaving[graph->target[edge]];
    for (size_t end = padded; end; end -= PANEL) {
        if (end > STATES_PER_CHECK)
            HW_TRY(hw_check(ctx));
        eliminate_panel(&dense, end - PANEL);
    }
    for (size_t first = 0; first < count; first += PANEL)
        restore_panel(&dense, first, mass);
    if (finish(&dense, leaving, mass))
        report->name = "gth";
    hw_scratch_release(ctx, mark);
    return HW_OK;
}
