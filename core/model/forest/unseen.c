/* From the two shares of completeness to rates and chances. */
#include "model/forest/unseen.h"

#include <math.h>

/* No graph has quite every way of hearing, whatever the request says. */
#define LEAST_MISSING 1e-4

/* Follows between sharers of one message are returned more often than the graph's at large. This
 * factor was the best over simulations on several social networks. */
#define CLOSE_TIES 2

/* The shape of the gamma distribution of how catching a message is for one account's followers.
 * A Poisson count would rule out every popular account on weights that are only rough. */
enum {
    SPREAD_SHAPE = 4
};

void hw_unseen_assume(hw_unseen *unseen, hw_completeness completeness) {
    double seen = unseen->profile.reciprocity;
    unseen->completeness = completeness;
    unseen->missing = fmax((1 - completeness.edges) / completeness.edges, LEAST_MISSING);
    double returned = seen < 1 ? fmin(seen * unseen->missing / (1 - seen), 0.5) : 0;
    unseen->returned = CLOSE_TIES * returned;
    unseen->scattered = fmax(unseen->missing - returned * (1 - seen), unseen->missing / 2);
    /* The fixed point for a cascade that neither dies nor explodes: one reshare for each share. */
    unseen->silent = 0;
    for (int round = 0; round < 4; round++)
        unseen->silent = (1 - completeness.sharers) * exp(unseen->silent - 1);
}

double hw_unseen_gap(const hw_unseen *unseen, double hears) {
    return unseen->scattered * unseen->exposure * hears / (1 - unseen->silent);
}

double hw_unseen_quiet(const hw_unseen *unseen, double out_weight) {
    double noticed = (1 - unseen->silent) * (out_weight + fmin(unseen->missing, 1));
    double base = 1 + noticed / SPREAD_SHAPE;
    return (1 - unseen->completeness.sharers) / (base * base * base * base);
}
