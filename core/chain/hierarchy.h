/* A chain, its states merged into groups, those merged again, and so on down to a few. */
#ifndef HW_CHAIN_HIERARCHY_H
#define HW_CHAIN_HIERARCHY_H

#include "chain/rates.h"

enum {
    HW_MOST_LEVELS = 32 /* each has at most half the states of the one before */
};

typedef struct hw_level {
    hw_rates rates;
    hw_wide *leaving, *mass;
    uint32_t *group;  /* each state's state on the next level */
    uint32_t *merged; /* each move's move on the next level, or UINT32_MAX inside a group */
} hw_level;

/* In scratch, of which it owns everything after `mark`. */
typedef struct hw_hierarchy {
    hw_level levels[HW_MOST_LEVELS];
    hw_mark mark;
} hw_hierarchy;

/* `mass` is the estimate that cycles improve in place. */
hw_status hw_hierarchy_open(hw_context *ctx, const hw_rates *rates, hw_wide *mass,
                            hw_hierarchy *hierarchy);
/* One pass down the levels and up again. With `regroup`, as the first must be, the groups are
 * chosen afresh from the present estimate. O(moves) for each level. */
hw_status hw_hierarchy_cycle(hw_context *ctx, hw_hierarchy *hierarchy, bool regroup);

#endif
