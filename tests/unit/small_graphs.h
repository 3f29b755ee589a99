/* Graphs in scratch for testing the methods, and what brute force says of them. */
#ifndef HW_TESTS_SMALL_GRAPHS_H
#define HW_TESTS_SMALL_GRAPHS_H

#include "graph/digraph.h"
#include "support.h"

enum {
    SMALL_NODES = 32
};

/* A ring with up to `chords` more edges. Weights are uniform in (0, 1), or, with chance
 * `certainty`, exactly 1. */
hw_digraph small_strong_graph(hw_context *ctx, uint64_t seed, uint64_t nodes, uint64_t chords,
                              double certainty);
/* A path whose edges weigh `onward` from each node to the next, and `back` the other way. */
hw_digraph two_way_path(hw_context *ctx, uint32_t nodes, double onward, double back);

/* The greatest product of a spanning out-tree, by trying every subset of edges of a tree's size. */
double enumerate_best_tree(const hw_digraph *graph, uint32_t root);
/* The paper's sum over all subsets of edges, normalised over the roots. */
void enumerate_posterior(const hw_digraph *graph, double *posterior);

#endif
