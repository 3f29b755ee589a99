/* Aggregation cycles, accelerated in the logarithms of the masses so that they stay positive.
 * As with sweeps, standing still is not taken for being right: the answer is then shaken at random,
 * and counts only if the cycles bring every state back to it. */
#include "base/random.h"
#include "chain/anderson.h"
#include "chain/hierarchy.h"
#include "chain/solvers.h"

#define STILL 3e-13  /* a step this short is little more than rounding */
#define AGREED 2e-10 /* relative, in every state; below the margin of a tie */
#define ROUGH 2.0    /* a step this long, in logarithms, may change which links are strong */

enum {
    MOST_CYCLES = 800, /* bounds the work; elimination is tried after it */
    PATIENCE = 24      /* cycles in which the step must become ten times shorter */
};

typedef struct search {
    uint32_t count, cycles;
    hw_hierarchy hierarchy;
    hw_anderson history;
    hw_wide *mass, *before;
    double *step;
} search;

/* Sets the step to the logarithms of mass / from, less their mean, and returns their spread. */
static double measure(const search *state, const hw_wide *from) {
    hw_wide scale = hw_wide_over(state->mass[0], from[0]);
    double low = 0, high = 0, sum = 0;
    for (uint32_t i = 0; i < state->count; i++) {
        double step = log(hw_wide_ratio(state->mass[i], hw_wide_times(from[i], scale)));
        low = step < low ? step : low;
        high = step > high ? step : high;
        state->step[i] = step;
        sum += step;
    }
    for (uint32_t i = 0; i < state->count; i++)
        state->step[i] -= sum / state->count;
    return high - low;
}

static void accelerate(search *state) {
    hw_anderson_extend(&state->history, state->step);
    for (uint32_t i = 0; i < state->count; i++) {
        double step = state->step[i];
        if (!(fabs(step) < ROUGH)) {
            step = step > 0 ? ROUGH : -ROUGH;
            state->history.taken = 0;
        }
        state->mass[i] = hw_wide_times(state->mass[i], hw_wide_of(exp(step)));
    }
}

/* Cycles until the mass stands still or comes to `goal`, which may be NULL. Groups that make poor
 * progress were chosen from a poor estimate, and are chosen again. */
static hw_status converge(hw_context *ctx, search *state, const hw_wide *goal, bool *arrived) {
    double length = INFINITY, milestone = INFINITY;
    bool regroup = true;
    for (uint32_t waited = 0; !(length < STILL) && state->cycles < MOST_CYCLES; state->cycles++) {
        if (regroup) {
            state->history.taken = waited = 0;
            milestone = INFINITY;
        } else {
            accelerate(state);
        }
        memcpy(state->before, state->mass, state->count * sizeof *state->mass);
        HW_TRY(hw_hierarchy_cycle(ctx, &state->hierarchy, regroup));
        *arrived = goal && measure(state, goal) < AGREED;
        length = *arrived ? 0 : measure(state, state->before);
        if (length < milestone / 10) {
            milestone = length;
            waited = 0;
        }
        waited++;
        regroup = !(length < ROUGH) || waited > PATIENCE;
    }
    return HW_OK;
}

hw_status hw_solve_multilevel(hw_context *ctx, const hw_rates *rates, hw_wide *mass,
                              hw_solver_report *report) {
    hw_mark mark = hw_scratch_mark(ctx);
    search state = {.count = rates->count};
    state.mass = hw_scratch(ctx, rates->count, sizeof *state.mass);
    state.before = hw_scratch(ctx, rates->count, sizeof *state.before);
    state.step = hw_scratch(ctx, rates->count, sizeof *state.step);
    if (!state.mass || !state.before || !state.step)
        return HW_ERR_MEMORY;
    HW_TRY(hw_anderson_create(ctx, rates->count, &state.history));
    HW_TRY(hw_hierarchy_open(ctx, rates, state.mass, &state.hierarchy));
    bool arrived = false;
    HW_TRY(converge(ctx, &state, NULL, &arrived));
    while (!arrived && state.cycles < MOST_CYCLES) {
        memcpy(mass, state.mass, rates->count * sizeof *mass);
        for (uint32_t i = 0; i < rates->count; i++) {
            double draw = (double)hw_mix((uint64_t)state.cycles << 32 | i) * 0x1p-64;
            state.mass[i] = hw_wide_times(mass[i], hw_wide_of(0.75 + draw / 2));
        }
        HW_TRY(converge(ctx, &state, mass, &arrived));
    }
    if (arrived) {
        report->name = "aggregation";
        report->iterations = state.cycles;
    }
    hw_scratch_release(ctx, mark);
    return HW_OK;
}
