/* Finds the unlisted accounts that may have carried the message between sharers.
 *
 * One step is taken forward from the sharers, and up to three backward. The backward steps go first
 * where an explanation is most wanted, and stop at a budget of edges: so a sharer with no listed
 * parent is looked into deeply, and a hub, whose every edge says little, is not opened at all. */
#include "model/forest/search.h"

#include <math.h>
#include <stdlib.h>

enum {
    DEPTH = 3
};

static size_t forward_budget(uint32_t sharers) {
    return 16384 + 32 * (size_t)fmin(sharers, 8192);
}

static size_t step_budget(uint32_t sharers) {
    return 2048 + 16 * (size_t)fmin(sharers, 8192);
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
        uint32_t node = state->accounts.at[i].node;
        state->choices[i] = (hw_choice){-(double)(graph->start[node + 1] - graph->start[node]), i};
    }
    qsort(state->choices, state->known, sizeof *state->choices, by_merit);
    double budget = (double)forward_budget(state->known);
    for (uint32_t i = 0; i < state->known && (budget += state->choices[i].merit) >= 0; i++) {
        uint32_t sharer = state->choices[i].index, node = state->accounts.at[sharer].node;
        hw_inflow unit = {1, 1, state->fragment[sharer]};
        for (uint32_t edge = graph->start[node]; edge < graph->start[node + 1]; edge++) {
            uint32_t index = hw_accounts_meet(&state->accounts, graph->target[edge]);
            if (index >= state->known)
                hw_inflow_add(&state->accounts.at[index].direct, unit,
                              hw_graph_weight(graph, edge));
        }
    }
}

static void prepare(const hw_search *state, hw_account *account, double hears) {
    const hw_unseen *unseen = state->unseen;
    account->quiet = hw_unseen_quiet(unseen, state->graph->out_weight[account->node]);
    account->gap = hw_unseen_gap(unseen, hears);
    account->diffuse = unseen->exposure * hears * unseen->silent / (1 - unseen->silent);
}

static double weight_between(const hw_graph *graph, uint32_t source, uint32_t target) {
    if (!graph->value)
        return graph->divisor ? graph->constant / graph->divisor[target] : graph->constant;
    return hw_graph_weight(graph, hw_graph_find_edge(graph, source, target));
}

static void open_account(hw_search *state, uint32_t index) {
    const hw_graph *graph = state->graph;
    hw_account *account = &state->accounts.at[index];
    uint32_t hidden =
        state->web->hidden && index < state->known ? state->web->hidden[index] : HW_NO_NODE;
    account->opened = true;
    account->first = state->link_count;
    for (uint32_t i = graph->in_start[account->node]; i < graph->in_start[account->node + 1]; i++) {
        uint32_t from = hw_accounts_meet(&state->accounts, graph->in_source[i]);
        if (from < state->known || graph->in_source[i] == hidden)
            continue;
        if (state->accounts.at[from].gap == 0) {
            const hw_profile *profile = &state->unseen->profile;
            prepare(state, &state->accounts.at[from],
                    hw_profile_strength(profile, &profile->in,
                                        hw_in_degree(graph, graph->in_source[i])));
            state->followed[state->followed_count++] = from;
        }
        double weight = weight_between(graph, graph->in_source[i], account->node);
        state->links[state->link_count++] = (hw_link){from, (float)weight};
    }
    account->last = state->link_count;
    state->opened[state->opened_count++] = index;
}

/* Opens the first `count` choices, best first, passing over those that the budget cannot cover. */
static void step_back(hw_search *state, uint32_t count, size_t budget) {
    qsort(state->choices, count, sizeof *state->choices, by_merit);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t node = state->accounts.at[state->choices[i].index].node;
        size_t cost = state->graph->in_start[node + 1] - state->graph->in_start[node];
        if (cost <= budget) {
            budget -= cost;
            open_account(state, state->choices[i].index);
        }
    }
}

static hw_status explore(hw_context *ctx, hw_search *state) {
    hw_account *at = state->accounts.at;
    step_forward(state);
    hw_search_sweep(state);
    for (uint32_t i = 0; i < state->known; i++)
        state->choices[i] = (hw_choice){at[i].demand, i};
    step_back(state, state->known, 2 * step_budget(state->known));
    for (int depth = 1; depth < DEPTH; depth++) {
        HW_TRY(hw_check(ctx));
        hw_search_sweep(state);
        uint32_t count = 0;
        for (uint32_t i = 0; i < state->followed_count; i++) {
            const hw_account *account = &at[state->followed[i]];
            double merit = account->quiet * account->joint;
            if (!account->opened && merit * account->diffuse > 1e-3)
                state->choices[count++] =
                    (hw_choice){fmin(merit, 1 / account->inflow.total), state->followed[i]};
        }
        step_back(state, count, step_budget(state->known));
    }
    hw_search_sweep(state);
    return HW_OK;
}

static hw_status keep_best(hw_context *ctx, hw_search *state, const hw_evidence *evidence,
                           hw_web *web) {
    hw_account *at = state->accounts.at;
    uint32_t count = 0, most = 64 + (uint32_t)fmin(state->known, 8192);
    for (uint32_t i = 0; i < state->followed_count; i++) {
        const hw_account *account = &at[state->followed[i]];
        double merit = account->demand > 0 ? account->worth * account->joint / account->demand : 0;
        if (merit > 1e-3)
            state->choices[count++] = (hw_choice){merit, state->followed[i]};
    }
    qsort(state->choices, count, sizeof *state->choices, by_merit);
    count = count < most ? count : most;

    web->graph.count = web->listed + count;
    web->node = hw_scratch(ctx, web->graph.count, sizeof *web->node);
    web->stray = hw_scratch_zero(ctx, web->graph.count, sizeof *web->stray);
    uint64_t *kept = hw_scratch(ctx, count, sizeof *kept);
    if (!web->node || !web->stray || !kept)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < count; i++) {
        at[state->choices[i].index].worth = INFINITY;
        kept[i] = (uint64_t)at[state->choices[i].index].node << 32 | state->choices[i].index;
    }
    qsort(kept, count, sizeof *kept, ascending);
    memcpy(web->node, evidence->node, web->listed * sizeof *web->node);
    for (uint32_t i = 0; i < state->known; i++)
        web->stray[i] = hw_search_stray(state, i);
    for (uint32_t i = 0; i < count; i++) {
        web->node[web->listed + i] = (uint32_t)(kept[i] >> 32);
        web->stray[web->listed + i] = hw_search_stray(state, (uint32_t)kept[i]);
    }
    return HW_OK;
}

hw_status hw_web_search(hw_context *ctx, const hw_evidence *evidence, const hw_forest *forest,
                        const hw_unseen *unseen, hw_web *web) {
    hw_search state = {.graph = unseen->profile.graph,
                       .unseen = unseen,
                       .web = web,
                       .components = &forest->components,
                       .known = evidence->known};
    size_t links = (DEPTH + 1) * step_budget(state.known), ahead = 0;
    for (uint32_t i = 0; i < state.known; i++)
        ahead += state.graph->start[evidence->node[i] + 1] - state.graph->start[evidence->node[i]];
    size_t most =
        state.known + links + (size_t)fmin((double)ahead, (double)forward_budget(state.known));
    most = most < state.graph->ids.count ? most : state.graph->ids.count;

    HW_TRY(hw_accounts_create(ctx, most, &state.accounts));
    HW_TRY(find_fragments(ctx, &state, &forest->sharers));
    const double *heard = hw_digraph_in_weights(ctx, &forest->sharers);
    state.pooled = hw_scratch(ctx, forest->components.count, sizeof *state.pooled);
    state.links = hw_scratch(ctx, links, sizeof *state.links);
    state.opened = hw_scratch(ctx, most, sizeof *state.opened);
    state.followed = hw_scratch(ctx, most, sizeof *state.followed);
    state.choices = hw_scratch(ctx, most, sizeof *state.choices);
    if (!heard || !state.pooled || !state.links || !state.opened || !state.followed ||
        !state.choices)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < state.known; i++) {
        hw_account *sharer =
            &state.accounts.at[hw_accounts_meet(&state.accounts, evidence->node[i])];
        prepare(&state, sharer, web->hears[i]);
        sharer->direct.total = heard[i];
    }
    HW_TRY(explore(ctx, &state));
    return keep_best(ctx, &state, evidence, web);
}
