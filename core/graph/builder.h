/* Collects nodes and edges in any order and makes a graph of them. After a failure a builder can
 * only be destroyed. */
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
/* The same for up to HW_IDS_BATCH ids, in order, and faster. */
hw_status hw_builder_nodes(hw_context *ctx, hw_builder *builder, const hw_text *ids, size_t count,
                           uint32_t *nodes);
const hw_ids *hw_builder_ids(const hw_builder *builder);
/* `value` is finite and not negative, or NAN for an edge with no weight. */
hw_status hw_builder_edge(hw_context *ctx, hw_builder *builder, uint32_t source, uint32_t target,
                          double value);
/* Adds the reverse of every edge so far. */
hw_status hw_builder_mirror(hw_context *ctx, hw_builder *builder);
/* Takes over `*ids` as the nodes. An edge's end n becomes map[n], which no other end does. */
void hw_builder_rename(hw_builder *builder, hw_ids *ids, const uint32_t *map);

/* What HW_WEIGHTS_AUTO stands for, given the edges so far. */
hw_weighting hw_builder_weighting(const hw_builder *builder);
/* Drops self-loops and zero weights, merges repeats, and says so in the graph's warnings.
 * `constant` is for HW_WEIGHTS_CONSTANT. O(nodes + edges). */
hw_status hw_builder_finish(hw_context *ctx, hw_builder *builder, hw_weighting weighting,
                            double constant, hw_graph **graph);

#endif
