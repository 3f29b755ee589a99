/* The steps around a rule: a method that reads the whole case, and may name unlisted accounts. */
#include <math.h>
#include <stdlib.h>

#include "headwater/history.h"
#include "methods/common/method.h"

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

hw_status hw_rule_run(hw_context *ctx, const hw_method *method, const hw_case *inquiry,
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
