/* The part of the graph around the sharers, of a size that the caller sets. Whatever is computed on
 * it costs the same in a graph of any size. All of it is in scratch. */
#ifndef HW_METHODS_COMMON_NEIGHBOURHOOD_H
#define HW_METHODS_COMMON_NEIGHBOURHOOD_H

#include "evidence/case.h"

/* The hops to a node that no path leads to. */
#define HW_UNREACHED UINT32_MAX

enum {
    /* What the peers' methods add to the sharers. On a smaller graph they are exact. */
    HW_PEER_NEIGHBOURS = 5000
};

typedef struct hw_neighbourhood {
    hw_digraph graph;
    uint32_t *node;   /* each one's number in the whole graph, ascending */
    uint32_t *sharer; /* its place in the evidence, or HW_NO_NODE */
} hw_neighbourhood;

typedef struct hw_growth {
    const double *weight; /* of each known sharer, where 0 leaves it out; NULL for all 1 */
    bool followers;       /* grow toward followers as well as toward those followed */
    uint32_t others;      /* the most accounts to add */
} hw_growth;

/* The sharers, and the other accounts that a random walk from them is likeliest to visit. */
hw_status hw_neighbourhood_grow(hw_context *ctx, const hw_case *inquiry, hw_growth growth,
                                hw_neighbourhood *around);

/* Breadth-first search. Fills `hops` for every node, and `order` with those reached, nearest first.
 * Returns their number. O(nodes + edges). */
uint32_t hw_hops_from(const hw_digraph *graph, uint32_t root, uint32_t *hops, uint32_t *order);

#endif
