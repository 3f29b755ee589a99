/* GSL's generator, seeded for one piece of work so that results never depend on the thread. */
#ifndef HW_BASE_RANDOM_H
#define HW_BASE_RANDOM_H

#include <gsl/gsl_rng.h>

#include "headwater/context.h"

/* Scrambles the bits of `value`; a bijection. */
uint64_t hw_mix(uint64_t value);

/* A generator in scratch (never pass it to gsl_rng_free), or NULL when out of memory. Different
 * streams of one seed are unrelated. */
gsl_rng *hw_random_create(hw_context *ctx, uint64_t seed, uint64_t stream);

#endif
