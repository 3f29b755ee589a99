/* Edges as a list of triplets (source, target, value), in the order they came. Its size follows the
 * distinct edges, however often they repeat. */
#ifndef HW_GRAPH_TRIPLETS_H
#define HW_GRAPH_TRIPLETS_H

#include "graph/rows.h"
#include "headwater/graph.h"

enum {
    HW_SKETCH_REGISTERS = 1024 /* a standard error of 3% on the number of distinct edges */
};

/* A zeroed list is empty. After a failure it can only be cleared. */
typedef struct hw_triplets {
    uint32_t *source, *target;
    double *value; /* NULL while all are 1 */
    size_t count, capacity;
    uint64_t added;
    bool counts; /* some value is above 1, so they cannot be probabilities */
    /* private */
    size_t next_review, estimated, merged;
    uint8_t registers[HW_SKETCH_REGISTERS];
} hw_triplets;

/* `value` is above 0, and both ends are below `nodes`. Amortised O(1). */
hw_status hw_triplets_add(hw_context *ctx, hw_triplets *edges, uint32_t nodes, uint32_t source,
                          uint32_t target, double value);
/* Adds the reverse of every edge. */
hw_status hw_triplets_mirror(hw_context *ctx, hw_triplets *edges);
/* Empties the list into rows by source, ascending, with repeats merged. They have values if the
 * weighting uses them. Clear `*rows` after a failure too. */
hw_status hw_triplets_sort(hw_context *ctx, hw_triplets *edges, uint32_t nodes,
                           hw_weighting weighting, hw_rows *rows);
void hw_triplets_clear(hw_triplets *edges);

#endif
