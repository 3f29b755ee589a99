/* How likely each unlisted account is to have shared, by belief propagation over spread trees.
 *
 * Taking each path through unlisted accounts on its own would pay for an account once for every
 * sharer that it explains, and so miss the clearest sign of one: several unexplained sharers who
 * all follow it. So each edge u→v carries the two messages of a noisy-OR network (Pearl 1988,
 * section 4.3), each leaving out what it learned from the other end:
 *
 *     pi(u→v)     = p(u→v) P(u shared | its inflow, and its followers but v)
 *     lambda(u→v) = p(u→v) / (inflow of v but for u + r)          for a listed v
 *     P(u shared) = a L / (1 + a (L - 1)),   a = q(u) inflow(u),   L = prod of (1 + lambda(u→x))
 *
 * where inflow is the leak plus the sum of pi, q is the chance of sharing unnoticed, and r stands
 * for being the source. The same passes tell how each sharer heard, which is the E step for
 * estimating the completeness. */
#include <math.h>

#include "model/forest/augment.h"

/* Sharers imagined to have heard from a listed account, and in each of the two other ways, so that
 * a handful of real ones cannot settle the estimate. */
#define IMAGINED_LISTED 2.0
#define IMAGINED_OTHER 0.1
/* An estimate never says that nothing is missing, nor that all is. */
#define MOST_COMPLETE 0.99

enum {
    ROUNDS = 8 /* a fixed number, which bounds the cost */
};

typedef struct edge_state {
    double pi, lambda;
    double usable;     /* the pi, less the chance that its source heard from its target */
    uint32_t opposite; /* the opposite edge, or a spare whose messages stay 0 */
} edge_state;

typedef struct node_state {
    double outside; /* the weight of its edges to unlisted accounts */
    double exposed; /* the chance that a sharer passed it the message */
    double direct;  /* the weight of its edges from sharers */
    double missing_rate, unnoticed;
    double inflow, from_listed; /* the sum of usable pi, and the sharers' part of it */
    double guessed;             /* the part along edges that may be missing */
    double whole_inflow;        /* the sum of pi */
    double support;             /* the product of 1 + lambda over its followers */
} node_state;

typedef struct propagation {
    const hw_augmented *augmented;
    edge_state *edges;
    node_state *nodes;
    double *leak;
    double root; /* the inflow that stands for being the source */
} propagation;

static hw_status find_opposites(hw_context *ctx, const hw_digraph *graph, edge_state *edges) {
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
            edges[edge].opposite = edge_from[graph->target[edge]];
        for (uint32_t i = reversed.start[node]; i < reversed.start[node + 1]; i++)
            edge_from[reversed.target[i]] = spare;
    }
    hw_scratch_release(ctx, mark);
    return HW_OK;
}

static void begin(const propagation *state, const hw_graph *whole) {
    const hw_augmented *augmented = state->augmented;
    const hw_digraph *graph = &augmented->graph;
    for (uint32_t from = 0; from < graph->count; from++) {
        double outside = from < augmented->listed ? 0 : whole->out_weight[augmented->node[from]];
        for (uint32_t edge = graph->start[from]; edge < augmented->guessed[from]; edge++) {
            node_state *target = &state->nodes[graph->target[edge]];
            if (from < augmented->listed) {
                state->edges[edge].pi = graph->weight[edge];
                target->exposed += (1 - target->exposed) * graph->weight[edge];
                target->direct += graph->weight[edge];
            } else if (graph->target[edge] < augmented->listed) {
                outside -= graph->weight[edge];
            }
        }
        state->nodes[from].outside = fmax(outside, 0);
    }
}

static void assume(const propagation *state, const hw_missing *missing) {
    const hw_augmented *augmented = state->augmented;
    for (uint32_t i = 0; i < augmented->graph.count; i++) {
        node_state *node = &state->nodes[i];
        node->missing_rate = hw_missing_edge_rate(missing, augmented->in_strength[i]);
        state->leak[i] = node->missing_rate + augmented->outside_rate[i] * missing->unseen_subtree;
        for (uint32_t edge = augmented->guessed[i]; edge < augmented->graph.start[i + 1]; edge++)
            state->edges[edge].pi = missing->returned * augmented->graph.weight[edge];
        if (i < augmented->listed)
            continue;
        /* An account that surely got the message has shared it unseen, however unlikely that is. */
        double unnoticed = hw_unnoticed_chance(missing, node->outside);
        node->unnoticed = unnoticed / (1 - node->exposed + node->exposed * unnoticed);
        if (node->direct > 0)
            node->unnoticed *= node->exposed / node->direct;
    }
}

static void gather(propagation *state) {
    const hw_digraph *graph = &state->augmented->graph;
    for (uint32_t i = 0; i < graph->count; i++) {
        state->nodes[i].inflow = state->nodes[i].whole_inflow = state->leak[i];
        state->nodes[i].from_listed = state->nodes[i].guessed = 0;
    }
    for (uint32_t from = 0; from < graph->count; from++) {
        double support = 1;
        for (uint32_t i = graph->start[from]; i < graph->start[from + 1]; i++) {
            edge_state *edge = &state->edges[i];
            node_state *target = &state->nodes[graph->target[i]];
            edge->usable = edge->pi / (1 + state->edges[edge->opposite].lambda);
            target->inflow += edge->usable;
            target->whole_inflow += edge->pi;
            if (i >= state->augmented->guessed[from])
                target->guessed += edge->usable;
            else if (from < state->augmented->listed)
                target->from_listed += edge->usable;
            support = support < 1e100 ? support * (1 + edge->lambda) : support;
        }
        state->nodes[from].support = support;
    }
}

static double at_least(double value, double least) {
    return value > least ? value : least;
}

/* The chance that an unlisted account shared, given its inflow and its followers' support. */
static double chance(const node_state *node, double inflow, double support) {
    double alone = node->unnoticed * inflow;
    return alone < 1 ? alone * support / (1 + alone * (support - 1)) : 1;
}

static double lambda_of(const propagation *state, uint32_t index, bool guessed) {
    const hw_digraph *graph = &state->augmented->graph;
    const edge_state *edge = &state->edges[index];
    uint32_t to = graph->target[index];
    const node_state *node = &state->nodes[to];
    double others = at_least(node->inflow - edge->usable, state->leak[to]);
    if (to < state->augmented->listed)
        return (guessed ? edge->pi : graph->weight[index]) / (others + state->root);
    double support = at_least(node->support / (1 + state->edges[edge->opposite].lambda), 1);
    double wanted = node->unnoticed * (support - 1);
    return graph->weight[index] * wanted / (1 + wanted * others);
}

/* Sends lambda in answer to the pi just gathered. All edges move at once, so that
 * accounts which the evidence cannot tell apart keep equal scores. */
static void send_lambda(propagation *state, double *fresh) {
    const hw_digraph *graph = &state->augmented->graph;
    double wanting = 0;
    for (uint32_t i = 0; i < state->augmented->listed; i++)
        wanting += 1 / (state->nodes[i].inflow + state->root);
    state->root = 1 / wanting;
    for (uint32_t from = 0; from < graph->count; from++)
        for (uint32_t i = graph->start[from]; i < graph->start[from + 1]; i++)
            fresh[i] = lambda_of(state, i, i >= state->augmented->guessed[from]);
    for (uint32_t i = 0; i < graph->start[graph->count]; i++)
        state->edges[i].lambda = fresh[i];
    gather(state);
}

static void send_pi(propagation *state) {
    const hw_digraph *graph = &state->augmented->graph;
    for (uint32_t from = state->augmented->listed; from < graph->count; from++) {
        const node_state *node = &state->nodes[from];
        for (uint32_t i = graph->start[from]; i < graph->start[from + 1]; i++) {
            edge_state *edge = &state->edges[i];
            double others = node->inflow - state->edges[edge->opposite].usable;
            edge->pi = graph->weight[i] * chance(node, at_least(others, state->leak[from]),
                                                 at_least(node->support / (1 + edge->lambda), 1));
        }
    }
    gather(state);
}

/* The M step: the shares of the sharers who heard from a listed account, from an unlisted one, and
 * along a missing edge. The source heard from nobody. */
static hw_completeness estimate(const propagation *state, hw_completeness stated) {
    double rootless = 0, listed = IMAGINED_LISTED, unlisted = IMAGINED_OTHER,
           missing = IMAGINED_OTHER;
    for (uint32_t i = 0; i < state->augmented->listed; i++)
        rootless += 1 / state->nodes[i].inflow;
    for (uint32_t i = 0; i < state->augmented->listed; i++) {
        const node_state *node = &state->nodes[i];
        double heard = (1 - 1 / (node->inflow * rootless)) / node->inflow;
        listed += node->from_listed * heard;
        missing += (node->missing_rate + node->guessed) * heard;
        unlisted +=
            at_least(node->inflow - node->from_listed - node->missing_rate - node->guessed, 0) *
            heard;
    }
    if (isnan(stated.sharers))
        stated.sharers = fmin(fmax(listed / (listed + unlisted), HW_LEAST_COMPLETE), MOST_COMPLETE);
    if (isnan(stated.edges))
        stated.edges = fmin(fmax(1 - missing / (listed + unlisted + missing), HW_LEAST_COMPLETE),
                            MOST_COMPLETE);
    return stated;
}

static void conclude(const propagation *state, hw_beliefs *beliefs) {
    const hw_digraph *graph = &state->augmented->graph;
    for (uint32_t from = 0; from < graph->count; from++) {
        const node_state *node = &state->nodes[from];
        bool listed = from < state->augmented->listed;
        beliefs->shared[from] = listed ? 1 : chance(node, node->inflow, node->support);
        /* The chain itself keeps an account from hearing from its own follower, so here the whole
         * of its inflow counts. */
        for (uint32_t i = graph->start[from]; i < graph->start[from + 1]; i++) {
            double support = at_least(node->support / (1 + state->edges[i].lambda), 1);
            beliefs->weight[i] = listed
                                     ? state->edges[i].pi
                                     : graph->weight[i] * chance(node, node->whole_inflow, support);
        }
    }
}

hw_status hw_beliefs_propagate(hw_context *ctx, const hw_augmented *augmented,
                               hw_completeness stated, hw_missing *missing, hw_beliefs *beliefs) {
    size_t count = augmented->graph.count, edges = augmented->graph.start[count];
    beliefs->weight = hw_scratch(ctx, edges, sizeof *beliefs->weight);
    beliefs->leak = hw_scratch(ctx, count, sizeof *beliefs->leak);
    beliefs->shared = hw_scratch(ctx, count, sizeof *beliefs->shared);
    hw_mark mark = hw_scratch_mark(ctx);
    propagation state = {augmented, hw_scratch_zero(ctx, edges + 1, sizeof *state.edges),
                         hw_scratch_zero(ctx, count, sizeof *state.nodes), beliefs->leak, 0};
    if (!beliefs->weight || !beliefs->leak || !beliefs->shared || !state.edges || !state.nodes)
        return HW_ERR_MEMORY;
    HW_TRY(find_opposites(ctx, &augmented->graph, state.edges));
    begin(&state, missing->profile.graph);
    assume(&state, missing);
    bool estimating = isnan(stated.sharers) || isnan(stated.edges);
    for (uint32_t i = 0; i < count; i++)
        state.nodes[i].support = 1;
    gather(&state);
    send_pi(&state);
    for (int round = 0; round < ROUNDS && (estimating || count > augmented->listed); round++) {
        HW_TRY(hw_check(ctx));
        send_lambda(&state, beliefs->weight);
        send_pi(&state);
        if (estimating && round > 0) {
            hw_missing_assume(missing, estimate(&state, stated));
            assume(&state, missing);
            gather(&state);
        }
    }
    conclude(&state, beliefs);
    hw_scratch_release(ctx, mark);
    return HW_OK;
}
