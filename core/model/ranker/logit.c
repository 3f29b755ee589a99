/* McFadden (1974): P(i) = exp(b.x_i + o_i) / sum over j of exp(b.x_j + o_j). Newton's method finds
 * the b that minimises
 *
 *     -sum over sets of w log P(chosen)  +  sum over k of a_k (b_k - m_k)^2 / 2.
 *
 * Each precision a_k is fitted too, by MacKay's (1992) evidence rule, drawn toward the usual
 * variance v as if by n other coefficients:
 *
 *     a_k = (g_k + n) / ((b_k - m_k)^2 + n v),      g_k = 1 - a_k Var(b_k).
 *
 * So a feature that says nothing on these cases is held at its mean, and costs almost no accuracy.
 */
#include "model/ranker/logit.h"

#include <assert.h>
#include <gsl/gsl_linalg.h>
#include <math.h>
#include <string.h>

#define IMAGINED_COEFFICIENTS 2.0 /* n above: the prior is then Student's t with two degrees */
#define CONSTANT_PRECISION 0.01
#define HELD_PRECISION 1e12
/* An alternative with less chance than this is left out of the curvature. That changes the steps,
 * and not where they end. */
#define NEGLIGIBLE_CHANCE 5e-3
/* The fit ends when a step gains less log likelihood than this. */
#define SETTLED 0.05
/* Only evidence may rule an account out, never underflow. */
#define LEAST_LOG_CHANCE (-200.0)

enum {
    LEAST_STEPS = 6, /* for the precisions to settle */
    MOST_STEPS = 20,
    MOST_HALVINGS = 12
};

typedef struct problem {
    const hw_choice_set *sets;
    size_t count;
    uint32_t width;
    hw_logit_prior prior;
    double *chances, *precision, *slope, *tried, *mean;
    double *curvature; /* its lower half */
} problem;

static double dot(const float *features, const double *coefficients, uint32_t width) {
    double even = 0, odd = 0;
    for (uint32_t k = 0; k + 1 < width; k += 2) {
        even += coefficients[k] * features[k];
        odd += coefficients[k + 1] * features[k + 1];
    }
    return even + odd + (width % 2 ? coefficients[width - 1] * features[width - 1] : 0);
}

void hw_logit_chances(const hw_choice_set *set, uint32_t width, const double *coefficients,
                      double *chances) {
    double most = -INFINITY, total = 0;
    for (uint32_t i = 0; i < set->count; i++) {
        chances[i] = dot(set->features + (size_t)i * width, coefficients, width);
        chances[i] += set->offset ? set->offset[i] : 0;
        most = chances[i] > most ? chances[i] : most;
    }
    for (uint32_t i = 0; i < set->count; i++) {
        chances[i] = exp(fmax(chances[i] - most, LEAST_LOG_CHANCE));
        total += chances[i];
    }
    for (uint32_t i = 0; i < set->count; i++)
        chances[i] /= total;
}

static double penalty_at(const problem *task, const double *coefficients) {
    double penalty = 0;
    for (uint32_t k = 0; k < task->width; k++)
        penalty += task->precision[k] * pow(coefficients[k] - task->prior.mean[k], 2) / 2;
    return penalty;
}

static double loss_at(const problem *task, const double *coefficients) {
    double loss = penalty_at(task, coefficients);
    for (const hw_choice_set *set = task->sets; set < task->sets + task->count; set++) {
        hw_logit_chances(set, task->width, coefficients, task->chances);
        loss -= set->weight * log(task->chances[set->chosen]);
    }
    return loss;
}

static void add_square(problem *task, const double *restrict vector, double weight) {
    for (uint32_t k = 0; k < task->width; k++) {
        double *restrict row = task->curvature + (size_t)k * task->width,
                         scale = weight * vector[k];
        if (scale == 0)
            continue;
        for (uint32_t j = 0; j <= k; j++)
            row[j] += scale * vector[j];
    }
}

/* The slope is E[x] - x of the chosen, and the curvature is Var[x], under task->chances. */
static void add_derivatives(problem *task, const hw_choice_set *set) {
    uint32_t width = task->width;
    double counted = 0, *values = task->tried;
    memset(task->mean, 0, width * sizeof *task->mean);
    for (uint32_t i = 0; i < set->count; i++) {
        const float *row = set->features + (size_t)i * width;
        double chance = task->chances[i], excess = set->weight * (chance - (i == set->chosen));
        for (uint32_t k = 0; k < width; k++)
            task->slope[k] += excess * row[k];
        if (chance < fmin(NEGLIGIBLE_CHANCE, 1.0 / set->count) && i != set->chosen &&
            set->count > 2)
            continue;
        counted += chance;
        for (uint32_t k = 0; k < width; k++) {
            values[k] = row[k];
            task->mean[k] += chance * row[k];
        }
        add_square(task, values, set->weight * chance);
    }
    add_square(task, task->mean, -set->weight / counted);
}

/* Leaves Newton's step in `slope` and the coefficients' covariance in `curvature`, and returns the
 * loss. The matrix is a covariance plus a positive diagonal, so its factorisation cannot fail. */
static double find_step(problem *task, const double *coefficients) {
    uint32_t width = task->width;
    double loss = penalty_at(task, coefficients);
    memset(task->curvature, 0, (size_t)width * width * sizeof *task->curvature);
    for (uint32_t k = 0; k < width; k++) {
        task->slope[k] = task->precision[k] * (coefficients[k] - task->prior.mean[k]);
        task->curvature[(size_t)k * width + k] = task->precision[k];
    }
    for (const hw_choice_set *set = task->sets; set < task->sets + task->count; set++) {
        hw_logit_chances(set, width, coefficients, task->chances);
        loss -= set->weight * log(task->chances[set->chosen]);
        add_derivatives(task, set);
    }
    gsl_matrix_view matrix = gsl_matrix_view_array(task->curvature, width, width);
    gsl_vector_view step = gsl_vector_view_array(task->slope, width);
    gsl_linalg_cholesky_decomp1(&matrix.matrix);
    gsl_linalg_cholesky_svx(&matrix.matrix, &step.vector);
    gsl_linalg_cholesky_invert(&matrix.matrix);
    return loss;
}

/* Takes as much of the step as lowers the loss, and returns by how much. */
static double take_step(const problem *task, double before, double *coefficients) {
    for (int halvings = 0; halvings < MOST_HALVINGS; halvings++) {
        for (uint32_t k = 0; k < task->width; k++)
            task->tried[k] = coefficients[k] - ldexp(task->slope[k], -halvings);
        double after = loss_at(task, task->tried);
        if (after <= before) {
            memcpy(coefficients, task->tried, task->width * sizeof *coefficients);
            return before - after;
        }
    }
    return 0;
}

static bool is_held(const hw_logit_prior *prior, uint32_t coefficient) {
    return prior->held && prior->held[coefficient];
}

static void refit_precisions(problem *task, const double *coefficients) {
    for (uint32_t k = 0; k < task->width; k++) {
        double variance = task->curvature[(size_t)k * task->width + k];
        double settled = fmax(1 - task->precision[k] * variance, 0);
        double moved = pow(coefficients[k] - task->prior.mean[k], 2);
        if (k != task->prior.constant && !is_held(&task->prior, k))
            task->precision[k] = (settled + IMAGINED_COEFFICIENTS) /
                                 (moved + IMAGINED_COEFFICIENTS * task->prior.variance);
    }
}

hw_status hw_logit_fit(hw_context *ctx, const hw_choice_set *sets, size_t count, uint32_t width,
                       hw_logit_prior prior, double *coefficients) {
    uint32_t longest = 0;
    for (size_t i = 0; i < count; i++) {
        assert(sets[i].chosen < sets[i].count);
        longest = sets[i].count > longest ? sets[i].count : longest;
    }
    memcpy(coefficients, prior.mean, width * sizeof *coefficients);
    if (longest < 2)
        return HW_OK;
    hw_mark mark = hw_scratch_mark(ctx);
    double *space = hw_scratch(ctx, longest + (size_t)width * (4 + width), sizeof *space);
    if (!space)
        return HW_ERR_MEMORY;
    problem task = {sets, count, width, prior, .precision = space};
    task.slope = task.precision + width;
    task.tried = task.slope + width;
    task.mean = task.tried + width;
    task.chances = task.mean + width;
    task.curvature = task.chances + longest;
    for (uint32_t k = 0; k < width; k++) {
        task.precision[k] = k == prior.constant ? CONSTANT_PRECISION : 1;
        if (is_held(&prior, k))
            task.precision[k] = HELD_PRECISION;
    }
    for (int step = 1; step <= MOST_STEPS; step++) {
        HW_TRY(hw_check(ctx));
        double gain = take_step(&task, find_step(&task, coefficients), coefficients);
        if (gain < SETTLED && step >= LEAST_STEPS)
            break;
        if (gain < width) /* near enough to the mode for its curvature to be of use */
            refit_precisions(&task, coefficients);
    }
    hw_scratch_release(ctx, mark);
    return HW_OK;
}
