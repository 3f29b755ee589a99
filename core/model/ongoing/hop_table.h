/* The hops from every candidate to some of the sharers, in scratch. */
#ifndef HW_MODEL_ONGOING_HOP_TABLE_H
#define HW_MODEL_ONGOING_HOP_TABLE_H

#include "graph/digraph.h"

enum {
    HW_MOST_HOPS = 60 /* a longer path counts as none */
};

typedef struct hw_hop_table {
    const uint32_t *target; /* the nodes that the hops lead to */
    uint32_t targets;
    /* hops[node * targets + k]. Where there is no path it is `beyond`, which is one more than the
     * longest path in the table. */
    uint8_t *hops;
    uint8_t beyond;
} hw_hop_table;

/* Fills in a table whose targets are set. A path passes only through nodes below `passable`.
 * O(targets × edges). */
hw_status hw_hop_table_fill(hw_context *ctx, const hw_digraph *graph, uint32_t passable,
                            hw_hop_table *table);

static inline const uint8_t *hw_hop_row(const hw_hop_table *table, uint32_t node) {
    return table->hops + (size_t)node * table->targets;
}

#endif
