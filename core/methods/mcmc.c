/* Zhai, Wu and Xu's sampler: Metropolis over the sets of live edges that some node spans, toggling
 * one edge a step, with each node scored by how long it spans. The spanning nodes are those that
 * reach any one of them, so they are kept up to date by short searches against the edges.
 *
 * An edge is switched on with chance min(1, p / (1 - p)), and off with min(1, (1 - p) / p) if some
 * node still spans without it. */
#include <assert.h>

#include "methods/common/live.h"
#include "methods/scorers.h"

enum {
    DEFAULT_STEPS = 300000, /* about the time that `posterior` takes */
    BURN_IN_PART = 5        /* a fifth as many steps again come first */
};

typedef struct sampler {
    hw_live live;
    uint32_t *head;  /* the node that each edge leads into */
    uint32_t *place; /* where each edge is in live.edge, or HW_NO_EDGE */
    bool *spans;
    uint32_t *roots, root_count; /* the nodes that span */
    uint64_t now, since, moves;  /* `now` stays 0 through the burn-in */
    double *total;
} sampler;

static void credit_roots(sampler *chain) {
    for (uint32_t i = 0; i < chain->root_count; i++)
        chain->total[chain->roots[i]] += (double)(chain->now - chain->since);
    chain->since = chain->now;
}

/* Makes the roots all who reach `root`, which spans. */
static void find_roots(sampler *chain, uint32_t root) {
    hw_live_search(&chain->live, root, NULL, false);
    if (chain->live.found_count == chain->root_count)
        return;
    credit_roots(chain);
    for (uint32_t i = 0; i < chain->root_count; i++)
        chain->spans[chain->roots[i]] = false;
    chain->root_count = chain->live.found_count;
    for (uint32_t i = 0; i < chain->root_count; i++) {
        chain->roots[i] = chain->live.found[i];
        chain->spans[chain->roots[i]] = true;
    }
    chain->moves += chain->now > 0;
}

static void switch_on(sampler *chain, uint32_t edge) {
    uint32_t head = chain->head[edge];
    chain->place[edge] = chain->live.graph.start[head] + chain->live.degree[head];
    chain->live.degree[head]++;
    chain->live.edge[chain->place[edge]] = edge;
}

static void switch_off(sampler *chain, uint32_t edge) {
    uint32_t head = chain->head[edge];
    assert(chain->place[edge] != HW_NO_EDGE);
    chain->live.degree[head]--;
    uint32_t moved = chain->live.edge[chain->live.graph.start[head] + chain->live.degree[head]];
    chain->live.edge[chain->place[edge]] = moved;
    chain->place[moved] = chain->place[edge];
    chain->place[edge] = HW_NO_EDGE;
}

static void step(sampler *chain) {
    hw_live *live = &chain->live;
    uint32_t edge = (uint32_t)(gsl_rng_uniform(live->rng) * live->graph.start[live->graph.count]);
    uint32_t head = chain->head[edge];
    double weight = live->graph.weight[edge], draw = gsl_rng_uniform(live->rng);
    if (chain->place[edge] == HW_NO_EDGE) {
        if (draw * (1 - weight) >= weight)
            return;
        switch_on(chain, edge);
        if (chain->spans[head] && !chain->spans[live->graph.target[edge]])
            find_roots(chain, head);
    } else if (draw * weight < 1 - weight && (live->degree[head] > 1 || chain->spans[head])) {
        switch_off(chain, edge);
        if (chain->spans[head])
            find_roots(chain, head);
        else if (!hw_live_search(live, head, chain->spans, true))
            switch_on(chain, edge);
    }
}

static hw_status create_sampler(hw_context *ctx, const hw_digraph *graph, uint64_t seed,
                                sampler *chain) {
    uint32_t edges = graph->start[graph->count], root;
    HW_TRY(hw_live_create_spanned(ctx, graph, seed, &chain->live, &root));
    chain->head = hw_scratch(ctx, edges, sizeof *chain->head);
    chain->place = hw_scratch(ctx, edges, sizeof *chain->place);
    chain->spans = hw_scratch_zero(ctx, graph->count, sizeof *chain->spans);
    chain->roots = hw_scratch(ctx, graph->count, sizeof *chain->roots);
    if (!chain->head || !chain->place || !chain->spans || !chain->roots)
        return HW_ERR_MEMORY;
    const uint32_t *start = chain->live.graph.start;
    for (uint32_t node = 0; node < graph->count; node++) {
        for (uint32_t edge = start[node]; edge < start[node + 1]; edge++) {
            chain->head[edge] = node;
            chain->place[edge] = HW_NO_EDGE;
        }
        for (uint32_t place = start[node]; place < start[node] + chain->live.degree[node]; place++)
            chain->place[chain->live.edge[place]] = place;
    }
    find_roots(chain, root);
    return HW_OK;
}

hw_status hw_score_mcmc(hw_context *ctx, const hw_digraph *graph, const hw_query *query,
                        hw_scores *scores, hw_answer *answer) {
    uint64_t steps = query->steps ? query->steps : DEFAULT_STEPS;
    sampler chain = {.total = scores->score};
    HW_TRY(create_sampler(ctx, graph, query->seed, &chain));
    for (uint64_t burn_in = steps / BURN_IN_PART; chain.now < steps;) {
        step(&chain);
        HW_TRY(hw_live_check(ctx, &chain.live));
        if (burn_in)
            burn_in--;
        else
            chain.now++;
    }
    credit_roots(&chain);
    hw_live_report(&chain.live, "metropolis", steps, chain.moves, answer);
    return HW_OK;
}
