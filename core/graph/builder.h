/* Collects nodes and edges in any order and makes a graph of them. */
#ifndef HW_GRAPH_BUILDER_H
#define HW_GRAPH_BUILDER_H

#include "graph/csr.h"

typedef struct hw_builder hw_builder;

/* NULL when out of memory. */
hw_builder *hw_builder_create(hw_context *ctx);
/* Accepts NULL. Needed after hw_builder_finish too. */
void hw_builder_destroy(hw_builder *builder);

/* The node with that id; nodes are numbered in order of first mention. */
hw_status hw_builder_node(hw_context *ctx, hw_builder *builder, hw_text id, uint32_t *node);
/* `value` is finite and not negative, or NAN for an edge with no weight. */
hw_status hw_builder_edge(hw_context *ctx, hw_builder *builder, uint32_t source, uint32_t target,
                          double value);
/* Drops self-loops and zero weights, merges repeats, and says so in the graph's warnings.
 * `constant` is for HW_WEIGHTS_CONSTANT. O(nodes + edges). */
hw_status hw_builder_finish(hw_context *ctx, hw_builder *builder, hw_weighting weighting,
                            double constant, hw_graph **graph);

#endif
