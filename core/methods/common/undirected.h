/* A graph as the methods for undirected, unweighted graphs see it: W = (A + A') / 2, so that an
 * edge counts in full if it runs both ways and by half if not. */
#ifndef HW_METHODS_COMMON_UNDIRECTED_H
#define HW_METHODS_COMMON_UNDIRECTED_H

#include "graph/csr.h"
#include "graph/digraph.h"

static inline double hw_undirected_degree(const hw_graph *graph, uint32_t node) {
    return ((double)hw_out_degree(graph, node) + hw_in_degree(graph, node)) / 2;
}

/* Sets `product` to W times `value`. */
void hw_undirected_multiply(const hw_digraph *graph, const double *value, double *product);

/* Whether every edge runs both ways, as judged from a fixed sample of the nodes. O(1). */
bool hw_graph_is_mutual(const hw_graph *graph);

#endif
