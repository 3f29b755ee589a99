/* A conditional logit, by Newton's method. Each weight has a normal prior of its own, whose width
 * is fitted too (MacKay's evidence rule): a signal that says nothing on this history is pinned,
 * and costs almost no accuracy. */
#include "model/blend.h"

#include <gsl/gsl_linalg.h>
#include <gsl/gsl_sort.h>
#include <math.h>
#include <string.h>

/* A prior's width is itself drawn toward this variance, as if by so many weights. */
#define USUAL_VARIANCE 0.05
#define SPREAD_WEIGHT 2.0

enum {
    MOST_STEPS = 40,
    MOST_HALVINGS = 20
};

static const double USUAL[HW_SIGNALS] = {[HW_UPLOADED_TREES] = 0.5,
                                         [HW_LEARNED_TREES] = 0.25,
                                         [HW_BRIDGED_TREES] = 0.25,
                                         [HW_STARTING] = 0.25};

typedef struct problem {
    const hw_example *examples;
    uint32_t count;
    double *shares;
    double precision[HW_SIGNALS];
    double slope[HW_SIGNALS], curvature[HW_SIGNALS][HW_SIGNALS]; /* the lower half */
} problem;

void hw_blend_apply(const double *weight, int first, int end, const hw_signals *signals,
                    uint32_t count, double *shares) {
    double most = -INFINITY, sum = 0;
    for (uint32_t i = 0; i < count; i++) {
        shares[i] = 0;
        for (int k = first; k < end; k++)
            shares[i] += weight[k] * signals[i].of[k];
        most = shares[i] > most ? shares[i] : most;
    }
    /* Only evidence may rule an account out, never underflow. */
    for (uint32_t i = 0; i < count; i++)
        sum += shares[i] = exp(fmax(shares[i] - most, -200));
    for (uint32_t i = 0; i < count; i++)
        shares[i] /= sum;
}

static double loss_at(const problem *task, const double *weight) {
    double loss = 0;
    for (int k = 0; k < HW_SIGNALS; k++)
        loss += task->precision[k] * (weight[k] - USUAL[k]) * (weight[k] - USUAL[k]) / 2;
    for (const hw_example *one = task->examples; one < task->examples + task->count; one++) {
        hw_blend_apply(weight, 0, HW_SIGNALS, one->signals, one->count, task->shares);
        loss -= log(task->shares[one->source]);
    }
    return loss;
}

static void add_derivatives(problem *task, const hw_example *one, const double *weight) {
    double mean[HW_SIGNALS] = {0}, off[HW_SIGNALS];
    hw_blend_apply(weight, 0, HW_SIGNALS, one->signals, one->count, task->shares);
    for (uint32_t i = 0; i < one->count; i++)
        for (int k = 0; k < HW_SIGNALS; k++)
            mean[k] += task->shares[i] * one->signals[i].of[k];
    for (int k = 0; k < HW_SIGNALS; k++)
        task->slope[k] += mean[k] - one->signals[one->source].of[k];
    for (uint32_t i = 0; i < one->count; i++) {
        for (int k = 0; k < HW_SIGNALS; k++) {
            off[k] = one->signals[i].of[k] - mean[k];
            for (int j = 0; j <= k; j++)
                task->curvature[k][j] += task->shares[i] * off[k] * off[j];
        }
    }
}

/* Leaves Newton's step in `slope`, and the weights' covariance in `curvature`. The matrix is a sum
 * of squares plus a positive diagonal, so its factorisation cannot fail. */
static void find_step(problem *task, const double *weight) {
    memset(task->curvature, 0, sizeof task->curvature);
    for (int k = 0; k < HW_SIGNALS; k++) {
        task->slope[k] = task->precision[k] * (weight[k] - USUAL[k]);
        task->curvature[k][k] = task->precision[k];
    }
    for (uint32_t i = 0; i < task->count; i++)
        add_derivatives(task, &task->examples[i], weight);
    gsl_matrix_view matrix = gsl_matrix_view_array(*task->curvature, HW_SIGNALS, HW_SIGNALS);
    gsl_vector_view step = gsl_vector_view_array(task->slope, HW_SIGNALS);
    gsl_linalg_cholesky_decomp1(&matrix.matrix);
    gsl_linalg_cholesky_svx(&matrix.matrix, &step.vector);
    gsl_linalg_cholesky_invert(&matrix.matrix);
}

/* Takes as much of the step as lowers the loss, and returns the largest move of a weight. */
static double take_step(const problem *task, double *weight) {
    double before = loss_at(task, weight), tried[HW_SIGNALS];
    for (int halvings = 0; halvings < MOST_HALVINGS; halvings++) {
        double largest = 0;
        for (int k = 0; k < HW_SIGNALS; k++) {
            tried[k] = weight[k] - ldexp(task->slope[k], -halvings);
            largest = fmax(largest, fabs(tried[k] - weight[k]));
        }
        if (loss_at(task, tried) <= before) {
            memcpy(weight, tried, sizeof tried);
            return largest;
        }
    }
    return 0;
}

static void refit_precisions(problem *task, const double *weight) {
    for (int k = 0; k < HW_SIGNALS; k++) {
        double settled = fmax(1 - task->precision[k] * task->curvature[k][k], 0);
        double off = weight[k] - USUAL[k];
        task->precision[k] =
            (settled + SPREAD_WEIGHT) / (off * off + SPREAD_WEIGHT * USUAL_VARIANCE);
    }
}

static void summarise(const problem *task, hw_blend *blend) {
    double fragmented = 0, unlisted = 0;
    for (uint32_t i = 0; i < task->count; i++) {
        const hw_example *one = &task->examples[i];
        hw_blend_apply(blend->weight, 0, HW_SIGNALS, one->signals, one->count, task->shares);
        for (uint32_t j = 0; j < one->count; j++)
            blend->ahead[i] += task->shares[j] > task->shares[one->source] ? task->shares[j] : 0;
        blend->ahead[i] = fmin(blend->ahead[i], 1);
        fragmented += one->fragmented;
        unlisted += one->unlisted;
    }
    gsl_sort(blend->ahead, 1, task->count);
    blend->fragmented = (fragmented + 0.5) / (task->count + 1);
    /* The forest expected `unlisted` such sources among the examples, and there were none. */
    blend->unlisted = 1 / (1 + unlisted);
}

hw_status hw_blend_fit(hw_context *ctx, const hw_example *examples, uint32_t count,
                       hw_blend *blend) {
    uint32_t longest = 0;
    for (uint32_t i = 0; i < count; i++)
        longest = examples[i].count > longest ? examples[i].count : longest;
    problem task = {examples, count, .shares = hw_scratch(ctx, longest, sizeof *task.shares)};
    if (!task.shares)
        return HW_ERR_MEMORY;
    *blend = (hw_blend){.examples = count};
    for (int k = 0; k < HW_SIGNALS; k++) {
        blend->weight[k] = USUAL[k];
        task.precision[k] = 1;
    }
    for (int step = 0; step < MOST_STEPS; step++) {
        HW_TRY(hw_check(ctx));
        find_step(&task, blend->weight);
        double moved = take_step(&task, blend->weight);
        if (moved < 1e-3 && step > MOST_STEPS / 4)
            break;
        if (moved < 0.1)
            refit_precisions(&task, blend->weight);
    }
    summarise(&task, blend);
    return HW_OK;
}

double hw_blend_level(const hw_blend *blend, double confidence) {
    double needed = fmin(ceil((blend->examples + 1) * confidence), blend->examples);
    if (needed < 1)
        return confidence;
    return fmin(fmax(confidence, blend->ahead[(size_t)needed - 1] + 1e-6), 1);
}
