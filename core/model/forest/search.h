/* The state of a search for unlisted accounts. */
#ifndef HW_MODEL_FOREST_SEARCH_H
#define HW_MODEL_FOREST_SEARCH_H

#include "model/forest/accounts.h"
#include "model/forest/web.h"

typedef struct hw_link {
    uint32_t from;
    float weight;
} hw_link;

typedef struct hw_choice {
    double merit;
    uint32_t index;
} hw_choice;

typedef struct hw_search {
    const hw_graph *graph;
    const hw_unseen *unseen;
    const hw_web *web;
    const hw_components *components;
    uint32_t known;
    hw_accounts accounts; /* the known sharers come first */
    uint32_t *fragment;   /* for each component, a root component that reaches it */
    double *pooled;       /* for each root component, its inflow */
    hw_link *links;
    uint32_t link_count;
    uint32_t *opened, opened_count;
    uint32_t *followed, followed_count; /* unlisted accounts that some opened one follows */
    hw_choice *choices;
} hw_search;

void hw_inflow_add(hw_inflow *into, hw_inflow from, double factor);

/* Brings each account's inflow, demand and worth up to date with the links found so far. */
void hw_search_sweep(hw_search *state);

/* The inflow of an account that does not come from the sharers or from accounts that are kept,
 * which are those whose worth has been set to infinity. */
double hw_search_stray(const hw_search *state, uint32_t index);

#endif
