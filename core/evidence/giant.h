/* The large strong component that most large sets of sharers have. */
#ifndef HW_EVIDENCE_GIANT_H
#define HW_EVIDENCE_GIANT_H

#include "graph/digraph.h"

enum {
    HW_REACHED = 1,  /* by the node with the most edges out */
    HW_REACHING = 2, /* that node */
    HW_IN_GIANT = HW_REACHED | HW_REACHING
};

/* Sets those bits for each node in `marks`, which comes zeroed. `*settled` is false if that would
 * take more than a few passes over the edges, as on a long path. */
hw_status hw_giant_mark(hw_context *ctx, const hw_digraph *graph, uint8_t *marks, bool *settled);

#endif
