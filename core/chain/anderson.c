/* Anderson (1965) acceleration: the next point combines the last few, with the weights that make
 * the same combination of their steps least. Only differences are stored, so precision does not
 * fall as the steps shrink. */
#include "chain/anderson.h"

#include <gsl/gsl_linalg.h>
#include <string.h>

enum {
    DEPTH = HW_ANDERSON_DEPTH,
    SLOTS = DEPTH + 1 /* one more holds the half-made difference */
};

hw_status hw_anderson_create(hw_context *ctx, size_t size, hw_anderson *history) {
    *history = (hw_anderson){.size = size};
    history->step_change = hw_scratch(ctx, size, SLOTS * sizeof(double));
    history->end_change = hw_scratch(ctx, size, SLOTS * sizeof(double));
    return history->step_change && history->end_change ? HW_OK : HW_ERR_MEMORY;
}

static double dot(const double *one, const double *other, size_t size) {
    double sum = 0;
    for (size_t i = 0; i < size; i++)
        sum += one[i] * other[i];
    return sum;
}

/* Least squares by the normal equations. The ridge keeps them positive definite, as GSL demands. */
static void fit(const hw_anderson *history, size_t count, double *weights) {
    double system[DEPTH][DEPTH];
    memcpy(system, history->products, sizeof system);
    for (size_t i = 0; i < count; i++)
        system[i][i] = system[i][i] * (1 + 1e-6) + 1e-40;
    gsl_matrix_view matrix = gsl_matrix_view_array_with_tda(*system, count, count, DEPTH);
    gsl_vector_view vector = gsl_vector_view_array(weights, count);
    gsl_linalg_cholesky_decomp1(&matrix.matrix);
    gsl_linalg_cholesky_svx(&matrix.matrix, &vector.vector);
}

void hw_anderson_extend(hw_anderson *history, double *step) {
    size_t size = history->size, count = history->taken < DEPTH ? history->taken : DEPTH;
    double *steps = history->step_change, *ends = history->end_change, weights[DEPTH];
    double *last_step = steps + DEPTH * size, *last_leap = ends + DEPTH * size;
    if (count) {
        size_t own = (history->taken - 1) % DEPTH;
        for (size_t i = 0; i < size; i++) {
            steps[own * size + i] = step[i] - last_step[i];
            ends[own * size + i] = last_leap[i] + step[i];
        }
        for (size_t other = 0; other < count; other++) {
            history->products[own][other] = history->products[other][own] =
                dot(steps + own * size, steps + other * size, size);
            weights[other] = dot(step, steps + other * size, size);
        }
        fit(history, count, weights);
    }
    memcpy(last_step, step, size * sizeof *step);
    memset(step, 0, size * sizeof *step);
    for (size_t other = 0; other < count; other++)
        for (size_t i = 0; i < size; i++)
            step[i] -= weights[other] * ends[other * size + i];
    memcpy(last_leap, step, size * sizeof *step);
    history->taken++;
}
