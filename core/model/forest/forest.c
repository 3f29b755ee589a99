/* Scores a case by the trees that span its augmented graph:
 *
 *     score(r) = sum over the spanning out-trees T at r of the product of w(u→v) over T,
 *
 * which is the stationary vector of a chain, by the Markov chain tree theorem (Leighton and Rivest
 * 1986). Whatever a node may have heard other than along those edges comes through one extra state,
 * which every sharer feeds. That keeps the chain sparse, makes it irreducible, and turns the sum
 * over trees into one over forests (Chebotarev and Agaev 2002). */
#include "model/forest/forest.h"

#include <math.h>

#include "chain/chain.h"
#include "evidence/among.h"
#include "model/forest/augment.h"

/* The search starts from no higher a completeness, so that it always finds something to weigh. */
#define MOST_GUESSED 0.9
/* An unlisted account's edge that gives less than this part of a node's leak joins the leak. */
#define NEGLIGIBLE_EDGE 0.05
/* An unlisted account feeds the extra state only this much, enough to keep the chain irreducible.
 */
#define UNLISTED_FEED 1e-9
/* Weights are kept above this, so that none vanishes and cuts the chain in two. */
#define LEAST_WEIGHT 1e-100

static double linked_share(const hw_forest *forest) {
    return fmax(1 - (forest->components.roots - 1.0) / forest->sharers.count, HW_LEAST_COMPLETE);
}

/* Where the search starts from: a sharer lacks a listed parent when the parent or the edge is
 * missing, and the two are blamed equally. */
static hw_completeness first_guess(hw_completeness stated, double linked) {
    if (isnan(stated.sharers) && isnan(stated.edges))
        return (hw_completeness){fmin(sqrt(linked), MOST_GUESSED),
                                 fmin(sqrt(linked), MOST_GUESSED)};
    if (isnan(stated.sharers))
        stated.sharers = fmin(linked / stated.edges, MOST_GUESSED);
    if (isnan(stated.edges))
        stated.edges = fmin(linked / stated.sharers, MOST_GUESSED);
    return stated;
}

/* Compares the sharers who follow another with how many the weights predict. Only a shortfall
 * beyond two standard deviations counts, and every gap is first blamed on unlisted sharers. */
static hw_status measure_virality(hw_context *ctx, const hw_case *inquiry, hw_forest *forest) {
    const double *heard = hw_digraph_in_weights(ctx, &forest->sharers);
    if (!heard)
        return HW_ERR_MEMORY;
    double expected = 0, found = 0;
    for (uint32_t i = 0; i < inquiry->evidence.known; i++) {
        expected += inquiry->graph->out_weight[inquiry->evidence.node[i]] - fmax(heard[i] - 1, 0);
        found += heard[i] > 0;
    }
    expected *= isnan(forest->stated.sharers) ? linked_share(forest) : forest->stated.sharers;
    found += 2 * sqrt(found + 1);
    forest->virality = expected > found ? found / expected : 1;
    return HW_OK;
}

/* The augmented graph with its believed weights, and the extra state last. Leaving out negligible
 * edges spares the solver its fill. */
static hw_status build_chain(hw_context *ctx, const hw_augmented *augmented,
                             const hw_missing *missing, const hw_beliefs *beliefs,
                             hw_digraph *chain) {
    const hw_digraph *graph = &augmented->graph;
    uint32_t extra = graph->count, edges = 0;
    HW_TRY(hw_digraph_create(ctx, extra + 1, graph->start[extra] + 2 * (size_t)extra, chain));
    double *folded = hw_scratch_zero(ctx, extra, sizeof *folded);
    if (!folded)
        return HW_ERR_MEMORY;
    for (uint32_t from = 0; from < extra; from++) {
        for (uint32_t edge = graph->start[from]; edge < graph->start[from + 1]; edge++) {
            uint32_t to = graph->target[edge];
            if (from >= augmented->listed &&
                beliefs->weight[edge] < NEGLIGIBLE_EDGE * beliefs->leak[to]) {
                folded[to] += beliefs->weight[edge];
                continue;
            }
            chain->target[edges] = to;
            chain->weight[edges++] = fmax(beliefs->weight[edge], LEAST_WEIGHT);
        }
        double out_strength = augmented->out_strength[from] / missing->profile.edge_weight;
        chain->target[edges] = extra;
        chain->weight[edges++] =
            from < augmented->listed
                ? out_strength
                : fmax(UNLISTED_FEED * out_strength * beliefs->shared[from], LEAST_WEIGHT);
        chain->start[from + 1] = edges;
    }
    for (uint32_t to = 0; to < extra; to++) {
        chain->target[edges] = to;
        chain->weight[edges++] = fmax(beliefs->leak[to] + folded[to], LEAST_WEIGHT);
    }
    chain->start[extra + 1] = edges;
    return HW_OK;
}

static double to_hundredths(double share, double stated) {
    return isnan(stated) ? round(100 * share) / 100 : stated;
}

/* Whether some sharer that the prior allows reaches all the others. */
static bool is_spanned(const hw_evidence *evidence, const hw_components *components) {
    for (uint32_t i = 0; components->roots == 1 && i < evidence->count; i++)
        if (!components->entered[components->of[i]] && (!evidence->odds || evidence->odds[i] > 0))
            return true;
    return false;
}

static hw_status score_whole(hw_context *ctx, const hw_case *inquiry, hw_forest *forest) {
    uint32_t count = inquiry->evidence.count, *members;
    hw_digraph roots;
    HW_TRY(hw_components_roots(ctx, &forest->sharers, &forest->components, &roots, &members));
    double *solved = hw_scratch(ctx, roots.count, sizeof *solved);
    forest->score = hw_scratch_zero(ctx, count, sizeof *forest->score);
    forest->shared = hw_scratch(ctx, count, sizeof *forest->shared);
    forest->missing_rate = hw_scratch_zero(ctx, count, sizeof *forest->missing_rate);
    if (!solved || !forest->score || !forest->shared || !forest->missing_rate)
        return HW_ERR_MEMORY;
    solved[0] = 1;
    if (roots.count > 1)
        HW_TRY(hw_chain_solve(ctx, &roots, solved, &forest->solver));
    for (uint32_t i = 0; i < roots.count; i++)
        forest->score[members[i]] = solved[i];
    for (uint32_t i = 0; i < count; i++)
        forest->shared[i] = 1;
    forest->graph = forest->sharers;
    forest->node = inquiry->evidence.node;
    forest->completeness = (hw_completeness){1, 1};
    return HW_OK;
}

static hw_status score_partial(hw_context *ctx, const hw_case *inquiry, const hw_order *order,
                               hw_forest *forest) {
    hw_completeness stated = forest->stated;
    hw_missing missing = {.profile = hw_profile_measure(inquiry->graph)};
    hw_missing_assume(&missing, first_guess(stated, linked_share(forest)));
    hw_augmented augmented;
    hw_beliefs beliefs;
    hw_digraph chain;
    HW_TRY(measure_virality(ctx, inquiry, forest));
    HW_TRY(hw_augmented_build(ctx, inquiry, &forest->sharers, &forest->components, order, &missing,
                              &augmented));
    HW_TRY(hw_beliefs_propagate(ctx, &augmented, stated, &missing, &beliefs));
    HW_TRY(build_chain(ctx, &augmented, &missing, &beliefs, &chain));
    double *gamma = forest->score = hw_scratch(ctx, chain.count, sizeof *gamma);
    forest->missing_rate = hw_scratch(ctx, augmented.graph.count, sizeof *forest->missing_rate);
    if (!gamma || !forest->missing_rate)
        return HW_ERR_MEMORY;
    HW_TRY(hw_chain_solve(ctx, &chain, gamma, &forest->solver));
    double total = 0;
    for (uint32_t i = 0; i < augmented.graph.count; i++) {
        gamma[i] = fmax(gamma[i], LEAST_WEIGHT);
        total += gamma[i];
    }
    for (uint32_t i = 0; i < augmented.graph.count; i++) {
        gamma[i] /= total;
        forest->missing_rate[i] = hw_missing_edge_rate(&missing, augmented.in_strength[i]);
        for (uint32_t edge = augmented.guessed[i]; edge < augmented.graph.start[i + 1]; edge++)
            augmented.graph.weight[edge] = fmax(beliefs.weight[edge], LEAST_WEIGHT);
    }
    forest->graph = augmented.graph;
    forest->node = augmented.node;
    forest->shared = beliefs.shared;
    forest->completeness.sharers = to_hundredths(missing.completeness.sharers, stated.sharers);
    forest->completeness.edges = to_hundredths(missing.completeness.edges, stated.edges);
    return HW_OK;
}

hw_status hw_forest_score(hw_context *ctx, const hw_case *inquiry, const hw_order *order,
                          hw_forest *forest) {
    hw_completeness stated = inquiry->query->completeness;
    *forest = (hw_forest){.sharers = inquiry->active,
                          .components = inquiry->components,
                          .solver.residual = NAN,
                          .virality = 1};
    if (order->earliest) {
        HW_TRY(hw_subgraph_in_order(ctx, order, &forest->sharers));
        HW_TRY(hw_components_find(ctx, &forest->sharers, &forest->components));
    }
    bool spanned = is_spanned(&inquiry->evidence, &forest->components);
    forest->contradicted = !spanned && stated.sharers == 1 && stated.edges == 1;
    if (forest->contradicted)
        stated = (hw_completeness){NAN, NAN};
    forest->stated = stated;
    forest->whole = spanned && !(stated.sharers < 1 || stated.edges < 1);
    return forest->whole ? score_whole(ctx, inquiry, forest)
                         : score_partial(ctx, inquiry, order, forest);
}
