/* What to expect of the edges and sharers that the evidence lacks. */
#ifndef HW_DETECT_FOREST_UNSEEN_H
#define HW_DETECT_FOREST_UNSEEN_H

#include "graph/csr.h"
#include "headwater/detect.h"

/* A missing edge u→v has the expected weight `missing` × sends(u) × hears(v) / total_weight. */
typedef struct hw_unseen {
    const hw_graph *graph;
    double total_weight, mean_weight; /* of all edges, and of one node's */
    /* How far a node's known edges foretell its missing ones: 0 where all nodes are alike but for
     * chance, near 1 where a few have most of the edges. */
    double in_trust, out_trust;

    /* The rest is set by hw_unseen_assume. */
    hw_completeness completeness;
    double missing; /* missing edges for each known one */
    double silent;  /* the chance that a typical sharer is unlisted, and all that it set off too */
} hw_unseen;

/* Measures the graph on a fixed sample of its edges. O(log nodes). */
hw_unseen hw_unseen_measure(const hw_graph *graph);
/* Both shares are in (0, 1]. */
void hw_unseen_assume(hw_unseen *unseen, hw_completeness completeness);

/* The weight that a node like this one typically has going out, and coming in. Both are above 0,
 * and accept HW_NO_NODE. */
double hw_unseen_sends(const hw_unseen *unseen, uint32_t node);
double hw_unseen_hears(const hw_unseen *unseen, uint32_t node);

/* The chance that an account which got the message is unlisted, and set off nothing listed through
 * edges that weigh `out_weight` in all. */
double hw_unseen_quiet(const hw_unseen *unseen, double out_weight);

#endif
