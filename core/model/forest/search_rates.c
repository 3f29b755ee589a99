/* Rates the accounts that a search has met: how likely each is to have heard the message, and how
 * much the sharers need it to have. To first order, with q(u) the chance that u shared unnoticed,
 *
 *     inflow(v) = sum over the accounts u that v follows of p(u→v) q(u) inflow(u),
 *     gain(u)   = sum over the followers v of u of p(u→v) gain(v),
 *
 * and a sharer's gain is 1 / its inflow, the slope of the log likelihood in that inflow. */
#include <math.h>

#include "model/forest/search.h"

/* Nearly all of a fragment's own part is left out. The rest keeps every inflow above 0. */
#define OWN_PART 0.95

void hw_inflow_add(hw_inflow *into, hw_inflow from, double factor) {
    into->total += factor * from.total;
    if (into->fragment == from.fragment) {
        into->main += factor * from.main;
    } else if (factor * from.main > into->main) {
        into->main = factor * from.main;
        into->fragment = from.fragment;
    }
}

static void reset(hw_searched *account) {
    account->inflow = account->direct;
    account->inflow.total += account->missing_rate + (account->opened ? 0 : account->diffuse);
    account->gain = account->joint_gain = account->explained = 0;
}

static double from_outside(hw_inflow inflow, uint32_t fragment) {
    return inflow.total - (inflow.fragment == fragment ? OWN_PART * inflow.main : 0);
}

/* The inflow of each account, from the deepest toward the sharers. */
static void sweep_inflow(hw_search *state) {
    hw_searched *at = state->accounts;
    for (uint32_t i = 0; i < state->known; i++)
        reset(&at[i]);
    for (uint32_t i = 0; i < state->followed_count; i++)
        reset(&at[state->followed[i]]);
    for (uint32_t i = state->opened_count; i-- > 0;) {
        uint32_t index = state->opened[i];
        for (uint32_t j = at[index].first; j < at[index].last; j++) {
            const hw_searched *from = &at[state->links[j].from];
            double factor = state->links[j].weight * from->unnoticed;
            if (index < state->known)
                at[index].inflow.total +=
                    factor * from_outside(from->inflow, state->fragment[index]);
            else
                hw_inflow_add(&at[index].inflow, from->inflow, factor);
        }
    }
}

/* A sharer's gain is 1 / its inflow. A root component needs one way in for all its members. */
static void set_gains(hw_search *state) {
    hw_searched *at = state->accounts;
    const hw_components *components = state->components;
    for (uint32_t i = 0; i < state->known; i++)
        state->pooled[components->of[i]] = 0;
    for (uint32_t i = 0; i < state->known; i++)
        state->pooled[components->of[i]] += at[i].inflow.total - at[i].direct.total;
    for (uint32_t i = 0; i < state->known; i++) {
        uint32_t component = components->of[i];
        double inflow =
            components->entered[component] ? at[i].inflow.total : state->pooled[component];
        at[i].gain = 1 / fmax(inflow, at[i].missing_rate);
    }
}

/* Hands the sharers' gain back along the links. */
static void sweep_gains(hw_search *state) {
    hw_searched *at = state->accounts;
    for (uint32_t i = 0; i < state->opened_count; i++) {
        uint32_t index = state->opened[i];
        bool listed = index < state->known;
        double gain = at[index].gain;
        if (!listed)
            gain = 1 / (1 / (at[index].unnoticed * at[index].joint_gain) + at[index].inflow.total);
        uint32_t fragment = listed ? state->fragment[index] : HW_NO_NODE;
        for (uint32_t j = at[index].first; j < at[index].last; j++) {
            hw_searched *from = &at[state->links[j].from];
            double added = state->links[j].weight * gain;
            from->gain += added;
            from->joint_gain = fmin(from->joint_gain + added + from->joint_gain * added, 1e100);
            from->explained += added * from->unnoticed * from_outside(from->inflow, fragment);
        }
    }
}

void hw_search_sweep(hw_search *state) {
    sweep_inflow(state);
    set_gains(state);
    sweep_gains(state);
}

double hw_search_outside_rate(const hw_search *state, uint32_t index) {
    const hw_searched *account = &state->accounts[index];
    uint32_t fragment = index < state->known ? state->fragment[index] : HW_NO_NODE;
    double outside_rate = account->opened ? 0 : account->diffuse;
    for (uint32_t j = account->first; j < account->last; j++) {
        const hw_searched *from = &state->accounts[state->links[j].from];
        if (!isinf(from->explained))
            outside_rate +=
                state->links[j].weight * from->unnoticed * from_outside(from->inflow, fragment);
    }
    return outside_rate / state->missing->unseen_subtree;
}
