/* Gibbs sampling of forests. A forest weighs the product of its sharers' causes (causes.c), times
 * for each starter whose tree holds s sharers
 *
 *     B(s) = s^3 / (s^3 + h^3),
 *
 * times a prior on the number of starters. B says that a starter worth the name has a following: a
 * stray sharer or two is what a gap leaves. Many such strays raise the gap rate q, which is drawn
 * along with the forest, and gaps then explain the larger groups too. Given g children of gaps
 * among n sharers, q has the likelihood q^g exp(-k n q).
 *
 * Drawing one parent at a time would never turn a path round. So a root also tries an edge from one
 * of its descendants, which closes a cycle, and the cycle is cut at a node x drawn in proportion to
 * x's weight as a root over its weight in. That too is a Gibbs step.
 *
 * Every step asks for roots and sizes. Climbing to the root would make a sweep of a long chain
 * quadratic, so the forest is also kept as link-cut trees. */
#include "model/starters/sampler.h"

#include <gsl/gsl_randist.h>

#include "base/random.h"
#include "model/starters/link_cut.h"

/* h and the next were chosen on the benchmark's training seeds. */
#define HALF_FOLLOWING 16.0
/* The prior odds of one more starter, over the chance that a cascade finds a following. */
#define ANOTHER_STARTER 8.0
#define FIRST_STARTER 1e9 /* there is always one */
/* Beforehand nothing is missing in half of all lists, and in the rest q is exponential. */
#define MEAN_GAP_RATE 0.2
#define STRAYS_PER_GAP 0.7 /* k: one less the mean of z */
#define NO_GAPS 1e-9

/* In place of a parent. */
#define STARTED HW_NO_NODE
#define FROM_GAP (HW_NO_NODE - 1)

enum {
    EDGE_VISITS = 600000, /* sets the number of sweeps, within these bounds */
    FEWEST_SWEEPS = 50,
    MOST_SWEEPS = 1250,
    MOST_DRAWS = 250,
    TURNS = 6,       /* for each starter in a sweep */
    SHORT_CLIMB = 24 /* steps, which cost less than asking the link-cut trees */
};

typedef struct sampler {
    const hw_causes *causes;
    gsl_rng *rng;
    uint32_t *parent, *size; /* `size` counts the sharers in a root's tree */
    hw_link_cut_node *trees;
    double *weight_in; /* from listed parents */
    double *option;    /* room for the weights of one draw */
    uint32_t *roots;   /* room for those of one sweep */
    uint32_t starters, gaps;
    double gap_rate, another; /* `another` is the prior odds of one more, for a stated number */
} sampler;

static uint32_t draw_option(const sampler *state, uint32_t count) {
    double total = 0;
    for (uint32_t i = 0; i < count; i++)
        total += state->option[i];
    double lot = total * gsl_rng_uniform(state->rng);
    uint32_t chosen = 0;
    for (; chosen + 1 < count && lot >= state->option[chosen]; chosen++)
        lot -= state->option[chosen];
    return chosen;
}

static uint32_t root_of(const sampler *state, uint32_t node) {
    for (int steps = 0; state->parent[node] < FROM_GAP; steps++) {
        if (steps == SHORT_CLIMB)
            return hw_link_cut_root(state->trees, node);
        node = state->parent[node];
    }
    return node;
}

/* The count that a root belongs to while its tree holds a sharer. */
static uint32_t *count_of(sampler *state, uint32_t root) {
    return state->parent[root] == FROM_GAP ? &state->gaps : &state->starters;
}

/* Leaves the node a root that no count includes. */
static void cut(sampler *state, uint32_t node) {
    uint32_t root = root_of(state, node);
    if (root != node) {
        state->size[node] = hw_link_cut_cut(state->trees, node);
        state->size[root] -= state->size[node];
    }
    if (root == node || state->size[root] == 0)
        --*count_of(state, root);
    state->parent[node] = FROM_GAP;
}

/* Gives a node that was cut its cause: a parent, STARTED or FROM_GAP. */
static void attach(sampler *state, uint32_t node, uint32_t parent) {
    uint32_t root = parent < FROM_GAP ? root_of(state, parent) : node;
    state->parent[node] = parent;
    if (root == node || state->size[root] == 0)
        ++*count_of(state, root);
    if (root != node) {
        hw_link_cut_link(state->trees, node, parent);
        state->size[root] += state->size[node];
    }
}

static double following(double size) {
    double cube = size * size * size;
    return cube / (cube + HALF_FOLLOWING * HALF_FOLLOWING * HALF_FOLLOWING);
}

/* The factor by which `size` more sharers change the weight of a starter that has `had`. */
static double starter_gain(const sampler *state, uint32_t root, uint32_t had, uint32_t size) {
    if (had)
        return following(had + size) / following(had);
    double odds = state->another;
    if (!state->starters)
        odds = FIRST_STARTER;
    else if (state->causes->sources == HW_SOURCES_AUTO)
        odds = ANOTHER_STARTER * (state->starters + 1); /* they could have come in any order */
    return odds * state->causes->start[root] * following(size);
}

static void draw_parent(sampler *state, uint32_t node) {
    const hw_digraph *parents = &state->causes->parents;
    uint32_t first = parents->start[node], count = parents->start[node + 1] - first;
    cut(state, node);
    uint32_t size = state->size[node];
    for (uint32_t i = 0; i < count; i++) {
        uint32_t root = root_of(state, parents->target[first + i]);
        state->option[i] = root == node ? 0 : parents->weight[first + i];
        if (state->parent[root] == STARTED)
            state->option[i] *= starter_gain(state, root, state->size[root], size);
    }
    state->option[count] = starter_gain(state, node, 0, size);
    state->option[count + 1] = state->gap_rate * state->causes->gap[node];
    uint32_t chosen = draw_option(state, count + 2);
    if (chosen < count)
        attach(state, node, parents->target[first + chosen]);
    else
        attach(state, node, chosen == count ? STARTED : FROM_GAP);
}

/* Returns the tree's new root. */
static uint32_t turn_cycle(sampler *state, uint32_t root) {
    const hw_causes *causes = state->causes;
    const hw_digraph *parents = &causes->parents;
    uint32_t first = parents->start[root], count = parents->start[root + 1] - first;
    if (state->weight_in[root] == 0)
        return root;
    for (uint32_t i = 0; i < count; i++)
        state->option[i] =
            parents->target[first + i] < causes->sharers ? parents->weight[first + i] : 0;
    uint32_t closer = parents->target[first + draw_option(state, count)], length = 0;
    if (root_of(state, closer) != root)
        return root;
    uint32_t cause = state->parent[root];
    const double *as_root = cause == STARTED ? causes->start : causes->gap;
    for (uint32_t node = closer; node < FROM_GAP; node = state->parent[node])
        state->option[length++] = as_root[node] / state->weight_in[node];
    uint32_t chosen = closer;
    for (uint32_t steps = draw_option(state, length); steps > 0; steps--)
        chosen = state->parent[chosen];
    if (chosen != root) {
        cut(state, chosen);
        attach(state, chosen, cause);
        cut(state, root);
        attach(state, root, closer);
    }
    return chosen;
}

static void draw_rates(sampler *state) {
    const hw_causes *causes = state->causes;
    double decay = 1 / MEAN_GAP_RATE + STRAYS_PER_GAP * causes->sharers;
    double none = state->gaps ? 0 : 1 / (1 + 1 / (MEAN_GAP_RATE * decay));
    if (!isnan(causes->gap_rate))
        state->gap_rate = causes->gap_rate;
    else if (gsl_rng_uniform(state->rng) < none)
        state->gap_rate = NO_GAPS;
    else
        state->gap_rate = gsl_ran_gamma(state->rng, state->gaps + 1, 1 / decay);
    /* Holding a stated number exactly would freeze the starters where they first fell. So the odds
     * of one more are nudged until that number is the usual one. */
    if (state->starters < causes->sources)
        state->another = fmin(state->another * 1.2, FIRST_STARTER);
    else if (state->starters > causes->sources)
        state->another = fmax(state->another / 1.2, 1 / FIRST_STARTER);
}

/* Trees are turned only once their roots have all been noted, so that each gets the same number of
 * turns wherever its root lies. */
static hw_status sweep(hw_context *ctx, sampler *state) {
    uint32_t trees = 0;
    draw_rates(state);
    for (uint32_t node = 0; node < state->causes->sharers; node++) {
        draw_parent(state, node);
        HW_TRY(hw_check(ctx));
    }
    for (uint32_t node = 0; node < state->causes->sharers; node++)
        if (state->parent[node] >= FROM_GAP)
            state->roots[trees++] = node;
    for (uint32_t tree = 0; tree < trees; tree++) {
        uint32_t root = state->roots[tree];
        for (int turns = state->parent[root] == STARTED ? TURNS : 1; turns > 0; turns--)
            root = turn_cycle(state, root);
    }
    return HW_OK;
}

/* At first every sharer is the child of a gap. */
static hw_status begin(hw_context *ctx, const hw_causes *causes, uint64_t seed, sampler *state) {
    const hw_digraph *parents = &causes->parents;
    *state = (sampler){causes,
                       hw_random_create(ctx, seed, 0),
                       hw_scratch(ctx, parents->count, sizeof *state->parent),
                       hw_scratch(ctx, parents->count, sizeof *state->size),
                       hw_link_cut_create(ctx, parents->count, causes->sharers),
                       hw_scratch_zero(ctx, parents->count, sizeof *state->weight_in),
                       hw_scratch(ctx, (size_t)parents->count + 2, sizeof *state->option),
                       hw_scratch(ctx, parents->count, sizeof *state->roots),
                       .gaps = causes->sharers,
                       .another = ANOTHER_STARTER};
    if (!state->rng || !state->parent || !state->size || !state->trees || !state->weight_in ||
        !state->option || !state->roots)
        return HW_ERR_MEMORY;
    for (uint32_t node = 0; node < parents->count; node++) {
        state->parent[node] = node < causes->sharers ? FROM_GAP : STARTED;
        state->size[node] = node < causes->sharers;
        for (uint32_t edge = parents->start[node]; edge < parents->start[node + 1]; edge++)
            if (parents->target[edge] < causes->sharers)
                state->weight_in[node] += parents->weight[edge];
    }
    return HW_OK;
}

hw_status hw_causes_sample(hw_context *ctx, const hw_causes *causes, uint64_t seed,
                           hw_draws *draws) {
    uint32_t nodes = causes->parents.count;
    double affordable = EDGE_VISITS / ((double)causes->parents.start[nodes] + causes->sharers);
    uint32_t sweeps = (uint32_t)fmin(fmax(affordable, FEWEST_SWEEPS), MOST_SWEEPS);
    uint32_t burn_in = sweeps / 5, spacing = (sweeps - burn_in - 1) / MOST_DRAWS + 1;
    *draws = (hw_draws){(sweeps - burn_in) / spacing, nodes, NULL};
    draws->starter = hw_scratch(ctx, draws->count, nodes * sizeof *draws->starter);
    if (!draws->starter)
        return HW_ERR_MEMORY;
    sampler state;
    HW_TRY(begin(ctx, causes, seed, &state));
    for (size_t draw = 0; draw < draws->count; draw++) {
        for (uint32_t left = draw ? spacing : burn_in + spacing; left > 0; left--)
            HW_TRY(sweep(ctx, &state));
        for (uint32_t node = 0; node < nodes; node++) {
            uint32_t root = root_of(&state, node);
            bool started = state.parent[root] == STARTED && state.size[root];
            draws->starter[draw * nodes + node] = started ? root : HW_NO_NODE;
        }
    }
    return HW_OK;
}
