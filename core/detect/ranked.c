/* From an open case to an answer, by the ranker. */
#include "detect/ranked.h"

#include <string.h>

#include "base/shares.h"
#include "detect/finding.h"
#include "evidence/contradiction.h"
#include "evidence/resolve.h"
#include "evidence/slips.h"
#include "model/forest/forest.h"
#include "model/model.h"
#include "model/ranker/simulation_fits.h"
#include "model/starters/starters.h"

/* A fit on fewer simulated cascades is not called calibrated. */
#define ENOUGH_SIMULATED 50
/* Below this virality, simulated cascades say little about the one in hand. */
#define LEAST_VIRALITY 0.5
/* Without times or measured probabilities, a list that is shorter than this, or in pieces, cannot
 * show that it spread as the epidemics simulated for `ongoing` do. On the public training cascades
 * such a list's leader was right half as often as claimed, so this share is spread evenly. */
#define SHORT_SNAPSHOT 15
#define SNAPSHOT_DOUBT 0.5
/* An unlisted leader with this much probability is likely to be quoted. */
#define QUOTABLE 0.5
/* The least `probability` that is called certain. */
#define CERTAIN 0.99

bool hw_has_probabilities(const hw_graph *graph) {
    return graph->edge_count &&
           (graph->weighting == HW_WEIGHTS_PROBABILITY || graph->weighting == HW_WEIGHTS_CONSTANT);
}

void hw_verdict_settle(hw_answer *answer) {
    if (answer->verdict == HW_CERTAIN)
        answer->verdict = HW_RANKED;
    if (answer->verdict == HW_RANKED && answer->listed &&
        answer->candidates[0].score * (1 - answer->source.unknown) >= CERTAIN)
        answer->verdict = HW_CERTAIN;
}

/* The ranker for a case with no history, and the answer's basis. */
static hw_status choose_ranker(hw_context *ctx, const hw_candidates *candidates,
                               const hw_ranker **ranker, hw_answer *answer) {
    const hw_case *inquiry = candidates->inquiry;
    bool ongoing = inquiry->query->ongoing, stated = hw_has_probabilities(inquiry->graph);
    double virality = candidates->forest->virality;
    if (ongoing || (stated && virality >= LEAST_VIRALITY)) {
        HW_TRY(hw_simulation_fit_find(ctx, inquiry, candidates->order, ranker));
        answer->credible_basis =
            (*ranker)->cascades < ENOUGH_SIMULATED ? "uncalibrated" : "simulation";
        return HW_OK;
    }
    *ranker = hw_history_fit_find(hw_public_fits(), inquiry, candidates->order);
    answer->credible_basis = inquiry->evidence.known && !stated ? "public-data" : "uncalibrated";
    if (stated)
        hw_warn(&answer->warnings, "weights_overstated",
                "The graph's probabilities predict over %.0f times as much resharing as these "
                "sharers show, so they were not simulated and the scores are only a guide. Upload "
                "measured probabilities or past cascades, or state a lower `completeness.sharers`.",
                floor(1 / virality));
    return HW_OK;
}

static bool is_doubtful_snapshot(const hw_candidates *candidates) {
    const hw_case *inquiry = candidates->inquiry;
    return inquiry->query->ongoing && !hw_has_probabilities(inquiry->graph) &&
           !candidates->order->timed && !inquiry->evidence.has_via &&
           (candidates->sharers < SHORT_SNAPSHOT || inquiry->components.roots > 1);
}

/* Among the sharers who are not ruled out. Their order and their total stay as they were. */
static void spread_doubt(hw_ranking *ranking) {
    double *probability = ranking->probability, total = 0, possible = 0;
    for (uint32_t i = 0; i < ranking->candidates.sharers; i++) {
        total += probability[i];
        possible += probability[i] > 0;
    }
    for (uint32_t i = 0; i < ranking->candidates.sharers; i++)
        if (probability[i] > 0)
            probability[i] += SNAPSHOT_DOUBT * (total / possible - probability[i]);
}

static hw_status rank_without_history(hw_context *ctx, hw_candidates candidates,
                                      hw_ranking *ranking, hw_answer *answer) {
    candidates.activity = NULL;
    candidates.edges = NULL;
    *ranking = (hw_ranking){.candidates = candidates};
    HW_TRY(choose_ranker(ctx, &candidates, &ranking->ranker, answer));
    HW_TRY(hw_ranking_make(ctx, ranking, answer));
    if (is_doubtful_snapshot(&ranking->candidates))
        spread_doubt(ranking);
    return HW_OK;
}

/* The paper's scores, as the start that a little history moves. Only the chances are set. */
static hw_status rank_complete(hw_context *ctx, const hw_candidates *candidates,
                               hw_ranking *ranking, hw_answer *answer) {
    uint32_t count = candidates->order->count;
    *ranking = (hw_ranking){.candidates.count = count,
                            .probability = hw_scratch(ctx, count, sizeof(double)),
                            .unknown = 1 - answer->source_listed};
    if (!ranking->probability)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < count; i++)
        ranking->probability[i] = answer->source_listed * candidates->forest->score[i];
    answer->credible_basis = "model";
    return HW_OK;
}

static hw_status rank_with_history(hw_context *ctx, const hw_model *model, hw_candidates candidates,
                                   hw_ranking *ranking, hw_answer *answer) {
    *ranking = (hw_ranking){
        .candidates = candidates,
        .ranker = hw_history_fit_find(&model->fits, candidates.inquiry, candidates.order)};
    HW_TRY(hw_ranking_make(ctx, ranking, answer));
    answer->learned_from = model->history->count - (candidates.inquiry->cascade != HW_NO_NODE);
    double trust = fmin(model->fits.cascades / HW_ENOUGH_CASCADES, 1);
    if (trust < 1) {
        hw_ranking plain;
        HW_TRY(hw_is_complete(candidates.inquiry)
                   ? rank_complete(ctx, &candidates, &plain, answer)
                   : rank_without_history(ctx, candidates, &plain, answer));
        for (uint32_t i = 0; i < ranking->candidates.count; i++) {
            double without = i < plain.candidates.count ? plain.probability[i] : 0;
            ranking->probability[i] = trust * ranking->probability[i] + (1 - trust) * without;
            ranking->past[i] = pow(ranking->past[i], trust);
        }
        ranking->unknown = trust * ranking->unknown + (1 - trust) * plain.unknown;
        hw_warn(&answer->warnings, "little_history",
                "Only %u of the past cascades could be used to test what was learned, so the "
                "answer leans on the one without history. History counts in full from %.0f.",
                model->fits.cascades, HW_ENOUGH_CASCADES);
    }
    if (trust >= 0.5)
        answer->credible_basis = "history";
    return HW_OK;
}

/* The candidates that are not ruled out, and answer->source. `before` is the probabilities before
 * the request's prior. */
static hw_status list_scores(hw_context *ctx, const hw_ranking *ranking, const double *before,
                             hw_scores *scores, hw_answer *answer) {
    const hw_candidates *candidates = &ranking->candidates;
    uint32_t room = candidates->count;
    *scores = (hw_scores){.id = hw_scratch(ctx, room, sizeof *scores->id),
                          .score = hw_scratch(ctx, room, sizeof *scores->score),
                          .unlisted = hw_scratch(ctx, room, sizeof *scores->unlisted)};
    double *pattern = hw_scratch(ctx, room, sizeof *pattern);
    double *past = hw_scratch(ctx, room, sizeof *past);
    if (!scores->id || !scores->score || !scores->unlisted || !pattern || !past)
        return HW_ERR_MEMORY;
    hw_source_chances source = {0, 0, ranking->unknown};
    for (uint32_t i = 0; i < candidates->count; i++) {
        if (ranking->probability[i] == 0)
            continue;
        uint32_t at = scores->count++;
        scores->id[at] = candidates->id[i];
        scores->score[at] = ranking->probability[i];
        scores->unlisted[at] = !hw_is_listed(candidates, i);
        past[at] = ranking->past[i];
        pattern[at] = before[i] / ranking->past[i];
        if (scores->unlisted[at])
            source.unlisted += ranking->probability[i];
        else
            source.listed += ranking->probability[i];
    }
    /* Rounding must not take a chance past 1. */
    answer->source = (hw_source_chances){fmin(source.listed, 1), fmin(source.unlisted, 1),
                                         fmin(source.unknown, 1)};
    if (candidates->activity) {
        hw_scale_to_one(pattern, scores->count);
        hw_scale_to_one(past, scores->count);
        scores->pattern = pattern;
        scores->past = past;
    }
    return HW_OK;
}

/* Times and edges show who brought the message to the list, but not whether it came from further
 * back: the last sharer that a late collector missed looks just like a deleted source. */
static void warn_of_late_start(const hw_ranking *ranking, uint32_t best, hw_answer *answer) {
    const hw_candidates *candidates = &ranking->candidates;
    if (best >= candidates->sharers && ranking->probability[best] >= QUOTABLE &&
        strcmp(answer->credible_basis, "history") != 0)
        hw_warn(&answer->warnings, "early_shares_assumed",
                "This assumes that the list goes back to the first reshares. If collecting began "
                "later, \"%.*s\" may only have passed the message on, and its probability is far "
                "too high.",
                HW_QUOTE(candidates->id[best]));
}

static hw_status finish(hw_context *ctx, hw_ranking *ranking, hw_answer *answer) {
    const hw_candidates *candidates = &ranking->candidates;
    const hw_query *query = candidates->inquiry->query;
    const double *before = ranking->probability;
    hw_scores scores;
    uint32_t best = HW_NO_NODE;
    if (query->prior_count)
        HW_TRY(hw_ranking_apply_prior(ctx, ranking, answer->source_listed));
    HW_TRY(list_scores(ctx, ranking, before, &scores, answer));
    if (scores.count) {
        if (scores.count == candidates->sharers && candidates->count == candidates->sharers)
            scores.graph = &candidates->inquiry->active;
        HW_TRY(hw_rank(ctx, &scores, query->top_k, query->confidence, answer, &best));
        best = hw_candidates_place(candidates, scores.id[best]);
        warn_of_late_start(ranking, best, answer);
    } else {
        answer->verdict = HW_RANKED;
        answer->credible_probability = 0;
        hw_warn(&answer->warnings, "no_candidates",
                "No account can be named: the source is not among the sharers, and nothing links "
                "them to anyone else. Add who reshared whom, followers, or past cascades.");
    }
    hw_verdict_settle(answer);
    for (uint32_t i = candidates->sharers; i < candidates->count; i++) {
        double chance = ranking->probability[i] / (1 - answer->source.listed);
        if (chance > answer->finding.if_missing.probability)
            answer->finding.if_missing = (hw_lead){candidates->id[i], chance};
    }
    HW_TRY(hw_slips_find(ctx, candidates->inquiry, answer));
    HW_TRY(hw_finding_make(ctx, candidates->inquiry, candidates->order, answer));
    if (query->sources != 1)
        HW_TRY(hw_starters_find(ctx, candidates, ranking->probability, answer));
    HW_TRY(hw_spread_tree_find(ctx, ranking, best, answer));
    return query->explain ? hw_reasons_from_signals(ctx, ranking, answer) : HW_OK;
}

static hw_status answer_with(hw_context *ctx, hw_case inquiry, const hw_model *model,
                             const hw_learned_edges *edges, hw_answer *answer) {
    size_t listed_rows = inquiry.query->active_count;
    if (inquiry.evidence.has_via) {
        hw_query *extended;
        hw_answer unused = {0};
        HW_TRY(hw_query_add_named(ctx, inquiry.query, &extended));
        HW_TRY(hw_case_open_resolved(ctx, inquiry.network, inquiry.graph, extended, &inquiry,
                                     &unused));
    }
    hw_order order;
    hw_forest forest;
    hw_ranking ranking;
    HW_TRY(hw_order_find(ctx, &inquiry, listed_rows, &order, &answer->warnings));
    HW_TRY(hw_order_check(ctx, &inquiry, &order, &answer->warnings));
    HW_TRY(hw_forest_score(ctx, &inquiry, &order, &forest));
    hw_candidates candidates = {.inquiry = &inquiry,
                                .order = &order,
                                .forest = &forest,
                                .activity = model ? &model->activity : NULL,
                                .edges = edges};
    candidates.from_history_alone =
        model && hw_list_known_to(&inquiry, model) == HW_KNOWN_TO_HISTORY;
    hw_assumptions_report(&candidates, answer);
    answer->source_listed = hw_source_listed(inquiry.query);
    if (forest.contradicted && isnan(inquiry.query->source_listed))
        answer->source_listed = HW_USUALLY_LISTED;
    HW_TRY(model ? rank_with_history(ctx, model, candidates, &ranking, answer)
                 : rank_without_history(ctx, candidates, &ranking, answer));
    return finish(ctx, &ranking, answer);
}

hw_status hw_ranked_answer(hw_context *ctx, const hw_case *inquiry, const hw_model *model,
                           hw_answer *answer) {
    answer->method = model ? "learned" : "forest";
    HW_TRY(hw_unknown_report(ctx, inquiry, model, answer));
    const hw_learned_edges *edges = model ? &model->edges : NULL;
    hw_learned_edges held_out = {0};
    hw_status status = HW_OK;
    if (model && inquiry->cascade != HW_NO_NODE) {
        status = hw_edges_without(ctx, inquiry->graph, &model->activity, &model->edges,
                                  inquiry->cascade, &held_out);
        edges = &held_out;
    }
    if (status == HW_OK)
        status = answer_with(ctx, *inquiry, model, edges, answer);
    hw_edges_clear(&held_out);
    return status;
}
