#include "api/case_evidence.h"

#include "api/history.h"

enum {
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
    const char *key;
    json_t *value;
    json_object_foreach(given, key, value) {
        if (!json_is_null(value))
            json_object_set(evidence, key, value);
    }
    return hw_reply_json(ctx, out, evidence);
}
