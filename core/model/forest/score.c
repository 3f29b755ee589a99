/* Scores a case by the trees that span its web. Whatever a node may have heard other than along the
 * web's edges comes through one extra state, which every sharer feeds: that keeps the chain sparse,
 * makes it irreducible, and turns the sum over trees into one over forests. */
#include <math.h>
#include <string.h>

#include "chain/chain.h"
#include "model/forest/web.h"

/* Whoever collects sharers looks hardest for the early ones, so the source is taken to be missed
 * this much less often than the rest. */
#define SOURCE_MISSED 0.25
/* Weights are kept above this, so that none vanishes and cuts the chain in two. */
#define LEAST_WEIGHT 1e-100

static double linked_share(const hw_forest *forest) {
    return fmax(1 - (forest->components.roots - 1.0) / forest->sharers.count, 0.05);
}

/* Where the search starts from: a sharer lacks a listed parent when the parent or the edge is
 * missing, and the two are blamed equally. */
static hw_completeness first_guess(hw_completeness stated, double linked) {
    const double most = 0.9;
    if (isnan(stated.sharers) && isnan(stated.edges))
        return (hw_completeness){fmin(sqrt(linked), most), fmin(sqrt(linked), most)};
    if (isnan(stated.sharers))
        stated.sharers = fmin(linked / stated.edges, most);
    if (isnan(stated.edges))
        stated.edges = fmin(linked / stated.sharers, most);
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

/* The web with its believed weights, and the extra state last. An unlisted account's edge that
 * gives less than a sliver of a node's leak joins the leak, which spares the solver its fill. */
static hw_status build_chain(hw_context *ctx, const hw_web *web, const hw_unseen *unseen,
                             const hw_beliefs *beliefs, hw_digraph *chain) {
    const hw_digraph *graph = &web->graph;
    uint32_t extra = graph->count, edges = 0;
    HW_TRY(hw_digraph_create(ctx, extra + 1, graph->start[extra] + 2 * (size_t)extra, chain));
    double *folded = hw_scratch_zero(ctx, extra, sizeof *folded);
    if (!folded)
        return HW_ERR_MEMORY;
    for (uint32_t from = 0; from < extra; from++) {
        for (uint32_t edge = graph->start[from]; edge < graph->start[from + 1]; edge++) {
            uint32_t to = graph->target[edge];
            if (from >= web->listed && beliefs->weight[edge] < 0.05 * beliefs->leak[to]) {
                folded[to] += beliefs->weight[edge];
                continue;
            }
            chain->target[edges] = to;
            chain->weight[edges++] = fmax(beliefs->weight[edge], LEAST_WEIGHT);
        }
        double sends = web->sends[from] / unseen->profile.edge_weight;
        chain->target[edges] = extra;
        chain->weight[edges++] =
            from < web->listed ? sends : fmax(1e-9 * sends * beliefs->shared[from], LEAST_WEIGHT);
        chain->start[from + 1] = edges;
    }
    for (uint32_t to = 0; to < extra; to++) {
        chain->target[edges] = to;
        chain->weight[edges++] = fmax(beliefs->leak[to] + folded[to], LEAST_WEIGHT);
    }
    chain->start[extra + 1] = edges;
    return HW_OK;
}

/* An unlisted account may be the source only if it would explain several sharers. Behind a single
 * one there may always be another, and the evidence cannot say. */
static bool explains_several(const hw_web *web, const hw_forest *forest, uint32_t node) {
    const hw_digraph *graph = &web->graph;
    uint32_t first = HW_NO_NODE;
    for (uint32_t edge = graph->start[node]; edge < graph->start[node + 1]; edge++) {
        uint32_t to = graph->target[edge];
        uint32_t group = to < web->listed ? forest->components.of[to] : to;
        if (to < web->listed && forest->components.entered[group])
            continue;
        if (first != HW_NO_NODE && group != first)
            return true;
        first = group;
    }
    return false;
}

static hw_status collect(hw_context *ctx, const hw_case *inquiry, const hw_web *web,
                         const double *gamma, const double *odds, hw_forest *forest) {
    hw_scores *scores = &forest->scores;
    uint32_t count = web->graph.count;
    double total = 0;
    *scores = (hw_scores){.count = count};
    scores->id = hw_scratch(ctx, count, sizeof *scores->id);
    scores->score = hw_scratch(ctx, count, sizeof *scores->score);
    scores->unlisted = hw_scratch(ctx, count, sizeof *scores->unlisted);
    if (!scores->id || !scores->score || !scores->unlisted)
        return HW_ERR_MEMORY;
    memcpy(scores->id, inquiry->evidence.id, web->listed * sizeof *scores->id);
    for (uint32_t i = 0; i < count; i++) {
        scores->unlisted[i] = i >= web->listed;
        if (i < web->listed) {
            scores->score[i] = odds[i] * gamma[i];
        } else {
            scores->id[i] = hw_ids_text(&inquiry->graph->ids, web->node[i]);
            scores->score[i] = explains_several(web, forest, i) ? SOURCE_MISSED * gamma[i] : 0;
        }
        total += scores->score[i];
    }
    for (uint32_t i = 0; i < count; i++)
        scores->score[i] /= total;
    return HW_OK;
}

static double to_hundredths(double share, double stated) {
    return isnan(stated) ? round(100 * share) / 100 : stated;
}

/* Whether some sharer that the times and the prior allow reaches all the others. */
static bool is_spanned(const hw_evidence *evidence, const hw_components *components,
                       const double *odds) {
    for (uint32_t i = 0; components->roots == 1 && i < evidence->count; i++)
        if (!components->entered[components->of[i]] && odds[i] > 0 &&
            (!evidence->odds || evidence->odds[i] > 0))
            return true;
    return false;
}

static hw_status score_whole(hw_context *ctx, const hw_case *inquiry, const double *odds,
                             hw_forest *forest, hw_answer *answer) {
    hw_web web = {.node = inquiry->evidence.node,
                  .listed = inquiry->evidence.count,
                  .graph = forest->sharers};
    hw_digraph roots;
    uint32_t *members;
    HW_TRY(hw_components_roots(ctx, &web.graph, &forest->components, &roots, &members));
    double *solved = hw_scratch(ctx, roots.count, sizeof *solved);
    double *gamma = hw_scratch_zero(ctx, web.listed, sizeof *gamma);
    forest->shared = hw_scratch(ctx, web.listed, sizeof *forest->shared);
    forest->gap = hw_scratch_zero(ctx, web.listed, sizeof *forest->gap);
    if (!solved || !gamma || !forest->shared || !forest->gap)
        return HW_ERR_MEMORY;
    solved[0] = 1;
    if (roots.count > 1)
        HW_TRY(hw_chain_solve(ctx, &roots, solved, &answer->solver));
    for (uint32_t i = 0; i < roots.count; i++)
        gamma[members[i]] = fmax(solved[i], HW_LEAST_SCORE);
    for (uint32_t i = 0; i < web.listed; i++)
        forest->shared[i] = 1;
    forest->graph = web.graph;
    forest->node = inquiry->evidence.node;
    forest->completeness = (hw_completeness){1, 1};
    return collect(ctx, inquiry, &web, gamma, odds, forest);
}

static hw_status score_partial(hw_context *ctx, const hw_case *inquiry, const uint32_t *hidden,
                               const double *odds, hw_forest *forest, hw_answer *answer) {
    hw_completeness stated = forest->stated;
    hw_unseen unseen = {.profile = hw_profile_measure(inquiry->graph)};
    hw_unseen_assume(&unseen, first_guess(stated, linked_share(forest)));
    hw_web web;
    hw_beliefs beliefs;
    hw_digraph chain;
    HW_TRY(measure_virality(ctx, inquiry, forest));
    HW_TRY(hw_web_weave(ctx, inquiry, forest, hidden, &unseen, &web));
    HW_TRY(hw_web_believe(ctx, &web, stated, &unseen, &beliefs));
    HW_TRY(build_chain(ctx, &web, &unseen, &beliefs, &chain));
    double *gamma = hw_scratch(ctx, chain.count, sizeof *gamma);
    forest->gap = hw_scratch(ctx, web.graph.count, sizeof *forest->gap);
    if (!gamma || !forest->gap)
        return HW_ERR_MEMORY;
    HW_TRY(hw_chain_solve(ctx, &chain, gamma, &answer->solver));
    for (uint32_t i = 0; i < web.graph.count; i++) {
        gamma[i] = fmax(gamma[i], HW_LEAST_SCORE);
        forest->gap[i] = hw_unseen_gap(&unseen, web.hears[i]);
        for (uint32_t edge = web.guessed[i]; edge < web.graph.start[i + 1]; edge++)
            web.graph.weight[edge] = fmax(beliefs.weight[edge], LEAST_WEIGHT);
    }
    forest->graph = web.graph;
    forest->node = web.node;
    forest->shared = beliefs.shared;
    forest->completeness.sharers = to_hundredths(unseen.completeness.sharers, stated.sharers);
    forest->completeness.edges = to_hundredths(unseen.completeness.edges, stated.edges);
    return collect(ctx, inquiry, &web, gamma, odds, forest);
}

hw_status hw_forest_score_hiding(hw_context *ctx, const hw_case *inquiry, const uint32_t *hidden,
                                 hw_forest *forest, hw_answer *answer) {
    const hw_evidence *evidence = &inquiry->evidence;
    hw_completeness stated = inquiry->query->completeness;
    double *odds;
    *forest =
        (hw_forest){.sharers = inquiry->active, .components = inquiry->components, .virality = 1};
    HW_TRY(hw_times_odds(ctx, evidence, &odds));
    HW_TRY(hw_web_filter(ctx, evidence, hidden, evidence->node, &forest->sharers));
    if (evidence->time || hidden)
        HW_TRY(hw_components_find(ctx, &forest->sharers, &forest->components));
    if (evidence->time)
        HW_TRY(hw_times_check(ctx, inquiry, forest, odds, &answer->warnings));
    bool spanned = is_spanned(evidence, &forest->components, odds);
    if (!spanned && stated.sharers == 1 && stated.edges == 1) {
        hw_warn(&answer->warnings, "completeness_contradicted",
                "`completeness` says that nothing is missing, yet no possible source reaches all "
                "the sharers. Both shares were estimated instead.");
        stated = (hw_completeness){NAN, NAN};
    }
    forest->stated = stated;
    forest->whole = spanned && !(stated.sharers < 1 || stated.edges < 1);
    HW_TRY(forest->whole ? score_whole(ctx, inquiry, odds, forest, answer)
                         : score_partial(ctx, inquiry, hidden, odds, forest, answer));
    answer->completeness = forest->completeness;
    answer->completeness_estimated = isnan(stated.sharers) || isnan(stated.edges);
    return HW_OK;
}

hw_status hw_forest_score(hw_context *ctx, const hw_case *inquiry, hw_forest *forest,
                          hw_answer *answer) {
    return hw_forest_score_hiding(ctx, inquiry, NULL, forest, answer);
}
