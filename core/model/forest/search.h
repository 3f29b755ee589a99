/* The state of a search for unlisted accounts. */
#ifndef HW_MODEL_FOREST_SEARCH_H
#define HW_MODEL_FOREST_SEARCH_H

#include "base/map.h"
#include "model/forest/augment.h"

/* A rate of hearing the message, and the part of it that comes from the fragment that gives most.
 * A fragment cannot explain itself, so that part is left out of what leads back there. */
typedef struct hw_inflow {
    double total, main;
    uint32_t fragment;
} hw_inflow;

typedef struct hw_searched {
    uint32_t node;
    uint32_t first, last; /* its links, once it is opened */
    bool opened;          /* the accounts that it follows have been looked at */
    hw_inflow direct;     /* from the sharers */
    hw_inflow inflow;     /* from anyone */
    double unnoticed;     /* see hw_unnoticed_chance; 0 until some opened account follows it */
    double missing_rate,
        diffuse;       /* its inflow along missing edges, and its guess while it is unopened */
    double gain;       /* what the sharers gain for each unit of chance that it shared */
    double joint_gain; /* the same, counting that one share may explain several of them */
    double explained;  /* roughly, how many sharers it does explain */
} hw_searched;

typedef struct hw_search_link {
    uint32_t from;
    float weight;
} hw_search_link;

typedef struct hw_choice {
    double merit;
    uint32_t index;
} hw_choice;

typedef struct hw_search {
    const hw_graph *graph;
    const hw_missing *missing;
    const hw_augmented *augmented;
    const hw_components *components;
    uint32_t known;
    hw_searched *accounts; /* in order of meeting: the known sharers come first */
    hw_map place;          /* each one's node, to its place among those */
    const hw_case *inquiry;
    uint32_t *fragment; /* for each component, a root component that reaches it */
    double *pooled;     /* for each root component, its inflow */
    hw_search_link *links;
    uint32_t link_count;
    uint32_t *opened, opened_count;
    uint32_t *followed, followed_count; /* unlisted accounts that some opened one follows */
    hw_choice *choices;
} hw_search;

void hw_inflow_add(hw_inflow *into, hw_inflow from, double factor);

/* Brings each account's inflow, gains and `explained` up to date with the links found so far. */
void hw_search_sweep(hw_search *state);

/* The inflow of an account that does not come from the sharers or from accounts that are kept,
 * which are those whose `explained` has been set to infinity. */
double hw_search_outside_rate(const hw_search *state, uint32_t index);

#endif
