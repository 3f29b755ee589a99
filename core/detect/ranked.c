#include "detect/ranked.h"

#include <string.h>

#include "base/shares.h"
#include "detect/finding.h"
#include "detect/reasons.h"
#include "detect/spread_tree.h"
#include "evidence/contradiction.h"
#include "evidence/slips.h"
#include "graph/spelling.h"
#include "methods/common/method.h"
#include "model/forest/forest.h"
#include "model/model.h"
#include "model/starters/starters.h"

/* An unlisted leader with this much probability is likely to be quoted. */
#define QUOTABLE 0.5
/* The least `probability` that is called certain. */
#define CERTAIN 0.99

void hw_verdict_settle(hw_answer *answer) {
    if (answer->verdict == HW_CERTAIN)
        answer->verdict = HW_RANKED;
    if (answer->verdict == HW_RANKED && answer->listed &&
        answer->candidates[0].score * (1 - answer->source.unknown) >= CERTAIN)
        answer->verdict = HW_CERTAIN;
}

/* Times or reshares can be ranked with no help from the network. But ids that a graph with edges
 * lacks altogether are more likely to be the wrong ids, so there times alone are not enough. */
static bool stands_alone(const hw_case *inquiry) {
    return inquiry->evidence.has_via || inquiry->query->cascade.length ||
           (inquiry->evidence.time && !inquiry->graph->edge_count);
}

/* Leaves in answer->unknown the ids that neither the graph nor the model knows, and warns of them.
 * Fails with `unknown_nodes` if there is then nothing to go by. */
static hw_status report_unknown(hw_context *ctx, const hw_case *inquiry, const hw_model *model,
                                hw_answer *answer) {
    hw_text *unknown = hw_scratch(ctx, answer->unknown_count, sizeof *unknown);
    uint32_t count = 0, placeholders = 0;
    if (!unknown)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; inquiry->query->inactive_count && i < inquiry->evidence.count; i++)
        answer->active_count -= hw_case_is_inactive(inquiry, inquiry->evidence.id[i]);
    for (uint32_t i = 0; i < answer->unknown_count; i++) {
        hw_text id = answer->unknown[i];
        if (hw_case_is_inactive(inquiry, id))
            continue;
        if (hw_id_is_placeholder(id)) {
            placeholders++;
            hw_warn(&answer->warnings, "placeholder_ids",
                    "\"%.*s\" stands for people who cannot be named, and is no candidate.",
                    HW_QUOTE(id));
        } else if (!model || hw_ids_find(&model->history->accounts, id) == HW_NO_NODE) {
            unknown[count++] = id;
        }
    }
    answer->unknown = unknown;
    answer->unknown_count = count;
    if (count + placeholders == answer->active_count && !stands_alone(inquiry))
        return hw_case_refuse_unknown(ctx, inquiry);
    if (count)
        hw_warn(&answer->warnings, "unknown_nodes",
                "The graph %s %u of the %u sharers, such as \"%.*s\". They count as sharers with "
                "no known edges.",
                model ? "and its history lack" : "lacks", count, answer->active_count,
                HW_QUOTE(unknown[0]));
    return HW_OK;
}

/* Sets the answer's completeness and solver from the forest's, and warns of what was assumed. */
static void report_assumptions(const hw_candidates *candidates, hw_answer *answer) {
    const hw_forest *forest = candidates->forest;
    answer->solver = forest->solver;
    if (candidates->inquiry->query->steps)
        hw_warn(&answer->warnings, "solver_ignored",
                "This evidence calls for `%s`, which has no random-walk solver and was solved "
                "directly.",
                answer->method);
    if (!candidates->inquiry->graph->edge_count)
        return; /* completeness is estimated from the edges */
    answer->completeness = forest->completeness;
    answer->completeness_estimated = isnan(forest->stated.sharers) || isnan(forest->stated.edges);
    if (forest->contradicted)
        hw_warn(&answer->warnings, "completeness_contradicted",
                "`completeness` says that nothing is missing, yet no possible source reaches all "
                "the sharers. Both shares were estimated instead.");
    if (answer->completeness_estimated && !forest->whole)
        hw_warn(&answer->warnings, "completeness_estimated",
                "It looks as if about %.0f%% of the sharers are listed and %.0f%% of the edges "
                "known. State both in `completeness` if you know better.",
                100 * forest->completeness.sharers, 100 * forest->completeness.edges);
}

/* The candidates that are not ruled out, and answer->source. */
static hw_status list_scores(hw_context *ctx, const hw_ranking *ranking, hw_scores *scores,
                             hw_answer *answer) {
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
        scores->unlisted[at] = !hw_order_is_listed(candidates->order, i);
        past[at] = ranking->past[i];
        pattern[at] = ranking->pattern[i];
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
        candidates->inquiry->query->late_start == 0 &&
        strcmp(answer->credible_basis, "history") != 0)
        hw_warn(&answer->warnings, "early_shares_assumed",
                "This assumes that the list goes back to the first reshares. If collecting began "
                "later, \"%.*s\" may only have passed the message on, and its probability is far "
                "too high: set `late_start`.",
                HW_QUOTE(candidates->id[best]));
}

/* The likeliest unlisted candidate, with its chance if none of the sharers is the source. */
static hw_lead best_if_missing(const hw_ranking *ranking) {
    const hw_candidates *candidates = &ranking->candidates;
    hw_lead best = {0};
    double total = ranking->unknown;
    for (uint32_t i = candidates->sharers; i < candidates->count; i++) {
        total += ranking->probability[i];
        if (ranking->probability[i] > best.probability)
            best = (hw_lead){candidates->id[i], ranking->probability[i]};
    }
    best.probability /= total > 0 ? total : 1;
    return best;
}

static hw_status finish(hw_context *ctx, hw_ranking *ranking, hw_answer *answer) {
    const hw_candidates *candidates = &ranking->candidates;
    const hw_query *query = candidates->inquiry->query;
    hw_scores scores;
    uint32_t best = HW_NO_NODE;
    if (query->explain || query->sources != 1)
        HW_TRY(hw_candidates_link(ctx, &ranking->candidates));
    HW_TRY(list_scores(ctx, ranking, &scores, answer));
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
                "No account can be named: none of the sharers can be the source, and nothing "
                "points to anyone else. Add who reshared whom, followers, or past cascades.");
    }
    hw_verdict_settle(answer);
    answer->finding.if_missing = best_if_missing(ranking);
    HW_TRY(hw_slips_find(ctx, candidates->inquiry, answer));
    HW_TRY(hw_finding_make(ctx, candidates->inquiry, candidates->order, answer));
    if (query->sources != 1)
        HW_TRY(hw_starters_find(ctx, candidates, ranking->probability, answer));
    HW_TRY(hw_spread_tree_find(ctx, ranking, best, answer));
    return query->explain ? hw_reasons_from_signals(ctx, ranking, answer) : HW_OK;
}

static hw_status answer_with(hw_context *ctx, hw_case inquiry, const hw_model *model,
                             hw_candidates candidates, hw_answer *answer) {
    hw_order order;
    hw_ranking ranking = {.candidates = candidates};
    ranking.candidates.inquiry = &inquiry;
    ranking.candidates.order = &order;
    HW_TRY(hw_case_add_named(ctx, &inquiry));
    HW_TRY(hw_order_find(ctx, &inquiry, &order, &answer->warnings));
    HW_TRY(hw_order_check(ctx, &inquiry, &order, &answer->warnings));
    HW_TRY(hw_candidates_grow_forest(ctx, &ranking.candidates));
    report_assumptions(&ranking.candidates, answer);
    HW_TRY(hw_ranking_make(ctx, model, &ranking, answer));
    return finish(ctx, &ranking, answer);
}

hw_status hw_ranked_answer(hw_context *ctx, const hw_case *inquiry, const hw_model *model,
                           bool from_history_alone, hw_answer *answer) {
    answer->method = model ? "learned" : "forest";
    HW_TRY(report_unknown(ctx, inquiry, model, answer));
    const hw_learned_edges *edges = model ? &model->edges : NULL;
    hw_learned_edges held_out = {0};
    hw_status status = HW_OK;
    if (model && inquiry->cascade != HW_NO_NODE) {
        status = hw_edges_without(ctx, inquiry->graph, &model->activity, &model->edges,
                                  inquiry->cascade, &held_out);
        edges = &held_out;
    }
    hw_candidates candidates = {.activity = model ? &model->activity : NULL,
                                .edges = edges,
                                .from_history_alone = from_history_alone};
    if (status == HW_OK)
        status = answer_with(ctx, *inquiry, model, candidates, answer);
    hw_edges_clear(&held_out);
    return status;
}
