#include "base/random.h"

uint64_t hw_mix(uint64_t value) {
    value = (value ^ (value >> 30)) * 0xbf58476d1ce4e5b9U;
    value = (value ^ (value >> 27)) * 0x94d049bb133111ebU;
    return value ^ (value >> 31);
}

/* gsl_rng_alloc would bypass the budget, and abort when malloc fails. */
gsl_rng *hw_random_create(hw_context *ctx, uint64_t seed, uint64_t stream) {
    gsl_rng *rng = hw_scratch(ctx, 1, sizeof *rng + gsl_rng_taus2->size);
    if (!rng)
        return NULL;
    rng->type = gsl_rng_taus2;
    rng->state = rng + 1;
    gsl_rng_set(rng, (uint32_t)hw_mix(hw_mix(seed + 0x9e3779b97f4a7c15U) + stream));
    return rng;
}
