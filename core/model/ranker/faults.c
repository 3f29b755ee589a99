/* A fit that had seen only clean cases would trust every id and time. */
#include "model/ranker/examples.h"

/* The share of the cases that get each fault: enough for a fit to see it, and too few to matter to
 * a clean request. */
#define MISTYPED 0.05
#define COARSE_TIMES 0.05
#define SOME_UNTIMED 0.05
#define UNTIMED_SHARE 0.15
/* Of the wrong clocks, those that are the source's own and late, as in evidence/first.c. */
#define OWN_CLOCK 0.2

/* Ids are trimmed, so no account has this one. */
static const hw_text NOBODY = {" ", 1};

static size_t draw_other(gsl_rng *rng, const hw_training_case *drawn) {
    return 1 + gsl_rng_uniform_int(rng, drawn->count - 1);
}

static void spoil_times(gsl_rng *rng, double wrong_clocks, hw_training_case *drawn) {
    hw_sharer *sharers = drawn->sharers;
    double start = sharers[0].time, half = sharers[drawn->count / 2].time - start;
    if (!(half > 0))
        return;
    if (gsl_rng_uniform(rng) < wrong_clocks) {
        double error = 2 * half * gsl_rng_uniform_pos(rng);
        if (gsl_rng_uniform(rng) < OWN_CLOCK)
            sharers[0].time += error;
        else
            sharers[draw_other(rng, drawn)].time = start - error;
    }
    if (gsl_rng_uniform(rng) < COARSE_TIMES) {
        double step = half * gsl_rng_uniform_pos(rng), zero = start - step * gsl_rng_uniform(rng);
        for (size_t i = 0; i < drawn->count; i++) {
            sharers[i].span = (float)step;
            sharers[i].time = floor((sharers[i].time - zero) / step) * sharers[i].span;
        }
    }
    if (gsl_rng_uniform(rng) < SOME_UNTIMED)
        for (size_t i = 0; i < drawn->count; i++)
            if (gsl_rng_uniform(rng) < UNTIMED_SHARE)
                sharers[i].time = NAN;
}

void hw_training_case_spoil(gsl_rng *rng, double wrong_clocks, hw_training_case *drawn) {
    if (drawn->count < 3)
        return;
    spoil_times(rng, wrong_clocks, drawn);
    if (gsl_rng_uniform(rng) < MISTYPED)
        drawn->sharers[draw_other(rng, drawn)].id = NOBODY;
}
