/* Edmonds's contraction of cycles, from which out-trees of greatest product are read. */
#ifndef HW_METHODS_COMMON_EDMONDS_H
#define HW_METHODS_COMMON_EDMONDS_H

#include "graph/csr.h"
#include "graph/digraph.h"

/* Nested groups of nodes, in scratch. The graph's nodes come first, and a group comes after all
 * that it holds. */
typedef struct hw_contraction {
    uint32_t count;
    uint32_t *holder; /* the group directly around it, or HW_NO_NODE */
    uint32_t *entry;  /* the best edge into it, or HW_NO_EDGE */
    /* What entering it costs, in -log(weight), beyond entering the groups inside it. The best tree
     * from a root costs the sum of this over the groups that do not hold the root. */
    double *cost;
} hw_contraction;

/* With a root, edges into it and from nodes out of its reach are left out; HW_NO_NODE keeps all.
 * O(edges log nodes). */
hw_status hw_contract(hw_context *ctx, const hw_digraph *graph, uint32_t root,
                      hw_contraction *groups);

#endif
