/* What a graph's known edges foretell of its missing ones. */
#ifndef HW_MODEL_FOREST_PROFILE_H
#define HW_MODEL_FOREST_PROFILE_H

#include "graph/csr.h"

/* Jeffreys's half count: a node with no known edge may still have some. */
#define HW_LEAST_DEGREE 0.5

/* One end of the edges: the senders, or the receivers. */
typedef struct hw_side {
    /* How far a node's known degree foretells its true one: 0 where all nodes are alike but for
     * chance, near 1 where a few have most of the edges. */
    double trust;
    double slope; /* an edge's weight goes as the degree at this end to this power, -1 to 0 */
    double scale; /* the mean of that power over the edges */
} hw_side;

typedef struct hw_profile {
    const hw_graph *graph;
    double mean_degree, edge_weight, total_weight;
    double reciprocity; /* the share of the edges whose opposite is known too */
    hw_side out, in;
} hw_profile;

/* Measures the graph on a fixed sample of its edges. O(log edges). */
hw_profile hw_profile_measure(const hw_graph *graph);

/* The weight that a node of this known degree typically has at that side, in all. Above 0. */
double hw_profile_strength(const hw_profile *profile, const hw_side *side, uint32_t degree);
/* The typical weight of one more edge between nodes of these known degrees, in (0, 1]. */
double hw_profile_weight(const hw_profile *profile, uint32_t out_degree, uint32_t in_degree);

#endif
