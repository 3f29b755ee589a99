/* The printed probability, from the ranker's a, b, s, B and B' (model/ranker/ranker.c). With q the
 * chance beforehand that the source is listed, the weights are
 *
 *     a known sharer i                q B (1 - s) a(i)
 *     one that only a `via` names     (1 - q) B V (1 - s) a(i)
 *     a stranger k                    q B' s first(k) / F
 *     an unlisted j, or nobody known  (1 - q) b(j)
 *
 * and a recorded resharer has none. F is the sum of first() over the strangers, and V the mean size
 * of a tree of reshares. What the known sharers lose by s and the strangers do not gain goes to
 * nobody known. So strangers never lower the sum, and raise no known account's probability.
 *
 * The weights are scaled to sum to 1. That is done for an ordinary start and for a late one, and
 * with the history and without, and the results are mixed. Last, the request's `prior` and
 * `inactive` multiply each probability, and all are scaled again: ruling out is conditioning.
 * docs/model.md has the whole calculation. */
#include "detect/probability.h"

#include "graph/spelling.h"
#include "model/forest/forest.h"
#include "model/model.h"
#include "model/ranker/simulation_fits.h"

/* q, when the record contradicts what the request says of it. */
#define EVEN_ODDS 0.5
/* The least that q B counts for in an account that was reshared, whatever the request says. */
#define LEAST_FOR_AUTHOR 1e-3
/* Below this virality, simulated cascades say little about the one in hand. */
#define LEAST_VIRALITY 0.5

enum {
    ENOUGH_SIMULATED = 50, /* a fit on fewer cascades is not called calibrated */
    ENOUGH_TREES = 20      /* with fewer, the factor for one tree is still the model's */
};

double hw_source_listed(const hw_query *query) {
    if (!isnan(query->source_listed))
        return query->source_listed;
    return isnan(query->completeness.sharers) ? HW_USUALLY_LISTED : query->completeness.sharers;
}

bool hw_is_complete(const hw_case *inquiry) {
    const hw_evidence *evidence = &inquiry->evidence;
    const hw_components *components = &inquiry->components;
    const hw_query *query = inquiry->query;
    if (components->roots > 1 || !evidence->known || evidence->time || evidence->has_via ||
        query->completeness.sharers < 1 || query->completeness.edges < 1 || query->ongoing ||
        query->sources != 1 || query->late_start > 0)
        return false;
    bool stated_weights = hw_has_probabilities(inquiry->graph);
    if (!isnan(query->source_listed) && !(query->source_listed == 1 && stated_weights))
        return false;
    for (uint32_t i = 0; evidence->odds && i < evidence->count; i++)
        if (!components->entered[components->of[i]] && evidence->odds[i] > 0)
            return true;
    return !evidence->odds;
}

static bool may_be_source(const hw_candidates *all, uint32_t sharer) {
    return hw_order_may_be_source(all->order, sharer) &&
           (hw_order_is_listed(all->order, sharer) || !hw_id_is_placeholder(all->id[sharer]));
}

/* q: what the request says, unless the record contradicts it. */
static double chance_beforehand(const hw_candidates *all, bool late, hw_warnings *warnings) {
    const hw_query *query = all->inquiry->query;
    const hw_order *order = all->order;
    double said = hw_source_listed(query), listed_first = 0;
    if (isnan(query->source_listed) && (late || all->forest->contradicted))
        said = late ? 0 : HW_USUALLY_LISTED;
    bool possible = false;
    for (uint32_t i = 0; i < order->count; i++) {
        possible |= may_be_source(all, i);
        listed_first += may_be_source(all, i) && hw_order_is_listed(order, i) ? order->first[i] : 0;
    }
    if (said == 1 && listed_first < 0.5) {
        hw_warn(
            warnings, "source_listed_contradicted",
            "The source is said to be listed, yet the reshares lead back to a post that is not. "
            "The reshares were believed.");
        said = EVEN_ODDS;
    }
    if (said == 0 && hw_order_is_listed(order, order->author))
        hw_warn(warnings, "source_listed_contradicted",
                "The source is said to be missing, yet all the reshares lead back to \"%.*s\". The "
                "reshares were believed.",
                HW_QUOTE(all->id[order->author]));
    return possible ? said : 0;
}

/* The case as one ranker sees it: with the history or without, and in either case no strangers. */
typedef struct view {
    const hw_model *model;
    hw_candidates known;
    hw_measured *measured;   /* NULL if there are only strangers, or if the paper's model holds */
    const hw_ranker *ranker; /* the last that was used */
    uint32_t *place;         /* of each of the known candidates among all of them */
    const char *basis;
} view;

static hw_status open_view(hw_context *ctx, hw_candidates *all, view *seen) {
    hw_candidates *known = &seen->known;
    *known = (hw_candidates){all->inquiry, all->order, .forest = all->forest};
    if (seen->model) {
        known->activity = all->activity;
        known->edges = all->edges;
        known->from_history_alone = all->from_history_alone;
    }
    HW_TRY(hw_candidates_drop_strangers(ctx, known));
    if (!known->order)
        return HW_OK;
    if (!seen->model)
        HW_TRY(hw_candidates_grow_forest(ctx, known));
    if (!seen->model && hw_is_complete(known->inquiry)) {
        HW_TRY(hw_candidates_begin(ctx, known));
    } else {
        HW_TRY(hw_candidates_find(ctx, known));
        HW_TRY(hw_measure(ctx, known, &seen->measured));
    }
    seen->place = hw_scratch(ctx, known->count, sizeof *seen->place);
    if (!seen->place)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0, at = 0; i < all->sharers; i++)
        if (!known->dropped || !known->dropped[i])
            seen->place[at++] = i;
    for (uint32_t i = known->sharers; i < known->count; i++) {
        hw_candidates_add(all, known->node[i], known->account[i]);
        seen->place[i] = hw_candidates_place(all, known->id[i]);
    }
    return HW_OK;
}

static hw_status choose_ranker(hw_context *ctx, view *seen, bool late, hw_warnings *warnings) {
    const hw_case *inquiry = seen->known.inquiry;
    const hw_order *order = seen->known.order;
    bool stated = hw_has_probabilities(inquiry->graph);
    if (seen->model) {
        seen->ranker = hw_history_fit_find(&seen->model->fits, inquiry, order, late);
        seen->basis = "history";
    } else if (inquiry->query->ongoing ||
               (stated && seen->known.forest->virality >= LEAST_VIRALITY)) {
        HW_TRY(hw_simulation_fit_find(ctx, inquiry, order, late, &seen->ranker));
        seen->basis = seen->ranker->cascades < ENOUGH_SIMULATED ? "uncalibrated" : "simulation";
    } else {
        seen->ranker = hw_history_fit_find(hw_public_fits(), inquiry, order, late);
        seen->basis = stated ? "uncalibrated" : "public-data";
        if (stated)
            hw_warn(warnings, "weights_overstated",
                    "The graph's probabilities predict over %.0f times as much resharing as these "
                    "sharers show, so they were not simulated and the scores are only a guide. "
                    "Upload measured probabilities or past cascades, or state a lower "
                    "`completeness.sharers`.",
                    floor(1 / seen->known.forest->virality));
    }
    return HW_OK;
}

/* Sets the view's basis too. */
static hw_status predict(hw_context *ctx, view *seen, bool late, hw_prediction *prediction,
                         hw_warnings *warnings) {
    static const double only_unknown[] = {1};
    const hw_candidates *known = &seen->known;
    *prediction = (hw_prediction){{NULL, only_unknown}, 1, 1, 1};
    seen->basis = "uncalibrated";
    if (!known->order)
        return HW_OK;
    if (!seen->measured) {
        prediction->chance[HW_AMONG_LISTED] = known->forest->score;
        prediction->strangers = hw_usual_strangers_share(known->strangers_first);
        seen->basis = "model";
        return HW_OK;
    }
    HW_TRY(choose_ranker(ctx, seen, late, warnings));
    bool familiar = false, linked = known->activity || known->inquiry->graph->edge_count;
    for (uint32_t i = 0; i < known->sharers; i++)
        familiar |= !hw_candidates_is_stranger(known, i);
    if (!familiar)
        seen->basis = "uncalibrated";
    else if (seen->measured->choices.tree && seen->ranker->trees < ENOUGH_TREES)
        seen->basis = "model";
    /* No fit has seen a source that is listed alone. And where a link or a wording holds a message
     * together, its accounts' past cannot show that the collection holds the start. */
    bool informed =
        familiar && linked && known->sharers > 1 && !(seen->model && known->inquiry->grouped);
    return hw_ranker_predict(ctx, seen->ranker, &seen->measured->terms, &seen->measured->choices,
                             informed, prediction);
}

/* V. With one tree it is already in B. */
static double mean_tree_size(const hw_candidates *known) {
    const hw_order *order = known->order;
    if (!order->via || order->author != HW_NO_NODE || known->inquiry->grouped)
        return 1;
    double roots = 0;
    for (uint32_t i = 0; i < order->count; i++)
        roots += order->via[i] == HW_NO_NODE;
    return fmax((order->count - order->named_count) / roots, 1);
}

/* What multiplies a(i) in a known sharer's weight. Whatever the request says, an account that was
 * reshared keeps some, and the one author of them all counts as much as if it were unlisted. */
static double factor_of(const hw_candidates *known, uint32_t sharer, double q, double bayes_factor,
                        double tree_size) {
    const hw_order *order = known->order;
    double side = hw_order_is_listed(order, sharer) ? q : (1 - q) * tree_size;
    if (sharer == order->author && side == 0)
        side = 1;
    bool reshared = order->via && order->descendants[sharer];
    return fmax(side * bayes_factor, reshared ? LEAST_FOR_AUTHOR : 0);
}

/* Fills in the weight of each of all the candidates, and returns that of nobody known. */
static double weigh(const hw_candidates *all, const view *seen, const hw_prediction *prediction,
                    double q, double *weight) {
    const hw_candidates *known = &seen->known;
    const double *a = prediction->chance[HW_AMONG_LISTED],
                 *b = prediction->chance[HW_AMONG_UNLISTED];
    double s = prediction->strangers, tree_size = known->order ? mean_tree_size(known) : 1;
    double unknown = (1 - q) * b[0], lost = 0, gained = 0;
    for (uint32_t k = 0; k < known->sharers; k++) {
        double whole = factor_of(known, k, q, prediction->factor, tree_size) * a[k];
        if (!may_be_source(known, k))
            whole = 0;
        weight[seen->place[k]] = (1 - s) * whole;
        lost += s * whole;
    }
    for (uint32_t k = known->sharers; k < known->count; k++)
        weight[seen->place[k]] = (1 - q) * b[k - known->sharers + 1];
    for (uint32_t i = 0; known->dropped && i < all->sharers; i++) {
        if (!known->dropped[i])
            continue;
        double part = may_be_source(all, i) ? all->order->first[i] / known->strangers_first : 0;
        weight[i] = q * prediction->strangers_factor * s * part;
        gained += weight[i];
    }
    /* One tree's large B speaks for its author, and not for a stranger who came before. */
    if (seen->measured && seen->measured->choices.tree)
        lost = fmax(lost, s * prediction->factor);
    unknown += fmax(lost - gained, 0);
    for (uint32_t i = 0; i < all->sharers; i++) {
        if (hw_id_is_placeholder(all->id[i])) {
            unknown += weight[i];
            weight[i] = 0;
        }
    }
    return unknown;
}

/* Within a nest, each chance is a pattern times the exponential of the terms of the account's past.
 * That factor is scaled to a mean of 1 under the pattern, so that the nests can be compared. */
static void find_past(const view *seen, hw_logit_number nest, const double *chance, double trust,
                      double *past) {
    uint32_t first = nest == HW_AMONG_LISTED ? 0 : seen->known.sharers;
    uint32_t end = nest == HW_AMONG_LISTED ? seen->known.sharers : seen->known.count;
    double total = 0, patterns = 0;
    for (uint32_t i = first; i < end; i++)
        past[seen->place[i]] = 0;
    const hw_signal *signal;
    for (uint32_t number = 0; hw_column_at(number, &signal); number++) {
        const double *values = seen->measured->values[number];
        if (values && signal->past && !(hw_column_at(number, NULL)->of & HW_OF_CASE))
            for (uint32_t i = first; i < end; i++)
                past[seen->place[i]] += seen->ranker->coefficient[nest][number] * values[i];
    }
    for (uint32_t i = first; i < end; i++) {
        double *own = &past[seen->place[i]];
        *own = exp(fmin(fmax(*own, -100), 100));
        total += chance[i - first];
        patterns += chance[i - first] / *own;
    }
    for (uint32_t i = first; i < end; i++)
        past[seen->place[i]] = pow(past[seen->place[i]] * patterns / total, trust);
}

/* Adds one view's probabilities to the ranking's, each times `trust`. */
static hw_status add_view(hw_context *ctx, hw_ranking *ranking, const hw_model *model, double trust,
                          hw_answer *answer) {
    hw_candidates *all = &ranking->candidates;
    view seen = {.model = model};
    HW_TRY(open_view(ctx, all, &seen));
    double *weight = hw_scratch_zero(ctx, all->count, sizeof *weight);
    if (!weight)
        return HW_ERR_MEMORY;
    hw_prediction prediction;
    answer->source_listed = 0;
    for (int late = 0; late < 2; late++) {
        double late_start = all->inquiry->query->late_start;
        double share = late ? late_start : 1 - late_start;
        if (share == 0)
            continue;
        HW_TRY(predict(ctx, &seen, late, &prediction, &answer->warnings));
        double q = chance_beforehand(all, late, &answer->warnings);
        double unknown = weigh(all, &seen, &prediction, q, weight), total = unknown;
        for (uint32_t i = 0; i < all->count; i++)
            total += weight[i];
        for (uint32_t i = 0; total > 0 && i < all->count; i++)
            ranking->probability[i] += trust * share * weight[i] / total;
        ranking->unknown += trust * share * (total > 0 ? unknown / total : 1);
        answer->source_listed += share * q;
        if (model && seen.measured) {
            find_past(&seen, HW_AMONG_LISTED, prediction.chance[HW_AMONG_LISTED], trust,
                      ranking->past);
            find_past(&seen, HW_AMONG_UNLISTED, prediction.chance[HW_AMONG_UNLISTED] + 1, trust,
                      ranking->past);
        }
    }
    if (trust >= 0.5)
        answer->credible_basis = seen.basis;
    ranking->known = seen.known;
    ranking->measured = seen.measured;
    ranking->ranker = seen.ranker;
    return HW_OK;
}

/* Multiplies in the request's `prior`, and the odds 0 for each account in `inactive`. */
static hw_status condition(hw_context *ctx, hw_ranking *ranking, double source_listed) {
    const hw_candidates *all = &ranking->candidates;
    const hw_query *query = all->inquiry->query;
    double *odds = hw_scratch(ctx, all->count, sizeof *odds), most = 1;
    if (!odds)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < all->count; i++)
        odds[i] = 1;
    for (size_t i = 0; i < query->prior_count; i++) {
        uint32_t place = hw_candidates_place(all, query->prior[i].id);
        if (place != HW_NO_NODE) {
            odds[place] = query->prior[i].odds;
            most = fmax(most, odds[place]);
        }
    }
    ranking->unknown /= most;
    bool allowed = source_listed == 0, left = ranking->unknown > 0;
    double total = ranking->unknown;
    for (uint32_t i = 0; i < all->count; i++) {
        allowed |= i < all->sharers && odds[i] > 0;
        ranking->probability[i] *= odds[i] / most;
        left |= ranking->probability[i] > 0;
        if (hw_case_is_inactive(all->inquiry, all->id[i]))
            ranking->probability[i] = 0;
        total += ranking->probability[i];
    }
    if (!allowed || !left)
        return hw_fail_field(ctx, HW_ERR_UNPROCESSABLE, "all_ruled_out", "prior",
                             "`prior` rules out every sharer who could have started the message. "
                             "Give one of them odds above 0, or set `source_listed` to false.");
    for (uint32_t i = 0; total > 0 && i < all->count; i++)
        ranking->probability[i] /= total;
    ranking->unknown = total > 0 ? ranking->unknown / total : 1;
    return HW_OK;
}

hw_status hw_ranking_make(hw_context *ctx, const hw_model *model, hw_ranking *ranking,
                          hw_answer *answer) {
    hw_candidates *all = &ranking->candidates;
    HW_TRY(hw_candidates_begin(ctx, all));
    size_t room = (size_t)all->sharers + HW_MOST_UNLISTED;
    ranking->probability = hw_scratch_zero(ctx, room, sizeof *ranking->probability);
    ranking->pattern = hw_scratch(ctx, room, sizeof *ranking->pattern);
    ranking->past = hw_scratch(ctx, room, sizeof *ranking->past);
    if (!ranking->probability || !ranking->pattern || !ranking->past)
        return HW_ERR_MEMORY;
    for (size_t i = 0; i < room; i++)
        ranking->past[i] = 1;
    double trust = model ? fmin(model->fits.cascades / HW_ENOUGH_CASCADES, 1) : 0;
    if (trust < 1)
        HW_TRY(add_view(ctx, ranking, NULL, 1 - trust, answer));
    if (model) {
        HW_TRY(add_view(ctx, ranking, model, trust, answer));
        answer->learned_from = model->history->count - (all->inquiry->cascade != HW_NO_NODE);
    }
    if (model && trust < 1)
        hw_warn(&answer->warnings, "little_history",
                "Only %u of the past cascades could be used to test what was learned, so the "
                "answer leans on the one without history. History counts in full from %.0f.",
                model->fits.cascades, HW_ENOUGH_CASCADES);
    for (uint32_t i = 0; i < all->count; i++)
        ranking->pattern[i] = ranking->probability[i] / ranking->past[i];
    return condition(ctx, ranking, answer->source_listed);
}
