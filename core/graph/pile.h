/* Edges in the order they came. Its size follows the distinct edges, however often they repeat. */
#ifndef HW_GRAPH_PILE_H
#define HW_GRAPH_PILE_H

#include "graph/rows.h"
#include "headwater/graph.h"

enum {
    HW_PILE_REGISTERS = 1024
};

/* A zeroed pile is empty. After a failure it can only be cleared. */
typedef struct hw_pile {
    uint32_t *source, *target;
    double *value; /* NULL while all are 1 */
    size_t count, capacity;
    uint64_t added;
    bool counts; /* some value is above 1, so they cannot be probabilities */
    /* private */
    size_t next_review, estimated, squeezed;
    uint8_t registers[HW_PILE_REGISTERS];
} hw_pile;

/* `value` is above 0, and both ends are below `nodes`. Amortised O(1). */
hw_status hw_pile_add(hw_context *ctx, hw_pile *pile, uint32_t nodes, uint32_t source,
                      uint32_t target, double value);
/* Adds the reverse of every edge. */
hw_status hw_pile_mirror(hw_context *ctx, hw_pile *pile);
/* Empties the pile into rows by source, ascending, with repeats merged. They have values if the
 * weighting uses them. Clear `*rows` after a failure too. */
hw_status hw_pile_sort(hw_context *ctx, hw_pile *pile, uint32_t nodes, hw_weighting weighting,
                       hw_rows *rows);
void hw_pile_clear(hw_pile *pile);

#endif
