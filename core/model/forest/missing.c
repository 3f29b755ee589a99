/* From the listed share s of the sharers and the known share k of the edges, to rates and chances:
 *
 *     missing edges for each known one    m = (1 - k) / k
 *     a subtree has no listed sharer      z = (1 - s) exp(z - 1)
 *     an account shares unnoticed         q = (1 - s) (1 + (1 - z) (w + m) / 4)^-4
 *
 * z is the fixed point of a critical Poisson branching process, and q's last factor is the chance
 * of no noticed offspring under a negative binomial, for edges that weigh w in all. */
#include "model/forest/missing.h"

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

void hw_missing_assume(hw_missing *missing, hw_completeness completeness) {
    double seen = missing->profile.reciprocity;
    missing->completeness = completeness;
    missing->per_known_edge = fmax((1 - completeness.edges) / completeness.edges, LEAST_MISSING);
    double returned = seen < 1 ? fmin(seen * missing->per_known_edge / (1 - seen), 0.5) : 0;
    missing->returned = CLOSE_TIES * returned;
    missing->scattered =
        fmax(missing->per_known_edge - returned * (1 - seen), missing->per_known_edge / 2);
    /* The fixed point for a cascade that neither dies nor explodes: one reshare for each share. */
    missing->unseen_subtree = 0;
    for (int round = 0; round < 4; round++)
        missing->unseen_subtree = (1 - completeness.sharers) * exp(missing->unseen_subtree - 1);
}

double hw_missing_edge_rate(const hw_missing *missing, double in_strength) {
    return missing->scattered * missing->exposure * in_strength / (1 - missing->unseen_subtree);
}

double hw_unnoticed_chance(const hw_missing *missing, double out_weight) {
    double noticed =
        (1 - missing->unseen_subtree) * (out_weight + fmin(missing->per_known_edge, 1));
    double base = 1 + noticed / SPREAD_SHAPE;
    return (1 - missing->completeness.sharers) / (base * base * base * base);
}
