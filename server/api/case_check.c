/* A case has changed if today's data gives another lead or another kind of finding, or no answer
 * at all. The lead is the finding's account. A fixed method gives no finding, and neither did
 * earlier releases, so there it is the first candidate. */
#include "api/case_check.h"

#include "api/handlers.h"
#include "api/query.h"

enum {
    MOST_TIED = 100 /* of today's first candidates, among whom the saved lead is looked for */
};

static json_t *of_finding(const json_t *answer, const char *key) {
    return json_object_get(json_object_get(answer, "finding"), key);
}

static json_t *of_candidate(const json_t *answer, size_t place, const char *key) {
    return json_object_get(json_array_get(json_object_get(answer, "candidates"), place), key);
}

static bool are_same(const json_t *one, const json_t *other) {
    return one == other || json_equal(one, other);
}

/* The order of tied candidates means nothing, so each of them is still first. */
static bool is_first(const json_t *answer, const json_t *node) {
    const json_t *best = of_candidate(answer, 0, "score");
    for (size_t place = 1; best && json_equal(best, of_candidate(answer, place, "score")); place++)
        if (json_equal(node, of_candidate(answer, place, "node")))
            return true;
    return are_same(node, of_candidate(answer, 0, "node"));
}

static bool agree(const json_t *before, const json_t *today) {
    if (!of_finding(before, "kind"))
        return is_first(today, of_candidate(before, 0, "node"));
    return are_same(of_finding(before, "kind"), of_finding(today, "kind")) &&
           are_same(of_finding(before, "node"), of_finding(today, "node"));
}

static hw_status answer_again(hw_context *ctx, const hw_request *request, hw_text asked,
                              json_t **answer) {
    hw_query query;
    hw_warnings warnings = {0};
    HW_TRY(hw_query_of_json(ctx, asked, NULL, &query, &warnings));
    query.explain = false;
    query.top_k = MOST_TIED;
    hw_buffer text = {.ctx = ctx};
    hw_status status = hw_api_answer(ctx, request, &query, NULL, hw_clock(), &text, NULL);
    if (status == HW_OK)
        status = text.failed ? HW_ERR_MEMORY
                             : hw_body_parse(ctx, (hw_text){text.data, text.length}, answer);
    hw_free(text.data);
    return status;
}

/* Whether the data is to blame, as when the message is gone, and not the daemon or its store. */
static bool is_refusal(hw_status status) {
    return status == HW_ERR_NOT_FOUND || status == HW_ERR_UNPROCESSABLE ||
           status == HW_ERR_INVALID || status == HW_ERR_TOO_LARGE;
}

/* Leaves `*difference` NULL if there is none. */
static hw_status compare(hw_context *ctx, const hw_request *request, const hw_saved_case *saved,
                         json_t **difference) {
    json_t *before, *today = NULL;
    HW_TRY(hw_body_parse(ctx, saved->answer, &before));
    const json_t *version = json_object_get(json_object_get(before, "graph"), "version");
    if ((uint64_t)json_integer_value(version) == request->entry->description.version)
        return HW_OK;
    hw_status status = answer_again(ctx, request, saved->request, &today);
    if (is_refusal(status)) {
        *difference = json_pack("{s:s}", "problem", ctx->error.code);
        return HW_OK;
    }
    HW_TRY(status);
    json_t *kind = of_finding(today, "kind");
    json_t *lead = kind ? of_finding(today, "node") : of_candidate(today, 0, "node");
    if (!agree(before, today))
        *difference = json_pack("{s:O*, s:O*}", "node", lead, "kind", kind);
    return HW_OK;
}

hw_status hw_case_check(hw_context *ctx, const hw_request *request, const hw_saved_case *saved,
                        json_t *members) {
    json_t *difference = NULL;
    HW_TRY(compare(ctx, request, saved, &difference));
    json_object_set_new(members, "changed", json_boolean(difference));
    if (difference)
        json_object_set_new(members, "today", difference);
    return HW_OK;
}
