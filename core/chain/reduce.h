/* Sparse elimination: a smaller chain whose states keep the same relative mass, and the way back.
 */
#ifndef HW_CHAIN_REDUCE_H
#define HW_CHAIN_REDUCE_H

#include "chain/rates.h"

typedef enum hw_depth {
    HW_REDUCE_CHEAP,    /* only states that add hardly any moves */
    HW_REDUCE_THOROUGH, /* until dense elimination is the faster, or fill runs away */
    HW_REDUCE_COMPLETE  /* down to one state */
} hw_depth;

typedef struct hw_round hw_round;

/* In scratch. */
typedef struct hw_reduction {
    hw_rates core;
    hw_wide *core_mass; /* for the caller to fill */
    uint32_t *name;     /* each state of the core, as the original chain numbers it */
    hw_round *last;     /* NULL when nothing was eliminated */
} hw_reduction;

/* It also stops once it has spent about `budget` nanoseconds. `rates` is left as it is. */
hw_status hw_reduce(hw_context *ctx, const hw_rates *rates, hw_depth depth, double budget,
                    hw_reduction *reduction);
/* The mass of every original state, from core_mass. */
void hw_reduction_expand(const hw_reduction *reduction, hw_wide *mass);

#endif
