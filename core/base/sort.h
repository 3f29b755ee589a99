/* Sorting by a 32-bit key in linear time. */
#ifndef HW_BASE_SORT_H
#define HW_BASE_SORT_H

#include "headwater/context.h"

typedef struct hw_keyed {
    uint32_t key, value;
} hw_keyed;

/* Ascending by key; equal keys keep their order. Leaves the scratch space as it found it. */
hw_status hw_sort_keyed(hw_context *ctx, hw_keyed *items, uint32_t count);

#endif
