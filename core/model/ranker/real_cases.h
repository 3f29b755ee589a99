/* Training cases from real cascades, each cut in the ways in which requests come. */
#ifndef HW_MODEL_RANKER_REAL_CASES_H
#define HW_MODEL_RANKER_REAL_CASES_H

#include "model/ranker/history_fits.h"
#include "model/ranker/training.h"

/* How each cascade is asked. */
enum {
    HW_WHOLE_WITHOUT_SOURCE,
    HW_WHOLE,
    HW_PART_WITHOUT_SOURCE,
    HW_PART,
    HW_BEGUN_LATE, /* and without the source */
    HW_CUTS
};

/* The examples of some cascades. Zeroed, it is empty. */
typedef struct hw_real_cases {
    size_t cascades;
    /* Without times and with, HW_CUTS for each cascade, in lasting memory. Any may be NULL. */
    hw_example **examples[2];
} hw_real_cases;

/* What the cases are put to. */
typedef struct hw_case_reader {
    hw_network *network;
    const hw_model *model;        /* one that has not seen them, or NULL */
    const hw_history_fits *guide; /* see hw_example_make; may be NULL */
} hw_case_reader;

/* Clear it after a failure too. */
hw_status hw_real_cases_create(hw_context *ctx, size_t cascades, hw_real_cases *cases);
void hw_real_cases_clear(hw_real_cases *cases);

/* Whether a cascade has one clear source and someone else. */
bool hw_real_case_is_usable(const hw_history *history, uint32_t cascade);
/* Makes the examples at `place` from a usable cascade. Threads may fill different places at once.
 */
hw_status hw_real_cases_add(hw_context *ctx, hw_real_cases *cases, size_t place,
                            hw_case_reader reader, const hw_history *history, uint32_t cascade);

/* As hw_ranker_fit, for all the rankers, whose counts it sets too. `weights` has one for each
 * cascade, or is NULL. */
hw_status hw_real_cases_fit(hw_context *ctx, const hw_real_cases *cases, const float *weights,
                            bool with_history, hw_history_fits *fits);

#endif
