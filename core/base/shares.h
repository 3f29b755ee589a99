#ifndef HW_BASE_SHARES_H
#define HW_BASE_SHARES_H

#include <stddef.h>

/* Divides each value by their sum. */
static inline void hw_scale_to_one(double *values, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += values[i];
    for (size_t i = 0; i < count; i++)
        values[i] /= sum;
}

#endif
