/* Edges grouped by one of their ends, by counting sorts that keep their order. O(nodes + edges). */
#ifndef HW_GRAPH_ROWS_H
#define HW_GRAPH_ROWS_H

#include "headwater/context.h"

/* Row n is start[n] to start[n + 1] of `other` and of `value`, which may be NULL. */
typedef struct hw_rows {
    uint32_t *start, *other;
    double *value;
} hw_rows;

/* Both fill an empty `*rows`. Clear it after a failure too. */
hw_status hw_rows_group(hw_context *ctx, uint32_t nodes, size_t count, const uint32_t *key,
                        const uint32_t *other, const double *value, hw_rows *rows);
/* Groups by the other end, which leaves each row ascending. It drops the values. */
hw_status hw_rows_transpose(hw_context *ctx, uint32_t nodes, hw_rows from, hw_rows *rows);
/* Makes each row ascend. Equal entries keep their order. */
hw_status hw_rows_sort(hw_context *ctx, uint32_t nodes, hw_rows rows);

/* hw_resize for the array whose pointer is at `array`. */
hw_status hw_array_resize(hw_context *ctx, void *array, size_t count, size_t size);

#endif
