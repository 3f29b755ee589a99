#include "api/case_evidence.h"

#include "api/history.h"
#include "api/search.h"
#include "store/imports.h"

enum {
    MOST_POSTS = 50,    /* of the message */
    MOST_SHARES = 10000 /* of the message; an answer with `explain` has all the sharers */
};

/* Each item must be an object with text under `key`. Its other members are the client's affair. */
static hw_status check_list(hw_context *ctx, const hw_fields *fields, const char *list,
                            const char *key, const char *expected) {
    json_t *items;
    HW_TRY(hw_field_array(ctx, fields, list, expected, &items));
    for (size_t i = 0; i < json_array_size(items); i++)
        if (!json_is_string(json_object_get(json_array_get(items, i), key)))
            return hw_field_invalid(ctx, fields, list, expected);
    return HW_OK;
}

hw_status hw_evidence_check(hw_context *ctx, const hw_fields *fields) {
    static const char *const allowed[] = {"warnings", "checks", "simulated",
                                          "accuracy", "extra",  NULL};
    hw_fields given, unused;
    HW_TRY(hw_field_object(ctx, fields, "evidence", &given));
    HW_TRY(hw_fields_allow(ctx, &given, allowed));
    HW_TRY(check_list(ctx, &given, "warnings", "message",
                      "an array of objects, each with a \"message\""));
    HW_TRY(check_list(ctx, &given, "checks", "node", "an array of objects, each with a \"node\""));
    HW_TRY(hw_field_object(ctx, &given, "simulated", &unused));
    HW_TRY(hw_field_object(ctx, &given, "accuracy", &unused));
    return hw_field_object(ctx, &given, "extra", &unused);
}

static json_t *text_or_nothing(hw_text text) {
    return text.length ? hw_json_of_text(text) : NULL;
}

/* As the cascade's own route shows it. */
static hw_status add_message(hw_context *ctx, const hw_request *request, uint32_t cascade,
                             json_t *evidence) {
    const hw_history *history = request->entry->network.history;
    hw_cascade_summary summary = hw_history_summarise(history, cascade);
    const hw_sharer *sharers = hw_history_sharers(ctx, history, cascade);
    const hw_text *urls = sharers ? hw_api_share_urls(ctx, request, &summary, sharers) : NULL;
    if (!urls)
        return HW_ERR_MEMORY;
    json_t *message = hw_json_of_cascade_summary(&summary), *active = json_array();
    for (uint32_t i = 0; i < summary.sharers && i < MOST_SHARES; i++)
        json_array_append_new(
            active, json_pack("{s:o, s:o*, s:o*, s:o*}", "node", hw_json_of_text(sharers[i].id),
                              "time", hw_json_of_time(sharers[i].time), "via",
                              text_or_nothing(sharers[i].via), "url", text_or_nothing(urls[i])));
    json_object_set_new(message, "active", active);
    json_object_set_new(evidence, "message", message);
    return HW_OK;
}

static void add_earliest_posts(hw_session *session, int64_t collection, hw_text cascade,
                               json_t *posts) {
    hw_stored_posts found = {0};
    hw_posts_by_cascade(session, collection, cascade, MOST_POSTS, &found);
    for (size_t i = 0; i < found.count; i++)
        json_array_append_new(posts, hw_json_of_post(session, collection, &found.items[i]));
}

/* The imports that hold any of the posts, in the order in which the posts name them. */
static void add_imports(hw_session *session, int64_t collection, const json_t *posts,
                        json_t *imports) {
    json_t *seen = json_object();
    for (size_t i = 0; i < json_array_size(posts); i++) {
        const json_t *ids = json_object_get(json_array_get(posts, i), "imports");
        for (size_t k = 0; k < json_array_size(ids); k++) {
            const char *id = json_string_value(json_array_get(ids, k));
            hw_import_row row;
            if (!json_object_get(seen, id) &&
                hw_import_by_id(session, collection, hw_text_of(id), &row))
                json_array_append_new(imports, hw_json_of_import(&row.report));
            json_object_set_new(seen, id, json_true());
        }
    }
}

/* A claim's answer has brought its posts along. */
static hw_status add_posts(hw_context *ctx, const hw_request *request, hw_text cascade,
                           const json_t *answer, json_t *evidence) {
    json_t *posts = json_object_get(evidence, "posts");
    json_array_extend(posts, json_object_get(answer, "posts"));
    hw_session session;
    hw_session_begin(&session, ctx, hw_catalog_store(request->service->catalog), HW_SESSION_READ);
    int64_t collection = hw_collection_find(&session, request->name).number;
    if (cascade.length)
        add_earliest_posts(&session, collection, cascade, posts);
    add_imports(&session, collection, posts, json_object_get(evidence, "imports"));
    return hw_session_end(&session);
}

hw_status hw_evidence_write(hw_context *ctx, const hw_request *request, const hw_saved_case *saved,
                            hw_buffer *out) {
    const hw_entry *entry = request->entry;
    hw_fields asked = {0};
    json_t *given;
    hw_json_begin(ctx);
    HW_TRY(hw_body_parse(ctx, saved->request, &asked.object));
    HW_TRY(hw_body_parse(ctx, saved->evidence, &given));
    json_t *evidence = json_pack("{s:o, s:[], s:[]}", "graph",
                                 hw_json_of_description(&entry->description), "posts", "imports");
    hw_text id = {0};
    HW_TRY(hw_field_id(ctx, &asked, "cascade", &id));
    if (id.length) {
        uint32_t cascade;
        HW_TRY(hw_history_require(ctx, entry->network.history, id, &cascade));
        HW_TRY(add_message(ctx, request, cascade, evidence));
    }
    json_t *answer = NULL;
    if (hw_fields_has(&asked, "claim"))
        HW_TRY(hw_body_parse(ctx, saved->answer, &answer));
    if (id.length || answer)
        HW_TRY(add_posts(ctx, request, id, answer, evidence));
    const char *key;
    json_t *value;
    json_object_foreach(given, key, value) {
        if (!json_is_null(value))
            json_object_set(evidence, key, value);
    }
    return hw_reply_json(ctx, out, evidence);
}
