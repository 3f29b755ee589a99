/* Joins the ranker's three logits with what no fit has seen. With q the chance beforehand that the
 * source is listed, a and b the chances within the two nests, and B the Bayes factor between them,
 *
 *     a listed sharer i:            q B V a(i)
 *     one that only a `via` names:  (1 - q) B V a(i)
 *     any other j, or nobody known: (1 - q) b(j)
 *
 * scaled to sum to 1. Whoever has a `via` has a(i) = 0. V is the mean size of a tree of reshares:
 * where all but one in V sharers name whom they reshared, an unnamed source needs a resharer of its
 * own to be that one. */
#include "base/shares.h"
#include "detect/ranked.h"
#include "graph/spelling.h"
#include "model/ranker/ranker.h"

static void apply_offsets(const hw_ranking *ranking, double *chance) {
    const hw_order *order = ranking->candidates.order;
    for (uint32_t number = 0; hw_column_at(number, NULL); number++) {
        const double *values = ranking->measured->values[number];
        if (values && hw_column_at(number, NULL)->of & HW_OF_OFFSET)
            for (uint32_t i = 0; i < order->count; i++)
                chance[i] *= exp(values[i]);
    }
    for (uint32_t i = 0; order->via && i < order->count; i++)
        if (order->via[i] != HW_NO_NODE)
            chance[i] = 0;
    hw_scale_to_one(chance, order->count);
}

/* B V above. A fit knows nothing of a lone sharer, nor of a list that the network is new to. */
static double bayes_factor(const hw_candidates *candidates, double fitted) {
    const hw_order *order = candidates->order;
    uint32_t familiar = 0, roots = 0;
    for (uint32_t i = 0; i < order->count; i++) {
        familiar += !hw_candidates_is_stranger(candidates, i);
        roots += !order->via || order->via[i] == HW_NO_NODE;
    }
    bool linked = candidates->activity || candidates->inquiry->graph->edge_count;
    double factor = linked && familiar && order->count > 1 ? fitted : 1;
    return factor * fmax((double)(order->count - order->named_count) / roots, 1);
}

static void check_source_listed(const hw_candidates *candidates, const double *chance,
                                hw_answer *answer) {
    double named = 0;
    for (uint32_t i = 0; i < candidates->sharers; i++)
        named += hw_is_listed(candidates, i) ? 0 : chance[i];
    if (answer->source_listed == 1 && named > 0.5) {
        answer->source_listed = HW_USUALLY_LISTED;
        hw_warn(&answer->warnings, "source_listed_contradicted",
                "The source is said to be listed, yet the reshares lead back to an account that is "
                "not. The reshares were believed.");
    }
}

/* Within a nest, each chance is a pattern times the exponential of the terms of the account's past.
 * That factor is scaled to a mean of 1 under the pattern, so that the nests can be compared. */
static void find_past(const hw_ranking *ranking, hw_logit_number logit, const double *chance,
                      uint32_t first, uint32_t end) {
    double *past = ranking->past, total = 0, patterns = 0;
    const hw_signal *signal;
    for (uint32_t number = 0; hw_column_at(number, &signal); number++) {
        const double *values = ranking->measured->values[number];
        if (values && signal->past && !(hw_column_at(number, NULL)->of & HW_OF_CASE))
            for (uint32_t i = first; i < end; i++)
                past[i] += ranking->ranker->coefficient[logit][number] * values[i];
    }
    for (uint32_t i = first; i < end; i++) {
        past[i] = exp(fmin(fmax(past[i], -100), 100));
        total += chance[i - first];
        patterns += chance[i - first] / past[i];
    }
    for (uint32_t i = first; i < end; i++)
        past[i] *= patterns / total;
}

static void scale_to_one(hw_ranking *ranking) {
    double total = ranking->unknown;
    for (uint32_t i = 0; i < ranking->candidates.count; i++)
        total += ranking->probability[i];
    for (uint32_t i = 0; i < ranking->candidates.count; i++)
        ranking->probability[i] /= total;
    ranking->unknown /= total;
}

hw_status hw_ranking_make(hw_context *ctx, hw_ranking *ranking, hw_answer *answer) {
    hw_candidates *candidates = &ranking->candidates;
    hw_prediction prediction;
    HW_TRY(hw_candidates_find(ctx, candidates));
    HW_TRY(hw_measure(ctx, candidates, &ranking->measured));
    HW_TRY(hw_ranker_predict(ctx, ranking->ranker, &ranking->measured->terms,
                             ranking->measured->sets, &prediction));
    double *probability = ranking->probability =
        hw_scratch(ctx, candidates->count, sizeof *probability);
    ranking->past = hw_scratch_zero(ctx, candidates->count, sizeof *ranking->past);
    if (!probability || !ranking->past)
        return HW_ERR_MEMORY;
    double *among_sharers = prediction.chance[HW_AMONG_LISTED];
    const double *among_others = prediction.chance[HW_AMONG_UNLISTED] + 1;
    apply_offsets(ranking, among_sharers);
    check_source_listed(candidates, among_sharers, answer);
    find_past(ranking, HW_AMONG_LISTED, among_sharers, 0, candidates->sharers);
    find_past(ranking, HW_AMONG_UNLISTED, among_others, candidates->sharers, candidates->count);

    double listed = answer->source_listed,
           factor = bayes_factor(candidates, prediction.bayes_factor);
    ranking->unknown = (1 - listed) * prediction.chance[HW_AMONG_UNLISTED][0];
    for (uint32_t i = 0; i < candidates->sharers; i++) {
        probability[i] =
            (hw_is_listed(candidates, i) ? listed : 1 - listed) * factor * among_sharers[i];
        if (hw_id_is_placeholder(candidates->id[i])) {
            ranking->unknown += probability[i];
            probability[i] = 0;
        }
    }
    for (uint32_t i = candidates->sharers; i < candidates->count; i++)
        probability[i] = (1 - listed) * among_others[i - candidates->sharers];
    scale_to_one(ranking);
    return HW_OK;
}

hw_status hw_ranking_apply_prior(hw_context *ctx, hw_ranking *ranking, double source_listed) {
    const hw_candidates *candidates = &ranking->candidates;
    const hw_query *query = candidates->inquiry->query;
    double *odds = hw_scratch(ctx, candidates->count, sizeof *odds), most = 1;
    if (!odds)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < candidates->count; i++)
        odds[i] = 1;
    for (size_t i = 0; i < query->prior_count; i++) {
        uint32_t place = hw_candidates_place(candidates, query->prior[i].id);
        if (place != HW_NO_NODE) {
            odds[place] = query->prior[i].odds;
            most = fmax(most, odds[place]);
        }
    }
    bool allowed = source_listed == 0, left = ranking->unknown / most > 0;
    for (uint32_t i = 0; i < candidates->count; i++) {
        allowed |= i < candidates->sharers && odds[i] > 0;
        odds[i] = odds[i] / most * ranking->probability[i];
        left |= odds[i] > 0;
    }
    if (!allowed || !left)
        return hw_fail_field(ctx, HW_ERR_UNPROCESSABLE, "all_ruled_out", "prior",
                             "`prior` rules out every sharer who could have started the message. "
                             "Give one of them odds above 0, or set `source_listed` to false.");
    ranking->probability = odds;
    ranking->unknown /= most;
    scale_to_one(ranking);
    return HW_OK;
}
