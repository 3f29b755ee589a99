/* A graph as someone who knows only some of its edges would have it. */
#ifndef HW_SPREAD_THIN_H
#define HW_SPREAD_THIN_H

#include "base/random.h"
#include "graph/csr.h"

/* A new graph with the same nodes, in which each edge is kept with chance `share` and keeps its
 * probability. The two halves of an undirected edge stay or go together. O(nodes + edges). */
hw_status hw_graph_thin(hw_context *ctx, const hw_graph *graph, double share, gsl_rng *rng,
                        hw_graph **thinned);

#endif
