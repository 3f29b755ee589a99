/* Rates the accounts that a search has met: how likely each is to have heard the message, and how
 * much the sharers need it to have. */
#include <math.h>

#include "model/forest/search.h"

void hw_inflow_add(hw_inflow *into, hw_inflow from, double factor) {
    into->total += factor * from.total;
    if (into->fragment == from.fragment) {
        into->main += factor * from.main;
    } else if (factor * from.main > into->main) {
        into->main = factor * from.main;
        into->fragment = from.fragment;
    }
}

static void reset(hw_account *account) {
    account->inflow = account->direct;
    account->inflow.total += account->gap + (account->opened ? 0 : account->diffuse);
    account->demand = account->joint = account->worth = 0;
}

static double from_outside(hw_inflow inflow, uint32_t fragment) {
    return inflow.total - (inflow.fragment == fragment ? 0.95 * inflow.main : 0);
}

/* The inflow of each account, from the deepest toward the sharers. */
static void sweep_inflow(hw_search *state) {
    hw_account *at = state->accounts.at;
    for (uint32_t i = 0; i < state->known; i++)
        reset(&at[i]);
    for (uint32_t i = 0; i < state->followed_count; i++)
        reset(&at[state->followed[i]]);
    for (uint32_t i = state->opened_count; i-- > 0;) {
        uint32_t index = state->opened[i];
        for (uint32_t j = at[index].first; j < at[index].last; j++) {
            const hw_account *from = &at[state->links[j].from];
            double factor = state->links[j].weight * from->quiet;
            if (index < state->known)
                at[index].inflow.total +=
                    factor * from_outside(from->inflow, state->fragment[index]);
            else
                hw_inflow_add(&at[index].inflow, from->inflow, factor);
        }
    }
}

/* A sharer's demand is 1 / its inflow. A root component needs one way in for all its members. */
static void set_demands(hw_search *state) {
    hw_account *at = state->accounts.at;
    const hw_components *components = state->components;
    for (uint32_t i = 0; i < state->known; i++)
        state->pooled[components->of[i]] = 0;
    for (uint32_t i = 0; i < state->known; i++)
        state->pooled[components->of[i]] += at[i].inflow.total - at[i].direct.total;
    for (uint32_t i = 0; i < state->known; i++) {
        uint32_t component = components->of[i];
        double inflow =
            components->entered[component] ? at[i].inflow.total : state->pooled[component];
        at[i].demand = 1 / fmax(inflow, at[i].gap);
    }
}

/* Hands the sharers' demand back along the links. */
static void sweep_demand(hw_search *state) {
    hw_account *at = state->accounts.at;
    for (uint32_t i = 0; i < state->opened_count; i++) {
        uint32_t index = state->opened[i];
        bool listed = index < state->known;
        double demand = at[index].demand;
        if (!listed)
            demand = 1 / (1 / (at[index].quiet * at[index].joint) + at[index].inflow.total);
        uint32_t fragment = listed ? state->fragment[index] : HW_NO_NODE;
        for (uint32_t j = at[index].first; j < at[index].last; j++) {
            hw_account *from = &at[state->links[j].from];
            double gain = state->links[j].weight * demand;
            from->demand += gain;
            from->joint = fmin(from->joint + gain + from->joint * gain, 1e100);
            from->worth += gain * from->quiet * from_outside(from->inflow, fragment);
        }
    }
}

void hw_search_sweep(hw_search *state) {
    sweep_inflow(state);
    set_demands(state);
    sweep_demand(state);
}

double hw_search_stray(const hw_search *state, uint32_t index) {
    const hw_account *account = &state->accounts.at[index];
    uint32_t fragment = index < state->known ? state->fragment[index] : HW_NO_NODE;
    double stray = account->opened ? 0 : account->diffuse;
    for (uint32_t j = account->first; j < account->last; j++) {
        const hw_account *from = &state->accounts.at[state->links[j].from];
        if (!isinf(from->worth))
            stray += state->links[j].weight * from->quiet * from_outside(from->inflow, fragment);
    }
    return stray / state->unseen->silent;
}
