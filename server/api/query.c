#include "api/query.h"

#include <string.h>

#include "api/active.h"
#include "api/claim_request.h"
#include "api/options.h"
#include "headwater/posts.h"

#define OPTIONS                                                                                    \
    "method", "solver", "steps", "top_k", "completeness", "prior", "confidence", "explain",        \
        "seed", "source_listed", "late_start", "inactive", "ongoing", "sources"

const char *const hw_query_parameters[] = {
    OPTIONS,  "completeness.sharers", "completeness.edges", "column", "time_column",
    "header", HW_TEXT_PARAMETERS,     HW_POST_PARAMETERS,   NULL};

enum {
    MOST_METHODS = 63
};
static const uint64_t most_steps = 1000000000000;

hw_status hw_query_find_method(hw_context *ctx, const char *name, const hw_method **method) {
    *method = name ? hw_method_find(hw_text_of(name)) : NULL;
    if (*method)
        return HW_OK;
    const char *names[MOST_METHODS + 1] = {NULL};
    for (size_t i = 0; i < MOST_METHODS && hw_method_at(i); i++)
        names[i] = hw_method_name(hw_method_at(i));
    char known[520];
    return hw_fail(ctx, HW_ERR_INVALID, "unknown_method",
                   "%s%.60s%s is not a method. Use one of %s.", name ? "\"" : "That",
                   name ? name : "", name ? "\"" : "", hw_names_join(names, known, sizeof known));
}

hw_status hw_query_method(hw_context *ctx, const hw_fields *fields, const hw_method **method,
                          uint64_t *steps) {
    static const char *const solvers[] = {"direct", "random-walk", NULL};
    if (hw_fields_has(fields, "method"))
        HW_TRY(hw_field_blame(ctx, fields, "method",
                              hw_query_find_method(ctx, hw_field_text(fields, "method"), method)));
    int walks = 0;
    HW_TRY(hw_field_choice(ctx, fields, "solver", solvers, &walks));
    HW_TRY(hw_field_integer(ctx, fields, "steps", 1, most_steps, steps));
    if (walks && !*steps)
        return hw_field_missing(ctx, fields, "steps",
                                "the length of the random walk, such as 10000");
    if (!walks && *steps && hw_fields_has(fields, "solver"))
        return hw_field_invalid(ctx, fields, "steps", "left out when \"solver\" is direct");
    return HW_OK;
}

hw_status hw_query_completeness(hw_context *ctx, const hw_fields *fields,
                                hw_completeness *completeness) {
    static const char *const allowed[] = {"sharers", "edges", NULL};
    hw_fields inner;
    HW_TRY(hw_field_object(ctx, fields, "completeness", &inner));
    HW_TRY(hw_fields_allow(ctx, &inner, allowed));
    HW_TRY(hw_field_share(ctx, &inner, "sharers", true, &completeness->sharers));
    return hw_field_share(ctx, &inner, "edges", true, &completeness->edges);
}

static hw_status read_prior(hw_context *ctx, const hw_fields *fields, hw_query *query) {
    hw_fields inner;
    HW_TRY(hw_field_object(ctx, fields, "prior", &inner));
    if (!inner.object)
        return HW_OK;
    hw_prior *prior = hw_scratch(ctx, json_object_size(inner.object), sizeof *prior);
    if (!prior)
        return HW_ERR_MEMORY;
    query->prior = prior;
    for (void *at = json_object_iter(inner.object); at;
         at = json_object_iter_next(inner.object, at)) {
        const char *id = json_object_iter_key(at);
        const json_t *odds = json_object_iter_value(at);
        if (!json_is_number(odds) || json_number_value(odds) < 0)
            return hw_field_invalid(ctx, &inner, id,
                                    "a number from 0 up: the account's relative odds");
        prior[query->prior_count++] =
            (hw_prior){hw_text_trim(hw_text_of(id)), json_number_value(odds)};
    }
    return HW_OK;
}

static hw_status read_inactive(hw_context *ctx, const hw_fields *fields, hw_query *query) {
    json_t *array;
    HW_TRY(
        hw_field_array(ctx, fields, "inactive", "an array of the ids that did not share", &array));
    size_t count = json_array_size(array);
    if (!count)
        return HW_OK;
    hw_text *ids = hw_scratch(ctx, count, sizeof *ids);
    if (!ids)
        return HW_ERR_MEMORY;
    for (size_t i = 0; i < count; i++) {
        hw_fields item = {0};
        snprintf(item.prefix, sizeof item.prefix, "inactive[%zu]", i);
        HW_TRY(hw_field_blame(ctx, &item, "", hw_value_id(ctx, json_array_get(array, i), &ids[i])));
    }
    query->inactive = ids;
    query->inactive_count = count;
    return HW_OK;
}

static hw_status read_sources(hw_context *ctx, const hw_fields *fields, hw_query *query) {
    const char *text = hw_field_text(fields, "sources");
    if (text && strcmp(text, "auto") == 0)
        query->sources = HW_SOURCES_AUTO;
    else if (hw_field_count(ctx, fields, "sources", 1, HW_MOST_SOURCES, &query->sources) != HW_OK)
        return hw_field_invalid(ctx, fields, "sources", "auto, or a whole number from 1 to 1000");
    return HW_OK;
}

static hw_status read_options(hw_context *ctx, const hw_fields *fields, hw_query *query) {
    static const char *const allowed[] = {"active", "cascade", "timezone", "date_order",
                                          "claim",  OPTIONS,   NULL};
    HW_TRY(hw_fields_allow(ctx, fields, allowed));
    HW_TRY(hw_query_method(ctx, fields, &query->method, &query->steps));
    HW_TRY(hw_field_count(ctx, fields, "top_k", 0, UINT32_MAX, &query->top_k));
    HW_TRY(hw_query_completeness(ctx, fields, &query->completeness));
    HW_TRY(read_prior(ctx, fields, query));
    HW_TRY(hw_field_chance(ctx, fields, "source_listed", &query->source_listed));
    HW_TRY(hw_field_chance(ctx, fields, "late_start", &query->late_start));
    HW_TRY(read_inactive(ctx, fields, query));
    HW_TRY(hw_field_bool(ctx, fields, "ongoing", &query->ongoing));
    HW_TRY(read_sources(ctx, fields, query));
    HW_TRY(hw_field_share(ctx, fields, "confidence", false, &query->confidence));
    HW_TRY(hw_field_bool(ctx, fields, "explain", &query->explain));
    return hw_field_integer(ctx, fields, "seed", 0, UINT64_MAX, &query->seed);
}

hw_status hw_query_of_json(hw_context *ctx, hw_text text, const hw_parameters *parameters,
                           hw_query *query, hw_warnings *warnings) {
    static const char *const wanted =
        "an array of the ids that shared, as in {\"active\": [\"a\", \"b\"]}";
    *query = hw_query_default();
    hw_text array;
    HW_TRY(hw_active_stream(ctx, text, &array, query));
    json_t *root;
    HW_TRY(query->active ? hw_body_parse_without(ctx, text, array, &root)
                         : hw_body_parse(ctx, text, &root));
    if (json_is_string(root))
        return hw_fail_field(ctx, HW_ERR_INVALID, "invalid_field", "active",
                             "The body is one JSON string: a list was quoted as JSON on its way. "
                             "Send its text as it is, as text/csv, or send {\"active\": [...]}.");
    hw_fields fields = {.object = json_is_object(root) ? root : NULL, .parameters = parameters};
    HW_TRY(read_options(ctx, &fields, query));
    HW_TRY(hw_field_id(ctx, &fields, "cascade", &query->cascade));
    HW_TRY(hw_claim_request_read(ctx, &fields, query));
    if (query->active)
        return HW_OK;
    const json_t *active = fields.object ? json_object_get(root, "active") : root;
    if ((query->cascade.length || query->claim) && (!active || json_is_null(active)))
        return HW_OK;
    if (!active)
        return hw_field_missing(ctx, &fields, "active", wanted);
    return json_is_array(active) ? hw_active_read(ctx, &fields, active, query, warnings)
                                 : hw_field_invalid(ctx, &fields, "active", wanted);
}

/* curl labels everything as a form, so the text itself decides. An id such as [deleted] may open a
 * list. */
static bool looks_like_json(hw_text text) {
    text = hw_text_trim(text);
    if (!text.length || text.data[0] != '[')
        return text.length && text.data[0] == '{';
    text = hw_text_trim((hw_text){text.data + 1, text.length - 1});
    return !text.length || strchr("\"'{[]-0123456789", text.data[0]);
}

static bool is_quoted(hw_text text) {
    text = hw_text_trim(text);
    return text.length && text.data[0] == '"';
}

hw_status hw_query_of_request(hw_context *ctx, const hw_request *request, hw_query *query,
                              hw_warnings *warnings) {
    hw_mark mark = hw_scratch_mark(ctx);
    hw_text text;
    HW_TRY(hw_body_text(ctx, request, &text, warnings));
    if (!hw_text_trim(text).length && hw_parameters_get(&request->parameters, "cascade"))
        return hw_query_of_json(ctx, hw_text_of("{}"), &request->parameters, query, warnings);
    hw_read_options options = hw_options_of(request);
    if (request->declared_json || (!request->declared_csv && looks_like_json(text))) {
        hw_status status = hw_query_of_json(ctx, text, &request->parameters, query, warnings);
        if (status == HW_OK || is_quoted(text))
            return status;
        /* Only JSON that is no request is tried as an export of posts, so requests pay nothing. */
        hw_error refusal = ctx->error;
        bool posts = false, lines = hw_text_is_json_lines(text);
        hw_scratch_release(ctx, mark);
        HW_TRY(hw_posts_are_json(ctx, request->body, &options, &posts));
        ctx->error = refusal;
        if (!posts && !lines)
            return status;
    }
    hw_scratch_release(ctx, mark);
    *query = hw_query_default();
    HW_TRY(read_options(ctx, &(hw_fields){.parameters = &request->parameters}, query));
    options.graph = request->entry->network.graph;
    options.history = request->entry->network.history;
    hw_sharer *sharers;
    HW_TRY(hw_sharers_read(ctx, request->body, &options, &sharers, &query->active_count, warnings));
    query->active = sharers;
    return HW_OK;
}
