/* How the message may have travelled. */
#ifndef HW_DETECT_SPREAD_TREE_H
#define HW_DETECT_SPREAD_TREE_H

#include "detect/probability.h"

/* Sets the answer's origins, if the sharers fall into several groups, and with `explain` its tree
 * from the candidate `root`. If that is HW_NO_NODE, the tree holds the recorded reshares alone. */
hw_status hw_spread_tree_find(hw_context *ctx, const hw_ranking *ranking, uint32_t root,
                              hw_answer *answer);

#endif
