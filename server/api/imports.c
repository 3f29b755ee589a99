#include <math.h>
#include <string.h>

#include "api/history.h"
#include "api/paging.h"

const char *const hw_import_list_parameters[] = {HW_PAGE_PARAMETERS, NULL};

static json_t *json_of_count(uint64_t count) {
    return json_integer((json_int_t)count);
}

static void set_string(json_t *object, const char *key, const char *string) {
    if (string[0])
        json_object_set_new(object, key, hw_json_of_string(string));
}

/* An import of store format 2 has no hash, and its options are not known. */
static void add_provenance(json_t *import, const hw_import_report *report) {
    set_string(import, "file", report->file);
    set_string(import, "sha256", report->sha256);
    set_string(import, "platform", report->platform);
    set_string(import, "replaced", report->replaced);
    if (!isnan(report->first_time)) {
        json_object_set_new(import, "first_time", hw_json_of_time(report->first_time));
        json_object_set_new(import, "last_time", hw_json_of_time(report->last_time));
    }
    if (!report->sha256[0])
        return;
    json_t *options = json_object();
    const char *name = report->options, *end = name + sizeof report->options - 2;
    while (name < end && *name) {
        const char *value = name + strlen(name) + 1;
        json_object_set_new(options, name, hw_json_of_string(value));
        name = value + strlen(value) + 1;
    }
    json_object_set_new(import, "options", options);
    json_object_set_new(import, "changed_sources", json_of_count(report->changed_sources));
}

json_t *hw_json_of_import(const hw_import_report *report) {
    json_t *columns = json_object(), *skipped = json_object();
    for (size_t i = 0; i < HW_POST_COLUMNS; i++)
        if (report->columns[i][0])
            json_object_set_new(columns, hw_post_column_names[i],
                                hw_json_of_string(report->columns[i]));
    for (size_t i = 0; i < HW_SKIP_REASONS; i++)
        if (report->skipped[i])
            json_object_set_new(skipped, hw_skip_reason_names[i],
                                json_of_count(report->skipped[i]));
    json_t *import = json_pack(
        "{s:o, s:o, s:o, s:o, s:o, s:o, s:o, s:o, s:o, s:o}", "id", hw_json_of_string(report->id),
        "format", hw_json_of_string(report->format), "columns", columns, "posts",
        json_of_count(report->posts), "new_posts", json_of_count(report->new_posts), "lone_posts",
        json_of_count(report->lone_posts), "accounts", json_of_count(report->accounts), "cascades",
        json_of_count(report->cascades), "skipped", skipped, "created_at",
        hw_json_of_time(report->created_at));
    add_provenance(import, report);
    return import;
}

typedef struct listing {
    hw_page page;
    json_t *imports;
} listing;

static hw_status list_import(hw_context *ctx, void *state, const hw_import_report *report) {
    listing *self = state;
    hw_page_offer(&self->page, (hw_page_item){.rank = report->serial});
    if (json_array_size(self->imports) < self->page.limit)
        json_array_append_new(self->imports, hw_json_of_import(report));
    return hw_check(ctx);
}

/* Newest first. */
hw_status hw_api_list_imports(hw_context *ctx, hw_request *request) {
    listing self;
    HW_TRY(hw_page_begin(ctx, request, &self.page));
    hw_json_begin(ctx);
    self.imports = json_array();
    hw_session session;
    hw_session_begin(&session, ctx, hw_catalog_store(request->service->catalog), HW_SESSION_READ);
    hw_imports_list(&session, hw_collection_find(&session, request->name).number,
                    self.page.after.rank, (size_t)self.page.limit + 1, list_import, &self);
    HW_TRY(hw_session_end(&session));
    hw_page_end(&self.page);
    return hw_reply_json(
        ctx, &request->reply.body,
        json_pack("{s:o, s:o}", "imports", self.imports, "next", hw_page_next(&self.page)));
}

hw_status hw_api_undo_import(hw_context *ctx, hw_request *request) {
    return hw_api_remove_posts(ctx, request, HW_EDIT_UNDO);
}
