/* From the forest's scores to a whole answer. */
#include <stdlib.h>

#include "model/forest/web.h"

/* With more of the sharers listed than this, the chance of a missed source is within the error of
 * the calibration. */
#define NOTABLY_INCOMPLETE 0.95

static int compare_nodes(const void *left, const void *right) {
    uint32_t one = *(const uint32_t *)left, other = *(const uint32_t *)right;
    return (one > other) - (one < other);
}

/* The request's prior for each node. Only the ids that are not sharers are still to be placed. */
static hw_status gather_odds(hw_context *ctx, const hw_case *inquiry, const hw_forest *forest,
                             double **odds) {
    const hw_query *query = inquiry->query;
    uint32_t listed = inquiry->evidence.count, count = forest->scores.count;
    *odds = hw_scratch(ctx, count, sizeof **odds);
    if (!*odds)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < count; i++)
        (*odds)[i] = i < listed && inquiry->evidence.odds ? inquiry->evidence.odds[i] : 1;
    for (size_t i = 0; count > listed && i < query->prior_count; i++) {
        uint32_t node = hw_ids_find(&inquiry->graph->ids, query->prior[i].id);
        const uint32_t *found =
            bsearch(&node, forest->node + listed, count - listed, sizeof node, compare_nodes);
        if (found)
            (*odds)[found - forest->node] = query->prior[i].odds;
    }
    return HW_OK;
}

/* values[members[i]] for each i. NULL stays NULL. */
static hw_status pick(hw_context *ctx, const double *values, const uint32_t *members,
                      uint32_t count, double **picked) {
    *picked = values ? hw_scratch(ctx, count, sizeof **picked) : NULL;
    if (values && !*picked)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; values && i < count; i++)
        (*picked)[i] = values[members[i]];
    return HW_OK;
}

/* The candidates that neither the scores nor the prior rule out, with the prior applied. */
static hw_status shortlist(hw_context *ctx, const hw_scores *all, const double *odds,
                           hw_scores *kept, uint32_t **members) {
    *kept = (hw_scores){0};
    *members = hw_scratch(ctx, all->count, sizeof **members);
    kept->id = hw_scratch(ctx, all->count, sizeof *kept->id);
    kept->unlisted = hw_scratch(ctx, all->count, sizeof *kept->unlisted);
    if (!*members || !kept->id || !kept->unlisted)
        return HW_ERR_MEMORY;
    /* With no sharer left, those that the prior rules out stay, for hw_prior_apply to refuse. */
    bool survivor = false;
    for (uint32_t i = 0; i < all->count; i++)
        survivor |= all->score[i] > 0 && odds[i] > 0 && !all->unlisted[i];
    for (uint32_t i = 0; i < all->count; i++) {
        if (all->score[i] > 0 && (survivor ? odds[i] > 0 : !all->unlisted[i])) {
            kept->id[kept->count] = all->id[i];
            kept->unlisted[kept->count] = all->unlisted[i];
            (*members)[kept->count++] = i;
        }
    }
    double *kept_odds;
    HW_TRY(pick(ctx, all->score, *members, kept->count, &kept->score));
    HW_TRY(pick(ctx, all->pattern, *members, kept->count, &kept->pattern));
    HW_TRY(pick(ctx, all->past, *members, kept->count, &kept->past));
    HW_TRY(pick(ctx, odds, *members, kept->count, &kept_odds));
    return hw_prior_apply(ctx, kept_odds, kept);
}

static void warn_of_assumptions(const hw_case *inquiry, const hw_forest *forest,
                                hw_answer *answer) {
    if (answer->unknown_count) {
        hw_text id = answer->unknown[0], near = {"", 0};
        for (uint32_t i = 0; i < answer->unknown_count && !near.length; i++) {
            uint32_t node = hw_ids_suggest(&inquiry->graph->ids, answer->unknown[i]);
            if (node != HW_NO_NODE) {
                id = answer->unknown[i];
                near = hw_ids_text(&inquiry->graph->ids, node);
            }
        }
        hw_warn(&answer->warnings, "unknown_nodes",
                "The graph lacks %u of the %u sharers, such as \"%.*s\"%s%.*s%s. They count as "
                "sharers with no known edges.",
                answer->unknown_count, answer->active_count, HW_QUOTE(id),
                near.length ? " (did you mean \"" : "", HW_QUOTE(near), near.length ? "\"?)" : "");
    }
    if (answer->completeness_estimated && !forest->whole)
        hw_warn(&answer->warnings, "completeness_estimated",
                "The answer assumes that about %.0f%% of the sharers are listed and %.0f%% of the "
                "edges known. State both in `completeness` if you know better.",
                100 * forest->completeness.sharers, 100 * forest->completeness.edges);
    if (forest->completeness.sharers <= NOTABLY_INCOMPLETE)
        hw_warn(
            &answer->warnings, "source_may_be_unlisted",
            "The scores assume that the source is among the candidates. If it was as easy to "
            "miss as any other sharer, multiply them and the credible set's level by about %.2g.",
            forest->completeness.sharers);
    if (inquiry->query->steps)
        hw_warn(&answer->warnings, "solver_ignored",
                "This evidence calls for `forest`, which has no random-walk solver and was solved "
                "directly.");
}

hw_status hw_forest_answer(hw_context *ctx, const hw_case *inquiry, const hw_forest *forest,
                           double level, hw_answer *answer) {
    hw_scores kept;
    uint32_t *members, best;
    double *odds;
    answer->method = "forest";
    warn_of_assumptions(inquiry, forest, answer);
    HW_TRY(gather_odds(ctx, inquiry, forest, &odds));
    HW_TRY(shortlist(ctx, &forest->scores, odds, &kept, &members));
    kept.graph = kept.count == forest->graph.count ? &forest->graph : NULL;
    HW_TRY(hw_rank(ctx, &kept, inquiry->query->top_k, level, answer, &best));
    if (forest->components.roots > 1) {
        double *final = hw_scratch_zero(ctx, forest->scores.count, sizeof *final);
        if (!final)
            return HW_ERR_MEMORY;
        for (uint32_t i = 0; i < kept.count; i++)
            final[members[i]] = kept.score[i];
        answer->verdict = HW_FRAGMENTED;
        HW_TRY(hw_origins_find(ctx, &forest->sharers, &forest->components, &inquiry->evidence,
                               final, answer));
    }
    return inquiry->query->explain ? hw_forest_explain(ctx, inquiry, forest, members[best], answer)
                                   : HW_OK;
}
