/* What the two tolerant methods share: they rank first by how many sharers a node reaches. */
#ifndef HW_METHODS_COMMON_REACH_H
#define HW_METHODS_COMMON_REACH_H

#include "methods/common/method.h"

/* In scratch, for each node: how many it reaches, itself included, and the hops to the farthest. */
typedef struct hw_hop_reach {
    uint32_t *size, *eccentricity;
} hw_hop_reach;

/* O(nodes × edges) at worst; on graphs of small diameter a small part of that. */
hw_status hw_reach_measure(hw_context *ctx, const hw_digraph *graph, hw_hop_reach *reach);

/* `score` comes in as the logarithm of each node's merit. The nodes of greatest reach leave with
 * their merit, scaled; the others with less than any of those, in order of reach and then merit. */
hw_status hw_reach_score(hw_context *ctx, const hw_hop_reach *reach, uint32_t count, double *score);

#endif
