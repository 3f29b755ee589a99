/* Messages on their way along edges, earliest first: a binary heap in lasting memory. */
#ifndef HW_SPREAD_ARRIVALS_H
#define HW_SPREAD_ARRIVALS_H

#include "headwater/context.h"

typedef struct hw_share {
    uint32_t node;
    uint32_t parent; /* the position of the share that set this one off; HW_NO_NODE for the first */
    uint32_t edge;   /* the graph's edge that carried it; HW_NO_EDGE for the first */
    double time;     /* since the first, in steps or in mean delays */
} hw_share;

typedef struct hw_arrival {
    hw_share share;
    uint32_t lot; /* a random number, which orders arrivals of the same time */
} hw_arrival;

/* A zeroed one is empty. Its owner frees `heap` with hw_free. */
typedef struct hw_arrivals {
    hw_arrival *heap;
    size_t count, capacity;
} hw_arrivals;

/* Both O(log count). */
hw_status hw_arrivals_add(hw_context *ctx, hw_arrivals *arrivals, hw_arrival arrival);
hw_share hw_arrivals_take(hw_arrivals *arrivals);

#endif
