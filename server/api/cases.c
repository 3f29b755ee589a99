/* A case is answered on a worker, like any detection, and then stored from the read lane, so that
 * no worker waits on the store. Its request, answer and evidence are kept as JSON text. */
#include "api/cases.h"

#include <inttypes.h>
#include <string.h>

#include "api/case_check.h"
#include "api/case_evidence.h"
#include "api/handlers.h"
#include "api/paging.h"
#include "api/query.h"
#include "api/receipt.h"
#include "http/conditions.h"
#include "http/json.h"
#include "http/problem.h"
#include "store/cases.h"

enum {
    MOST_TITLE_CHARACTERS = 200,
    MOST_NOTES_CHARACTERS = 20000,
    MOST_GIVEN_MIB = 1, /* of the evidence that the client gives */
    MOST_MIB = 16       /* of the request and the answer together */
};

const char *const hw_case_parameters[] = {"check", NULL};
const char *const hw_case_list_parameters[] = {"check", HW_PAGE_PARAMETERS, NULL};

static hw_store *store_of(const hw_request *request) {
    return hw_catalog_store(request->service->catalog);
}

static json_t *json_of_heading(const hw_saved_case *saved) {
    return json_pack("{s:o, s:o, s:o, s:o, s:o}", "id", hw_json_of_string(saved->id), "title",
                     hw_json_of_text(saved->title), "notes", hw_json_of_text(saved->notes),
                     "created_at", hw_json_of_time((double)hw_whole_seconds(saved->created_us)),
                     "updated_at", hw_json_of_time((double)saved->updated_at));
}

static hw_status write_case_with(hw_context *ctx, hw_buffer *out, const hw_saved_case *saved,
                                 const json_t *heading) {
    hw_json_open(out, NULL, '{');
    HW_TRY(hw_json_members(ctx, out, heading));
    hw_json_raw(out, "request", saved->request);
    hw_json_raw(out, "answer", saved->answer);
    if (saved->evidence.length)
        hw_json_raw(out, "evidence", saved->evidence);
    hw_json_close(out, '}');
    return HW_OK;
}

static hw_status write_case(hw_context *ctx, hw_buffer *out, const void *saved) {
    hw_json_begin(ctx);
    return write_case_with(ctx, out, saved, json_of_heading(saved));
}

/* For a case that has just been stored, so that want of memory cannot hide that it was. */
static hw_status reply_stored(hw_context *ctx, hw_request *request, const hw_saved_case *saved) {
    request->reply.version = hw_case_tag(saved);
    return hw_api_reply_on_reserve(ctx, request->service, &request->reply.body, write_case, saved);
}

/* Leaves `text` alone if the field is absent. */
static hw_status read_text(hw_context *ctx, const hw_fields *fields, const char *key, size_t most,
                           hw_text *text) {
    if (!hw_fields_has(fields, key))
        return HW_OK;
    const char *value = json_string_value(json_object_get(fields->object, key));
    size_t characters = 0;
    for (const char *byte = value; byte && *byte; byte++)
        characters += (*byte & 0xC0) != 0x80; /* all but UTF-8's continuation bytes */
    if (value && characters <= most) {
        *text = hw_text_of(value);
        return HW_OK;
    }
    char expected[48];
    snprintf(expected, sizeof expected, "text of at most %zu characters", most);
    return hw_field_invalid(ctx, fields, key, expected);
}

static hw_status read_title_and_notes(hw_context *ctx, const hw_fields *fields,
                                      hw_saved_case *saved) {
    HW_TRY(read_text(ctx, fields, "title", MOST_TITLE_CHARACTERS, &saved->title));
    return read_text(ctx, fields, "notes", MOST_NOTES_CHARACTERS, &saved->notes);
}

static hw_status check_size(hw_context *ctx, size_t bytes) {
    if (bytes <= (size_t)MOST_MIB << 20)
        return HW_OK;
    return hw_fail(ctx, HW_ERR_TOO_LARGE, "case_too_large",
                   "A case's request and answer may take %d MiB together. Lower top_k, or leave "
                   "out explain.",
                   MOST_MIB);
}

static hw_status write_request(hw_context *ctx, const json_t *request, hw_text *text) {
    HW_TRY(check_size(ctx, json_dumpb(request, NULL, 0, JSON_COMPACT)));
    return hw_json_dump(ctx, request, text);
}

static hw_status read_evidence(hw_context *ctx, const hw_fields *fields, hw_text *text) {
    *text = hw_text_of("{}");
    HW_TRY(hw_evidence_check(ctx, fields));
    if (!hw_fields_has(fields, "evidence"))
        return HW_OK;
    const json_t *given = json_object_get(fields->object, "evidence");
    if (json_dumpb(given, NULL, 0, JSON_COMPACT) > (size_t)MOST_GIVEN_MIB << 20)
        return hw_fail_field(ctx, HW_ERR_TOO_LARGE, "case_too_large", "evidence",
                             "The evidence that is sent with a case may take %d MiB.",
                             MOST_GIVEN_MIB);
    return hw_json_dump(ctx, given, text);
}

static hw_status read_new_case(hw_context *ctx, const hw_request *request, hw_saved_case *saved) {
    static const char *const allowed[] = {"title", "notes", "request", "evidence", NULL};
    static const char wanted[] = "a detection request, as in {\"request\": {\"active\": [\"a\"]}}";
    hw_fields fields = {0};
    hw_json_begin(ctx);
    HW_TRY(hw_body_object(ctx, request, &fields.object));
    HW_TRY(hw_fields_allow(ctx, &fields, allowed));
    if (!hw_fields_has(&fields, "request"))
        return hw_field_missing(ctx, &fields, "request", wanted);
    if (!json_is_object(json_object_get(fields.object, "request")))
        return hw_field_invalid(ctx, &fields, "request", wanted);
    HW_TRY(read_title_and_notes(ctx, &fields, saved));
    HW_TRY(read_evidence(ctx, &fields, &saved->evidence));
    return write_request(ctx, json_object_get(fields.object, "request"), &saved->request);
}

static hw_status read_query(hw_context *ctx, hw_text text, hw_query *query, hw_warnings *warnings) {
    hw_status status = hw_query_of_json(ctx, text, NULL, query, warnings);
    if (status != HW_OK && ctx->error.field[0]) {
        hw_error inner = ctx->error;
        snprintf(ctx->error.field, sizeof ctx->error.field, "request.%.80s", inner.field);
    }
    return status;
}

/* A case on its way from the worker to the store. Its texts follow it in the same block. */
typedef struct saving {
    hw_task task;
    hw_request *request;
    hw_saved_case saved;
    hw_status status;
    hw_error error;
} saving;

static hw_status store_case(hw_context *ctx, hw_request *request, hw_saved_case *saved) {
    HW_TRY(hw_store_add_case(ctx, store_of(request), &request->entry->description, saved));
    hw_reply *reply = &request->reply;
    reply->status = 201;
    snprintf(reply->location, sizeof reply->location, "/v1/graphs/%s/cases/%s", request->name,
             saved->id);
    return reply_stored(ctx, request, saved);
}

static hw_status store_with_evidence(hw_context *ctx, hw_request *request, hw_saved_case saved) {
    hw_buffer evidence = {.ctx = ctx};
    hw_status status = hw_evidence_write(ctx, request, &saved, &evidence);
    saved.evidence = (hw_text){evidence.data, evidence.length};
    if (status == HW_OK)
        status = store_case(ctx, request, &saved);
    hw_free(evidence.data);
    return status;
}

static void run_saving(hw_context *ctx, void *state) {
    saving *self = state;
    ctx->cancel = &self->request->cancel;
    self->status = store_with_evidence(ctx, self->request, self->saved);
    self->error = ctx->error;
}

static void after_saving(void *state) {
    saving *self = state;
    self->request->finish(self->request, self->status == HW_OK ? NULL : &self->error);
    hw_free(self);
}

static void submit_saving(hw_request *request) {
    saving *self = request->state;
    self->task = (hw_task){.run = run_saving, .done = after_saving, .state = self};
    hw_pool_submit(request->service->pool, HW_LANE_READ, &self->task);
}

static void move_text(hw_text *text, char **room) {
    if (text->length)
        memcpy(*room, text->data, text->length);
    text->data = *room;
    *room += text->length;
}

static hw_status hand_over(hw_context *ctx, hw_request *request, hw_saved_case saved) {
    HW_TRY(check_size(ctx, saved.request.length + saved.answer.length));
    HW_TRY(hw_pool_admit(ctx, request->service->pool, HW_LANE_READ));
    size_t bytes = saved.title.length + saved.notes.length + saved.request.length +
                   saved.answer.length + saved.evidence.length;
    saving *self = hw_alloc(ctx, 1, sizeof *self + bytes);
    if (!self)
        return HW_ERR_MEMORY;
    char *room = (char *)(self + 1);
    move_text(&saved.title, &room);
    move_text(&saved.notes, &room);
    move_text(&saved.request, &room);
    move_text(&saved.answer, &room);
    move_text(&saved.evidence, &room);
    *self = (saving){.request = request, .saved = saved};
    request->state = self;
    request->proceed = submit_saving;
    return HW_OK;
}

hw_status hw_api_save_case(hw_context *ctx, hw_request *request) {
    double began = hw_clock();
    if (request->if_match)
        HW_TRY(hw_conditions_allow(ctx, request, request->entry->description.version));
    hw_saved_case saved = {.title = hw_text_of(""), .notes = hw_text_of("")};
    HW_TRY(read_new_case(ctx, request, &saved));
    hw_query query;
    hw_warnings warnings = {0};
    HW_TRY(read_query(ctx, saved.request, &query, &warnings));
    hw_buffer *body = &request->reply.body;
    hw_status status = hw_api_answer(ctx, request, &query, &warnings, began, body, NULL);
    if (status == HW_ERR_UNPROCESSABLE) {
        hw_problem_mark(&request->reply, &ctx->error, hw_problem_status(&ctx->error));
        return HW_OK;
    }
    HW_TRY(status);
    if (body->failed)
        return HW_ERR_MEMORY;
    saved.answer = (hw_text){body->data, body->length};
    body->length = 0;
    return hand_over(ctx, request, saved);
}

/* A case needs neither the graph in memory nor a sound copy of it. Only a name that is new to this
 * replica is looked up in the store. */
static hw_status check_graph(hw_context *ctx, const hw_request *request) {
    hw_catalog *catalog = request->service->catalog;
    hw_description description;
    if (hw_catalog_describe(ctx, catalog, request->name, &description) == HW_OK)
        return HW_OK;
    hw_entry *entry;
    HW_TRY(hw_catalog_acquire(ctx, catalog, request->name, &entry));
    hw_entry_release(entry);
    return HW_OK;
}

/* With `check=true`, the request gets today's graph as its entry, and a detection's time. */
static hw_status begin_reading(hw_context *ctx, hw_request *request, bool *check) {
    *check = false;
    HW_TRY(hw_field_bool(ctx, &(hw_fields){.parameters = &request->parameters}, "check", check));
    if (!*check)
        return check_graph(ctx, request);
    HW_TRY(hw_catalog_acquire(ctx, request->service->catalog, request->name, &request->entry));
    ctx->deadline = hw_clock() + request->service->config->timeout;
    return HW_OK;
}

static hw_status case_was_changed(hw_context *ctx) {
    return hw_fail(ctx, HW_ERR_PRECONDITION, "precondition_failed",
                   "The case is not as the request's condition says: someone may have changed it. "
                   "Read it again, and use the case's own ETag.");
}

static hw_status allow_change(hw_context *ctx, void *request, uint64_t tag) {
    return hw_conditions_allow(ctx, request, tag) == HW_OK ? HW_OK : case_was_changed(ctx);
}

hw_status hw_api_get_case(hw_context *ctx, hw_request *request) {
    bool check;
    HW_TRY(begin_reading(ctx, request, &check));
    hw_saved_case saved;
    HW_TRY(hw_store_get_case(ctx, store_of(request), request->name, request->item.data, &saved));
    if (hw_conditions_read(ctx, request, hw_case_tag(&saved)) != HW_OK)
        return case_was_changed(ctx);
    if (check) /* Its outcome may differ though the case does not, so there is no 304. */
        request->reply.status = 0;
    if (request->reply.status)
        return HW_OK;
    hw_json_begin(ctx);
    json_t *heading = json_of_heading(&saved);
    if (check)
        HW_TRY(hw_case_check(ctx, request, &saved, heading));
    return write_case_with(ctx, &request->reply.body, &saved, heading);
}

typedef struct editing {
    hw_request *request;
    hw_saved_case given; /* a title or notes with NULL data are to stay */
    json_t *accuracy;    /* or NULL */
} editing;

/* Accuracy takes a while to measure, so it alone of the evidence may come after the case. */
static hw_status read_edit(hw_context *ctx, editing *self) {
    static const char *const allowed[] = {"title", "notes", "evidence", NULL};
    static const char *const allowed_evidence[] = {"accuracy", NULL};
    hw_fields fields = {0}, evidence;
    hw_json_begin(ctx);
    HW_TRY(hw_body_object(ctx, self->request, &fields.object));
    HW_TRY(hw_fields_allow(ctx, &fields, allowed));
    HW_TRY(hw_field_object(ctx, &fields, "evidence", &evidence));
    HW_TRY(hw_fields_allow(ctx, &evidence, allowed_evidence));
    HW_TRY(read_evidence(ctx, &fields, &self->given.evidence));
    if (hw_fields_has(&evidence, "accuracy"))
        self->accuracy = json_object_get(evidence.object, "accuracy");
    return read_title_and_notes(ctx, &fields, &self->given);
}

static hw_status apply_edit(hw_context *ctx, void *state, hw_saved_case *saved, bool *changed) {
    const editing *self = state;
    HW_TRY(allow_change(ctx, self->request, hw_case_tag(saved)));
    *changed = true;
    if (self->given.title.data)
        saved->title = self->given.title;
    if (self->given.notes.data)
        saved->notes = self->given.notes;
    if (!self->accuracy)
        return HW_OK;
    if (!saved->evidence.length)
        return hw_fail_field(ctx, HW_ERR_INVALID, "invalid_field", "evidence",
                             "This case was saved before evidence was kept. Save it anew.");
    json_t *evidence;
    HW_TRY(hw_body_parse(ctx, saved->evidence, &evidence));
    json_object_set(evidence, "accuracy", self->accuracy);
    return hw_json_dump(ctx, evidence, &saved->evidence);
}

hw_status hw_api_edit_case(hw_context *ctx, hw_request *request) {
    HW_TRY(check_graph(ctx, request));
    editing edit = {.request = request};
    HW_TRY(read_edit(ctx, &edit));
    hw_saved_case saved;
    HW_TRY(hw_store_edit_case(ctx, store_of(request), request->name, request->item.data,
                              (hw_case_editor){apply_edit, &edit}, &saved));
    return reply_stored(ctx, request, &saved);
}

hw_status hw_api_delete_case(hw_context *ctx, hw_request *request) {
    HW_TRY(check_graph(ctx, request));
    request->reply.status = 204;
    return hw_store_delete_case(ctx, store_of(request), request->name, request->item.data,
                                (hw_case_guard){allow_change, request});
}

/* A case that is damaged, or was deleted a moment ago, is listed without `changed`. */
static hw_status check_listed(hw_context *ctx, const hw_request *request, const char *id,
                              json_t *heading) {
    hw_saved_case saved;
    hw_status status = hw_store_get_case(ctx, store_of(request), request->name, id, &saved);
    if (status == HW_ERR_NOT_FOUND || status == HW_ERR_CORRUPT)
        return HW_OK;
    return status == HW_OK ? hw_case_check(ctx, request, &saved, heading) : status;
}

/* Each case is written as it comes, so that a check holds only one of them in memory. */
static hw_status write_listed(hw_context *ctx, hw_request *request, const hw_saved_case *saved,
                              bool check) {
    hw_mark mark = hw_scratch_mark(ctx);
    hw_json_begin(ctx);
    json_t *heading = json_of_heading(saved);
    json_object_set_new(heading, "etag", json_sprintf("\"%" PRIu64 "\"", hw_case_tag(saved)));
    if (check)
        HW_TRY(check_listed(ctx, request, saved->id, heading));
    HW_TRY(hw_json_value(ctx, &request->reply.body, NULL, heading));
    hw_scratch_release(ctx, mark);
    return HW_OK;
}

hw_status hw_api_list_cases(hw_context *ctx, hw_request *request) {
    bool check;
    HW_TRY(begin_reading(ctx, request, &check));
    hw_page page;
    HW_TRY(hw_page_begin(ctx, request, &page));
    hw_case_list list;
    HW_TRY(hw_store_list_cases(ctx, store_of(request), request->name, page.after.rank,
                               (size_t)page.limit + 1, &list));
    for (size_t i = 0; i < list.count; i++)
        hw_page_offer(&page, (hw_page_item){.rank = list.cases[i].created_us, .index = i});
    hw_page_end(&page);
    hw_buffer *out = &request->reply.body;
    hw_json_open(out, NULL, '{');
    hw_json_open(out, "cases", '[');
    for (size_t i = 0; i < page.count; i++)
        HW_TRY(write_listed(ctx, request, &list.cases[page.items[i].index], check));
    hw_json_close(out, ']');
    hw_json_integer(out, "total", list.total);
    hw_json_begin(ctx);
    HW_TRY(hw_json_value(ctx, out, "next", hw_page_next(&page)));
    hw_json_close(out, '}');
    return HW_OK;
}
