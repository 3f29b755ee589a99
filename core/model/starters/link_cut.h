/* Rooted trees that can be cut and linked, and that tell a node's root and the size of its subtree.
 * Each call takes O(log n) amortised, however deep the trees are. */
#ifndef HW_MODEL_STARTERS_LINK_CUT_H
#define HW_MODEL_STARTERS_LINK_CUT_H

#include "headwater/context.h"

typedef struct hw_link_cut_node hw_link_cut_node;

/* In scratch, or NULL. Each node starts as a tree of its own. Sizes count the first `counted`. */
hw_link_cut_node *hw_link_cut_create(hw_context *ctx, uint32_t count, uint32_t counted);

uint32_t hw_link_cut_root(hw_link_cut_node *nodes, uint32_t node);
/* Makes the node a root, and gives the size of its tree. */
uint32_t hw_link_cut_cut(hw_link_cut_node *nodes, uint32_t node);
/* Hangs a root from a node of another tree. */
void hw_link_cut_link(hw_link_cut_node *nodes, uint32_t root, uint32_t parent);

#endif
