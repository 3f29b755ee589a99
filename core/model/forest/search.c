/* Finds the unlisted accounts that may have carried the message between sharers.
 *
 * One step is taken forward from the sharers, and up to three backward. The backward steps go first
 * where an explanation is most wanted, and stop at a budget of edges: so a sharer with no listed
 * parent is looked into deeply, and a hub, whose every edge says little, is not opened at all. */
#include "model/forest/search.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "evidence/among.h"

/* An account that would explain less than this much of one sharer is neither opened nor kept. */
#define LEAST_MERIT 1e-3

/* The budgets, in edges and accounts, hold a request of a few hundred sharers to a few
 * milliseconds. Past MOST_SHARERS they grow no more. */
enum {
    DEPTH = 3,
    MOST_SHARERS = 8192,
    FORWARD_EDGES = 16384,
    FORWARD_EDGES_PER_SHARER = 32,
    STEP_EDGES = 2048,
    STEP_EDGES_PER_SHARER = 16,
    KEPT_BEYOND_SHARERS = 64
};

static size_t forward_budget(uint32_t sharers) {
    return FORWARD_EDGES + FORWARD_EDGES_PER_SHARER * (size_t)fmin(sharers, MOST_SHARERS);
}

static size_t step_budget(uint32_t sharers) {
    return STEP_EDGES + STEP_EDGES_PER_SHARER * (size_t)fmin(sharers, MOST_SHARERS);
}

/* The place of `node` among the accounts, to which it is added if it is new. */
static uint32_t meet(hw_search *state, uint32_t node) {
    uint32_t next = (uint32_t)state->place.count, index = hw_map_add(&state->place, node, next);
    if (index == next)
        state->accounts[index] = (hw_searched){.node = node};
    return index;
}

static int by_merit(const void *left, const void *right) {
    const hw_choice *one = left, *other = right;
    if (one->merit != other->merit)
        return one->merit > other->merit ? -1 : 1;
    return one->index < other->index ? -1 : 1;
}

static int ascending(const void *left, const void *right) {
    uint64_t one = *(const uint64_t *)left, other = *(const uint64_t *)right;
    return (one > other) - (one < other);
}

static hw_status find_fragments(hw_context *ctx, hw_search *state, const hw_digraph *sharers) {
    const hw_components *components = state->components;
    uint32_t *queue = hw_scratch(ctx, sharers->count, sizeof *queue);
    state->fragment = hw_scratch(ctx, sharers->count, sizeof *state->fragment);
    if (!queue || !state->fragment)
        return HW_ERR_MEMORY;
    uint32_t queued = 0;
    for (uint32_t i = 0; i < sharers->count; i++) {
        bool entered = components->entered[components->of[i]];
        state->fragment[i] = entered ? HW_NO_NODE : components->of[i];
        if (!entered)
            queue[queued++] = i;
    }
    for (uint32_t head = 0; head < queued; head++) {
        uint32_t from = queue[head];
        for (uint32_t edge = sharers->start[from]; edge < sharers->start[from + 1]; edge++) {
            if (state->fragment[sharers->target[edge]] == HW_NO_NODE) {
                state->fragment[sharers->target[edge]] = state->fragment[from];
                queue[queued++] = sharers->target[edge];
            }
        }
    }
    return HW_OK;
}

/* Follows the edges of the sharers with the fewest followers, as far as the budget goes. */
static void step_forward(hw_search *state) {
    const hw_graph *graph = state->graph;
    for (uint32_t i = 0; i < state->known; i++) {
        uint32_t node = state->accounts[i].node;
        state->choices[i] = (hw_choice){-(double)hw_out_degree(graph, node), i};
    }
    qsort(state->choices, state->known, sizeof *state->choices, by_merit);
    double budget = (double)forward_budget(state->known);
    for (uint32_t i = 0; i < state->known; i++) {
        uint32_t sharer = state->choices[i].index, node = state->accounts[sharer].node;
        budget -= hw_out_degree(graph, node);
        if (budget < 0)
            break;
        hw_inflow unit = {1, 1, state->fragment[sharer]};
        for (uint32_t edge = graph->start[node]; edge < graph->start[node + 1]; edge++) {
            uint32_t index = meet(state, graph->target[edge]);
            if (index >= state->known)
                hw_inflow_add(&state->accounts[index].direct, unit, hw_graph_weight(graph, edge));
        }
    }
}

static void prepare(const hw_search *state, hw_searched *account, double in_strength) {
    const hw_missing *missing = state->missing;
    account->unnoticed = hw_unnoticed_chance(missing, state->graph->out_weight[account->node]);
    account->missing_rate = hw_missing_edge_rate(missing, in_strength);
    account->diffuse =
        missing->exposure * in_strength * missing->unseen_subtree / (1 - missing->unseen_subtree);
}

static void open_account(hw_search *state, uint32_t index) {
    const hw_graph *graph = state->graph;
    hw_searched *account = &state->accounts[index];
    uint32_t hidden = state->augmented->hidden && index < state->known
                          ? state->augmented->hidden[index]
                          : HW_NO_NODE;
    account->opened = true;
    account->first = state->link_count;
    for (uint32_t i = graph->in_start[account->node]; i < graph->in_start[account->node + 1]; i++) {
        uint32_t from = meet(state, graph->in_source[i]);
        if (from < state->known || graph->in_source[i] == hidden)
            continue;
        if (state->accounts[from].missing_rate == 0) {
            const hw_profile *profile = &state->missing->profile;
            prepare(state, &state->accounts[from],
                    hw_profile_strength(profile, &profile->in,
                                        hw_in_degree(graph, graph->in_source[i])));
            state->followed[state->followed_count++] = from;
        }
        double weight = hw_edge_probability(graph, graph->in_source[i], account->node);
        state->links[state->link_count++] = (hw_search_link){from, (float)weight};
    }
    account->last = state->link_count;
    state->opened[state->opened_count++] = index;
}

/* Opens the first `count` choices, best first, passing over those that the budget cannot cover. */
static void step_back(hw_search *state, uint32_t count, size_t budget) {
    qsort(state->choices, count, sizeof *state->choices, by_merit);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t node = state->accounts[state->choices[i].index].node;
        size_t cost = hw_in_degree(state->graph, node);
        if (cost <= budget) {
            budget -= cost;
            open_account(state, state->choices[i].index);
        }
    }
}

static hw_status explore(hw_context *ctx, hw_search *state) {
    hw_searched *at = state->accounts;
    step_forward(state);
    hw_search_sweep(state);
    for (uint32_t i = 0; i < state->known; i++)
        state->choices[i] = (hw_choice){at[i].gain, i};
    step_back(state, state->known, 2 * step_budget(state->known));
    for (int depth = 1; depth < DEPTH; depth++) {
        HW_TRY(hw_check(ctx));
        hw_search_sweep(state);
        uint32_t count = 0;
        for (uint32_t i = 0; i < state->followed_count; i++) {
            const hw_searched *account = &at[state->followed[i]];
            double merit = account->unnoticed * account->joint_gain;
            if (!account->opened && merit * account->diffuse > LEAST_MERIT)
                state->choices[count++] =
                    (hw_choice){fmin(merit, 1 / account->inflow.total), state->followed[i]};
        }
        step_back(state, count, step_budget(state->known));
    }
    hw_search_sweep(state);
    return HW_OK;
}

static hw_status keep_best(hw_context *ctx, hw_search *state, const hw_evidence *evidence,
                           hw_augmented *augmented) {
    hw_searched *at = state->accounts;
    uint32_t count = 0, most = KEPT_BEYOND_SHARERS + (uint32_t)fmin(state->known, MOST_SHARERS);
    for (uint32_t i = 0; i < state->followed_count; i++) {
        const hw_searched *account = &at[state->followed[i]];
        double merit =
            account->gain > 0 ? account->explained * account->joint_gain / account->gain : 0;
        if (merit > LEAST_MERIT)
            state->choices[count++] = (hw_choice){merit, state->followed[i]};
    }
    qsort(state->choices, count, sizeof *state->choices, by_merit);
    count = count < most ? count : most;

    augmented->graph.count = augmented->listed + count;
    augmented->node = hw_scratch(ctx, augmented->graph.count, sizeof *augmented->node);
    augmented->outside_rate =
        hw_scratch_zero(ctx, augmented->graph.count, sizeof *augmented->outside_rate);
    uint64_t *kept = hw_scratch(ctx, count, sizeof *kept);
    if (!augmented->node || !augmented->outside_rate || !kept)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < count; i++) {
        at[state->choices[i].index].explained = INFINITY;
        kept[i] = (uint64_t)at[state->choices[i].index].node << 32 | state->choices[i].index;
    }
    qsort(kept, count, sizeof *kept, ascending);
    memcpy(augmented->node, evidence->node, augmented->listed * sizeof *augmented->node);
    for (uint32_t i = 0; i < state->known; i++)
        augmented->outside_rate[i] = hw_search_outside_rate(state, i);
    for (uint32_t i = 0; i < count; i++) {
        augmented->node[augmented->listed + i] = (uint32_t)(kept[i] >> 32);
        augmented->outside_rate[augmented->listed + i] =
            hw_search_outside_rate(state, (uint32_t)kept[i]);
    }
    return HW_OK;
}

hw_status hw_search_unlisted(hw_context *ctx, const hw_case *inquiry, const hw_digraph *sharers,
                             const hw_components *components, const hw_missing *missing,
                             hw_augmented *augmented) {
    const hw_evidence *evidence = &inquiry->evidence;
    hw_search state = {.inquiry = inquiry,
                       .graph = missing->profile.graph,
                       .missing = missing,
                       .augmented = augmented,
                       .components = components,
                       .known = evidence->known};
    size_t links = (DEPTH + 1) * step_budget(state.known), ahead = 0;
    for (uint32_t i = 0; i < state.known; i++)
        ahead += hw_out_degree(state.graph, evidence->node[i]);
    size_t most =
        state.known + links + (size_t)fmin((double)ahead, (double)forward_budget(state.known));
    most = most < state.graph->ids.count ? most : state.graph->ids.count;

    HW_TRY(hw_map_scratch(ctx, most, &state.place));
    state.accounts = hw_scratch(ctx, most, sizeof *state.accounts);
    HW_TRY(find_fragments(ctx, &state, sharers));
    const double *heard = hw_digraph_in_weights(ctx, sharers);
    state.pooled = hw_scratch(ctx, components->count, sizeof *state.pooled);
    state.links = hw_scratch(ctx, links, sizeof *state.links);
    state.opened = hw_scratch(ctx, most, sizeof *state.opened);
    state.followed = hw_scratch(ctx, most, sizeof *state.followed);
    state.choices = hw_scratch(ctx, most, sizeof *state.choices);
    if (!heard || !state.accounts || !state.pooled || !state.links || !state.opened ||
        !state.followed || !state.choices)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < state.known; i++) {
        hw_searched *sharer = &state.accounts[meet(&state, evidence->node[i])];
        prepare(&state, sharer, augmented->in_strength[i]);
        sharer->direct.total = heard[i];
    }
    HW_TRY(explore(ctx, &state));
    return keep_best(ctx, &state, evidence, augmented);
}
