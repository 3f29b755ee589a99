/* Graphs of any size and shape whose tree sums are known. Choose a positive x and a flow f made of
 * weighted cycles; with p(u→v) = f(u, v) / x(v), the tree sums are in proportion to x. */
#ifndef HW_TESTS_PLANTED_H
#define HW_TESTS_PLANTED_H

#include "base/random.h"
#include "graph/digraph.h"
#include "support.h"

typedef struct planted {
    hw_context *ctx;
    gsl_rng *rng;
    uint32_t count;
    double *answer; /* x; the shapes leave it to be changed until planted_finish */
    double decades; /* each cycle's weight is further scaled down by up to this many powers of 10 */
    test_edge *flows;
    size_t flow_count, capacity;
} planted;

/* No edges yet, and an x that is uniform in (0.1, 1.1). */
planted planted_begin(hw_context *ctx, uint32_t count, uint64_t seed);
/* A cycle of about that weight through the nodes listed. */
void plant_cycle(planted *plan, const uint32_t *nodes, uint32_t length, double weight);
/* Edges both ways between two nodes. */
void plant_link(planted *plan, uint32_t one, uint32_t other, double weight);
/* `degree` cycles, each through all of the `count` nodes from `first` in a random order. */
void plant_cluster(planted *plan, uint32_t first, uint32_t count, uint32_t degree);
/* Links each node to the next along every axis; `width` nodes to a side. */
void plant_lattice(planted *plan, uint32_t width);
/* The graph, in scratch. Scales the answer to sum to 1. */
hw_digraph planted_finish(planted *plan);

#endif
