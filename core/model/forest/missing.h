/* What to expect of the edges and sharers that the evidence lacks. */
#ifndef HW_MODEL_FOREST_MISSING_H
#define HW_MODEL_FOREST_MISSING_H

#include "headwater/detect.h"
#include "model/forest/profile.h"

/* No share of the sharers or edges is estimated to be less: below it, a list shows no difference.
 */
#define HW_LEAST_COMPLETE 0.05

typedef struct hw_missing {
    hw_profile profile;
    double exposure; /* the listed sharers' part of all the weight in the graph */

    /* The rest is set by hw_missing_assume. */
    hw_completeness completeness;
    double per_known_edge; /* missing edges for each known one */
    double returned;  /* the chance that a one-way edge between sharers has a missing opposite */
    double scattered; /* the part of those that is not the opposite of a known edge */
    double unseen_subtree; /* the chance that a typical sharer is unlisted, and all that it set off
                              too */
} hw_missing;

/* Both shares are in (0, 1]. */
void hw_missing_assume(hw_missing *missing, hw_completeness completeness);

/* The rate at which an account hears from some sharer along edges that the graph lacks, given the
 * weight that it typically has coming in. Never 0. */
double hw_missing_edge_rate(const hw_missing *missing, double in_strength);

/* The chance that an account which got the message is unlisted, and set off nothing listed through
 * edges that weigh `out_weight` in all. */
double hw_unnoticed_chance(const hw_missing *missing, double out_weight);

#endif
