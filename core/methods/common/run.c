/* The steps around a fixed method: choosing the candidates, refusing what a strict method cannot
 * answer, the prior, and the ranking. A scorer sees only the graph among the sharers. A rule reads
 * the whole case, and may name unlisted accounts. */
#include <assert.h>
#include <math.h>
#include <stdlib.h>

#include "headwater/history.h"
#include "methods/common/method.h"

static hw_status refuse_fragments(hw_context *ctx, const hw_method *method, const hw_case *inquiry,
                                  hw_answer *answer) {
    HW_TRY(hw_origins_find(ctx, &inquiry->active, &inquiry->components, &inquiry->evidence, NULL,
                           answer));
    return hw_fail_field(ctx, HW_ERR_UNPROCESSABLE, "no_single_source", "active",
                         "No sharer reaches all the others: they fall into %u groups that nothing "
                         "else explains, the largest around \"%.*s\". `%s` needs complete "
                         "evidence. Add the missing sharers or edges, check the graph's "
                         "`direction`, or use the method `auto`, which allows for gaps.",
                         answer->origin_count, HW_QUOTE(answer->origins[0].id), method->name);
}

static const char *ignored_field(const hw_query *query) {
    const hw_method *method = query->method;
    if (query->sources != 1)
        return "sources";
    if (query->source_listed < 1 && !(method->names_unlisted && query->source_listed == 0))
        return "source_listed";
    if (query->late_start > 0)
        return "late_start";
    if (query->ongoing && method->score && !method->tolerant)
        return "ongoing";
    for (size_t i = 0; i < query->active_count; i++)
        if (query->active[i].via.length)
            return "via";
    return NULL;
}

static void warn_of_ignored(const hw_method *method, const hw_case *inquiry, hw_answer *answer) {
    hw_completeness stated = inquiry->query->completeness;
    if (inquiry->evidence.time && !method->needs_times)
        hw_warn(&answer->warnings, "times_ignored",
                "`%s` does not use sharing times. The method `auto` does.", method->name);
    if (stated.sharers < 1 || stated.edges < 1)
        hw_warn(&answer->warnings, "completeness_ignored",
                "`%s` does not use `completeness`. The method `auto` does.", method->name);
    const char *field = inquiry->query->method == method ? ignored_field(inquiry->query) : NULL;
    if (field)
        hw_warn(&answer->warnings, "field_ignored",
                "`%s` does not use `%s`. The method `auto` does.", method->name, field);
}

/* Narrows the graph, the ids and the odds from all sharers to those that reach all the others. */
static hw_status narrow(hw_context *ctx, const hw_case *inquiry, hw_digraph *graph,
                        hw_scores *scores, double **odds, uint32_t **members) {
    const hw_evidence *evidence = &inquiry->evidence;
    HW_TRY(hw_components_roots(ctx, &inquiry->active, &inquiry->components, graph, members));
    if (graph->count == evidence->count)
        return HW_OK;
    scores->id = hw_scratch(ctx, graph->count, sizeof *scores->id);
    *odds = evidence->odds ? hw_scratch(ctx, graph->count, sizeof **odds) : NULL;
    if (!scores->id || (evidence->odds && !*odds))
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < graph->count; i++) {
        scores->id[i] = evidence->id[(*members)[i]];
        if (evidence->odds)
            (*odds)[i] = evidence->odds[(*members)[i]];
    }
    return HW_OK;
}

static hw_status score(hw_context *ctx, const hw_method *method, const hw_query *query,
                       hw_scores *scores, hw_answer *answer) {
    scores->count = scores->graph->count;
    scores->score = hw_scratch_zero(ctx, scores->count, sizeof *scores->score);
    if (!scores->score)
        return HW_ERR_MEMORY;
    if (scores->count > 1)
        return method->score(ctx, scores->graph, query, scores, answer);
    scores->score[0] = 1;
    if (!method->walks)
        return HW_OK;
    scores->stationary = scores->score;
    scores->in_weight = hw_digraph_in_weights(ctx, scores->graph);
    return scores->in_weight ? HW_OK : HW_ERR_MEMORY;
}

hw_status hw_prior_apply(hw_context *ctx, const double *odds, hw_scores *scores) {
    double most = 0;
    bool survivor = false;
    for (uint32_t i = 0; i < scores->count; i++)
        most = fmax(most, odds[i]);
    if (most == 0)
        return hw_fail_field(ctx, HW_ERR_UNPROCESSABLE, "all_ruled_out", "prior",
                             "`prior` rules out every sharer who could have started the message, "
                             "such as \"%.*s\". Give one of them odds above 0, or state a "
                             "`completeness` below 1 to the method `auto` so that others count.",
                             HW_QUOTE(scores->id[0]));
    for (uint32_t i = 0; i < scores->count; i++) {
        scores->score[i] *= odds[i] / most;
        survivor |= scores->score[i] > 0;
    }
    for (uint32_t i = 0; !survivor && i < scores->count; i++)
        scores->score[i] = odds[i];
    return HW_OK;
}

static int by_id(const void *left, const void *right) {
    return hw_text_compare(((const hw_prior *)left)->id, ((const hw_prior *)right)->id);
}

/* By id, since the candidates need not be sharers. */
static hw_status apply_prior(hw_context *ctx, const hw_query *query, hw_scores *scores) {
    hw_prior *sorted = hw_scratch(ctx, query->prior_count, sizeof *sorted);
    double *odds = hw_scratch(ctx, scores->count, sizeof *odds);
    if (!sorted || !odds)
        return HW_ERR_MEMORY;
    for (size_t i = 0; i < query->prior_count; i++)
        sorted[i] = query->prior[i];
    qsort(sorted, query->prior_count, sizeof *sorted, by_id);
    for (uint32_t i = 0; i < scores->count; i++) {
        hw_prior wanted = {.id = scores->id[i]};
        const hw_prior *found = bsearch(&wanted, sorted, query->prior_count, sizeof *sorted, by_id);
        odds[i] = found ? found->odds : 1;
    }
    return hw_prior_apply(ctx, odds, scores);
}

static hw_status check_needs(hw_context *ctx, const hw_method *method, const hw_case *inquiry) {
    if (method->needs_times && !inquiry->evidence.time)
        return hw_fail_field(ctx, HW_ERR_UNPROCESSABLE, "no_times", "active",
                             "`%s` needs to know when the accounts shared. Give their times, or "
                             "use the method `auto`.",
                             method->name);
    if (method->needs_history && !hw_history_count(inquiry->network->history))
        return hw_fail_field(ctx, HW_ERR_UNPROCESSABLE, "no_history", "method",
                             "`%s` needs the graph's past cascades. Upload some, or use the "
                             "method `auto`.",
                             method->name);
    if (!inquiry->evidence.known && !method->needs_no_graph)
        return hw_case_refuse_unknown(ctx, inquiry);
    return HW_OK;
}

hw_status hw_scores_unlisted(hw_context *ctx, size_t room, hw_scores *scores) {
    *scores = (hw_scores){.id = hw_scratch(ctx, room, sizeof *scores->id),
                          .score = hw_scratch_zero(ctx, room, sizeof *scores->score),
                          .unlisted = hw_scratch(ctx, room, sizeof *scores->unlisted)};
    if (!scores->id || !scores->score || !scores->unlisted)
        return HW_ERR_MEMORY;
    for (size_t i = 0; i < room; i++)
        scores->unlisted[i] = true;
    return HW_OK;
}

static hw_status run_rule(hw_context *ctx, const hw_method *method, const hw_case *inquiry,
                          hw_answer *answer) {
    const hw_evidence *evidence = &inquiry->evidence;
    const hw_query *query = inquiry->query;
    HW_TRY(check_needs(ctx, method, inquiry));
    hw_scores scores = {.count = evidence->count,
                        .id = evidence->id,
                        .score = hw_scratch_zero(ctx, evidence->count, sizeof *scores.score)};
    if (!scores.score)
        return HW_ERR_MEMORY;
    HW_TRY(method->rule(ctx, inquiry, &scores));
    if (!scores.count)
        return hw_fail_field(ctx, HW_ERR_UNPROCESSABLE, "all_ruled_out", "source_listed",
                             "`source_listed` is false, and `%s` finds no account outside the "
                             "list that could have started the message. Use the method `auto`.",
                             method->name);
    if (query->prior_count)
        HW_TRY(apply_prior(ctx, query, &scores));
    uint32_t best;
    HW_TRY(hw_rank(ctx, &scores, query->top_k, query->confidence, answer, &best));
    if (answer->verdict == HW_CERTAIN)
        answer->verdict = HW_RANKED; /* a rule of thumb proves nothing */
    if (!query->explain)
        return HW_OK;
    for (uint32_t sharer = 0; sharer < evidence->count; sharer++)
        if (hw_text_compare(evidence->id[sharer], scores.id[best]) == 0)
            return hw_explain(ctx, &inquiry->active, evidence->id, sharer, answer);
    return HW_OK;
}

static int by_time(const void *left, const void *right, void *times) {
    uint32_t one = *(const uint32_t *)left, other = *(const uint32_t *)right;
    const double *time = times;
    if (time[one] != time[other])
        return time[one] < time[other] ? -1 : 1;
    return (one > other) - (one < other);
}

hw_status hw_sharers_by_time(hw_context *ctx, const hw_evidence *evidence, uint32_t **order,
                             uint32_t *count) {
    *order = hw_scratch(ctx, evidence->count, sizeof **order);
    if (!*order)
        return HW_ERR_MEMORY;
    *count = 0;
    for (uint32_t i = 0; evidence->time && i < evidence->count; i++)
        if (!isnan(evidence->time[i]))
            (*order)[(*count)++] = i;
    qsort_r(*order, *count, sizeof **order, by_time, evidence->time);
    return HW_OK;
}

/* Someone unknown has the odds 1, so a prior moves their chance against the candidates' too. */
static void weigh_unknown(const hw_scores *scores, const double *odds, hw_source_chances *source) {
    double before = 0, mean = 0;
    for (uint32_t i = 0; i < scores->count; i++)
        before += scores->score[i];
    for (uint32_t i = 0; before > 0 && i < scores->count; i++)
        mean += scores->score[i] / before * odds[i];
    if (source->unknown > 0) {
        source->unknown /= source->unknown + source->listed * mean;
        source->listed = 1 - source->unknown;
    }
}

hw_status hw_method_run(hw_context *ctx, const hw_method *method, const hw_case *inquiry,
                        hw_answer *answer) {
    const hw_evidence *evidence = &inquiry->evidence;
    const hw_query *query = inquiry->query;
    assert(method->score || method->rule);
    bool fragmented = inquiry->components.roots > 1;
    answer->method = method->name;
    answer->credible_basis = method->probabilistic ? "model" : "uncalibrated";
    if (method->rule) {
        warn_of_ignored(method, inquiry, answer);
        return run_rule(ctx, method, inquiry, answer);
    }
    if (!evidence->known || (!method->tolerant && evidence->known < evidence->count))
        return hw_case_refuse_unknown(ctx, inquiry);
    if (!method->tolerant && fragmented)
        return refuse_fragments(ctx, method, inquiry, answer);
    warn_of_ignored(method, inquiry, answer);

    hw_digraph graph = inquiry->active;
    hw_scores scores = {.id = evidence->id, .graph = &graph};
    double *odds = evidence->odds;
    uint32_t *members = NULL, best;
    if (!method->tolerant)
        HW_TRY(narrow(ctx, inquiry, &graph, &scores, &odds, &members));
    HW_TRY(score(ctx, method, query, &scores, answer));
    if (odds && !isnan(answer->source.unknown))
        weigh_unknown(&scores, odds, &answer->source);
    if (odds)
        HW_TRY(hw_prior_apply(ctx, odds, &scores));
    HW_TRY(hw_rank(ctx, &scores, query->top_k, query->confidence, answer, &best));
    if (fragmented) {
        answer->verdict = HW_FRAGMENTED;
        HW_TRY(hw_origins_find(ctx, &graph, &inquiry->components, evidence, scores.score, answer));
    }
    return query->explain ? hw_explain(ctx, &inquiry->active, evidence->id,
                                       members ? members[best] : best, answer)
                          : HW_OK;
}
