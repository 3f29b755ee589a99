/* What to expect of the edges and sharers that the evidence lacks. */
#ifndef HW_MODEL_FOREST_UNSEEN_H
#define HW_MODEL_FOREST_UNSEEN_H

#include "headwater/detect.h"
#include "model/forest/profile.h"

typedef struct hw_unseen {
    hw_profile profile;
    double exposure; /* the listed sharers' part of all the weight in the graph */

    /* The rest is set by hw_unseen_assume. */
    hw_completeness completeness;
    double missing;   /* missing edges for each known one */
    double returned;  /* the chance that a one-way edge between sharers has a missing opposite */
    double scattered; /* the part of `missing` that is not the opposite of a known edge */
    double silent; /* the chance that a typical sharer is unlisted, and all that it set off too */
} hw_unseen;

/* Both shares are in (0, 1]. */
void hw_unseen_assume(hw_unseen *unseen, hw_completeness completeness);

/* The rate at which an account hears from some sharer along edges that the graph lacks, given the
 * weight that it typically has coming in. Never 0. */
double hw_unseen_gap(const hw_unseen *unseen, double hears);

/* The chance that an account which got the message is unlisted, and set off nothing listed through
 * edges that weigh `out_weight` in all. */
double hw_unseen_quiet(const hw_unseen *unseen, double out_weight);

#endif
