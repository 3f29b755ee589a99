/* How likely each unlisted account is to have shared, by belief propagation over spread trees.
 *
 * Taking each path through unlisted accounts on its own would pay for an account once for every
 * sharer that it explains, and so miss the clearest sign of one: several unexplained sharers who
 * all follow it. Each edge u→v carries two messages. The offer says how well u would do as v's
 * parent, the demand how much v needs it to; each leaves out what it learned from the other end.
 * The same passes tell how each sharer heard, which is the E step for estimating the completeness.
 */
#include <math.h>

#include "model/forest/web.h"

enum {
    ROUNDS = 8
};

typedef struct edge_state {
    double offer, demand;
    double usable; /* the offer, less the chance that its source heard from its target */
    uint32_t twin; /* the opposite edge, or a spare whose messages stay 0 */
} edge_state;

typedef struct node_state {
    double outside; /* the weight of its edges to unlisted accounts */
    double exposed; /* the chance that a sharer passed it the message */
    double direct;  /* the weight of its edges from sharers */
    double gap, quiet;
    double inflow, from_listed; /* the sum of usable offers, and the sharers' part of it */
    double guessed;             /* the part along edges that may be missing */
    double offered;             /* the sum of offers */
    double pull;                /* the product of 1 + demand over its followers */
} node_state;

typedef struct propagation {
    const hw_web *web;
    edge_state *edges;
    node_state *nodes;
    double *leak;
    double root; /* the inflow that stands for being the source */
} propagation;

static hw_status find_twins(hw_context *ctx, const hw_digraph *graph, edge_state *edges) {
    hw_mark mark = hw_scratch_mark(ctx);
    hw_digraph reversed;
    uint32_t *origin, spare = graph->start[graph->count];
    HW_TRY(hw_digraph_reverse(ctx, graph, &reversed, &origin));
    uint32_t *edge_from = hw_scratch(ctx, graph->count, sizeof *edge_from);
    if (!edge_from)
        return HW_ERR_MEMORY;
    for (uint32_t node = 0; node < graph->count; node++)
        edge_from[node] = spare;
    for (uint32_t node = 0; node < graph->count; node++) {
        for (uint32_t i = reversed.start[node]; i < reversed.start[node + 1]; i++)
            edge_from[reversed.target[i]] = origin[i];
        for (uint32_t edge = graph->start[node]; edge < graph->start[node + 1]; edge++)
            edges[edge].twin = edge_from[graph->target[edge]];
        for (uint32_t i = reversed.start[node]; i < reversed.start[node + 1]; i++)
            edge_from[reversed.target[i]] = spare;
    }
    hw_scratch_release(ctx, mark);
    return HW_OK;
}

static void begin(const propagation *state, const hw_graph *whole) {
    const hw_web *web = state->web;
    const hw_digraph *graph = &web->graph;
    for (uint32_t from = 0; from < graph->count; from++) {
        double outside = from < web->listed ? 0 : whole->out_weight[web->node[from]];
        for (uint32_t edge = graph->start[from]; edge < web->guessed[from]; edge++) {
            node_state *target = &state->nodes[graph->target[edge]];
            if (from < web->listed) {
                state->edges[edge].offer = graph->weight[edge];
                target->exposed += (1 - target->exposed) * graph->weight[edge];
                target->direct += graph->weight[edge];
            } else if (graph->target[edge] < web->listed) {
                outside -= graph->weight[edge];
            }
        }
        state->nodes[from].outside = fmax(outside, 0);
    }
}

static void assume(const propagation *state, const hw_unseen *unseen) {
    const hw_web *web = state->web;
    for (uint32_t i = 0; i < web->graph.count; i++) {
        node_state *node = &state->nodes[i];
        node->gap = hw_unseen_gap(unseen, web->hears[i]);
        state->leak[i] = node->gap + web->stray[i] * unseen->silent;
        for (uint32_t edge = web->guessed[i]; edge < web->graph.start[i + 1]; edge++)
            state->edges[edge].offer = unseen->returned * web->graph.weight[edge];
        if (i < web->listed)
            continue;
        /* An account that surely got the message has shared it unseen, however unlikely that is. */
        double quiet = hw_unseen_quiet(unseen, node->outside);
        node->quiet = quiet / (1 - node->exposed + node->exposed * quiet);
        if (node->direct > 0)
            node->quiet *= node->exposed / node->direct;
    }
}

static void gather(propagation *state) {
    const hw_digraph *graph = &state->web->graph;
    for (uint32_t i = 0; i < graph->count; i++) {
        state->nodes[i].inflow = state->nodes[i].offered = state->leak[i];
        state->nodes[i].from_listed = state->nodes[i].guessed = 0;
    }
    for (uint32_t from = 0; from < graph->count; from++) {
        double pull = 1;
        for (uint32_t i = graph->start[from]; i < graph->start[from + 1]; i++) {
            edge_state *edge = &state->edges[i];
            node_state *target = &state->nodes[graph->target[i]];
            edge->usable = edge->offer / (1 + state->edges[edge->twin].demand);
            target->inflow += edge->usable;
            target->offered += edge->offer;
            if (i >= state->web->guessed[from])
                target->guessed += edge->usable;
            else if (from < state->web->listed)
                target->from_listed += edge->usable;
            pull = pull < 1e100 ? pull * (1 + edge->demand) : pull;
        }
        state->nodes[from].pull = pull;
    }
}

static double at_least(double value, double least) {
    return value > least ? value : least;
}

/* The chance that an unlisted account shared, given its inflow and its followers' pull. */
static double chance(const node_state *node, double inflow, double pull) {
    double alone = node->quiet * inflow;
    return alone < 1 ? alone * pull / (1 + alone * (pull - 1)) : 1;
}

static double demand_of(const propagation *state, uint32_t index, bool guessed) {
    const hw_digraph *graph = &state->web->graph;
    const edge_state *edge = &state->edges[index];
    uint32_t to = graph->target[index];
    const node_state *node = &state->nodes[to];
    double others = at_least(node->inflow - edge->usable, state->leak[to]);
    if (to < state->web->listed)
        return (guessed ? edge->offer : graph->weight[index]) / (others + state->root);
    double pull = at_least(node->pull / (1 + state->edges[edge->twin].demand), 1);
    double wanted = node->quiet * (pull - 1);
    return graph->weight[index] * wanted / (1 + wanted * others);
}

/* Demands answer the offers just gathered, and offers the demands. All edges move at once, so that
 * accounts which the evidence cannot tell apart keep equal scores. */
static void exchange(propagation *state, double *fresh) {
    const hw_digraph *graph = &state->web->graph;
    double wanting = 0;
    for (uint32_t i = 0; i < state->web->listed; i++)
        wanting += 1 / (state->nodes[i].inflow + state->root);
    state->root = 1 / wanting;
    for (uint32_t from = 0; from < graph->count; from++)
        for (uint32_t i = graph->start[from]; i < graph->start[from + 1]; i++)
            fresh[i] = demand_of(state, i, i >= state->web->guessed[from]);
    for (uint32_t i = 0; i < graph->start[graph->count]; i++)
        state->edges[i].demand = fresh[i];
    gather(state);
}

static void make_offers(propagation *state) {
    const hw_digraph *graph = &state->web->graph;
    for (uint32_t from = state->web->listed; from < graph->count; from++) {
        const node_state *node = &state->nodes[from];
        for (uint32_t i = graph->start[from]; i < graph->start[from + 1]; i++) {
            edge_state *edge = &state->edges[i];
            double others = node->inflow - state->edges[edge->twin].usable;
            edge->offer = graph->weight[i] * chance(node, at_least(others, state->leak[from]),
                                                    at_least(node->pull / (1 + edge->demand), 1));
        }
    }
    gather(state);
}

/* The M step: the shares of the sharers who heard from a listed account, from an unlisted one, and
 * along a missing edge. The source heard from nobody. A few more are imagined,
 * so that a handful of sharers cannot settle it. */
static hw_completeness estimate(const propagation *state, hw_completeness stated) {
    double rootless = 0, listed = 2, unlisted = 0.1, missing = 0.1;
    for (uint32_t i = 0; i < state->web->listed; i++)
        rootless += 1 / state->nodes[i].inflow;
    for (uint32_t i = 0; i < state->web->listed; i++) {
        const node_state *node = &state->nodes[i];
        double heard = (1 - 1 / (node->inflow * rootless)) / node->inflow;
        listed += node->from_listed * heard;
        missing += (node->gap + node->guessed) * heard;
        unlisted +=
            at_least(node->inflow - node->from_listed - node->gap - node->guessed, 0) * heard;
    }
    if (isnan(stated.sharers))
        stated.sharers = fmin(fmax(listed / (listed + unlisted), 0.05), 0.99);
    if (isnan(stated.edges))
        stated.edges = fmin(fmax(1 - missing / (listed + unlisted + missing), 0.05), 0.99);
    return stated;
}

static void conclude(const propagation *state, hw_beliefs *beliefs) {
    const hw_digraph *graph = &state->web->graph;
    for (uint32_t from = 0; from < graph->count; from++) {
        const node_state *node = &state->nodes[from];
        bool listed = from < state->web->listed;
        beliefs->shared[from] = listed ? 1 : chance(node, node->inflow, node->pull);
        /* The chain itself keeps an account from hearing from its own follower, so here the whole
         * of its inflow counts. */
        for (uint32_t i = graph->start[from]; i < graph->start[from + 1]; i++) {
            double pull = at_least(node->pull / (1 + state->edges[i].demand), 1);
            beliefs->weight[i] = listed ? state->edges[i].offer
                                        : graph->weight[i] * chance(node, node->offered, pull);
        }
    }
}

hw_status hw_web_believe(hw_context *ctx, const hw_web *web, hw_completeness stated,
                         hw_unseen *unseen, hw_beliefs *beliefs) {
    size_t count = web->graph.count, edges = web->graph.start[count];
    beliefs->weight = hw_scratch(ctx, edges, sizeof *beliefs->weight);
    beliefs->leak = hw_scratch(ctx, count, sizeof *beliefs->leak);
    beliefs->shared = hw_scratch(ctx, count, sizeof *beliefs->shared);
    hw_mark mark = hw_scratch_mark(ctx);
    propagation state = {web, hw_scratch_zero(ctx, edges + 1, sizeof *state.edges),
                         hw_scratch_zero(ctx, count, sizeof *state.nodes), beliefs->leak, 0};
    if (!beliefs->weight || !beliefs->leak || !beliefs->shared || !state.edges || !state.nodes)
        return HW_ERR_MEMORY;
    HW_TRY(find_twins(ctx, &web->graph, state.edges));
    begin(&state, unseen->profile.graph);
    assume(&state, unseen);
    bool estimating = isnan(stated.sharers) || isnan(stated.edges);
    for (uint32_t i = 0; i < count; i++)
        state.nodes[i].pull = 1;
    gather(&state);
    make_offers(&state);
    for (int round = 0; round < ROUNDS && (estimating || count > web->listed); round++) {
        HW_TRY(hw_check(ctx));
        exchange(&state, beliefs->weight);
        make_offers(&state);
        if (estimating && round > 0) {
            hw_unseen_assume(unseen, estimate(&state, stated));
            assume(&state, unseen);
            gather(&state);
        }
    }
    conclude(&state, beliefs);
    hw_scratch_release(ctx, mark);
    return HW_OK;
}
