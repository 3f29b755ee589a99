/* Erasing an account. One write takes it out of the posts, the graph, the history, the model and
 * all else that the store keeps, and records its hashes. Then a file is swept of what was deleted.
 */
#include <string.h>
#include <uv.h>

#include "api/fields.h"
#include "api/handlers.h"
#include "api/jobs.h"
#include "api/receipt.h"
#include "api/redact.h"
#include "http/conditions.h"
#include "store/erased.h"
#include "store/migrations.h"
#include "store/post_edit.h"

enum {
    MOST_NAMES = HW_ERASED_ALIASES + 2,
    IMPORTS_AT_ONCE = 16
};

const char *const hw_erase_parameters[] = {"even_if_absent", NULL};

typedef struct erasure {
    hw_request *request;
    bool even_if_absent;
    hw_post_edit posts;
    hw_text names[MOST_NAMES];
    hw_redacted_account account; /* under those names */
    hw_erased stored;            /* the hashes that will keep it out */
    uint64_t edges, cases;
} erasure;

static hw_store *store_of(const erasure *self) {
    return hw_catalog_store(self->request->service->catalog);
}

static hw_status allow(hw_context *ctx, void *state, uint64_t version) {
    const erasure *self = state;
    return hw_conditions_allow(ctx, self->request, version);
}

static hw_status add_name(hw_context *ctx, erasure *self, hw_text name) {
    if (!name.length)
        return HW_OK;
    uint64_t hash = hw_erased_hash(self->stored.salt, (hw_text){0}, name);
    self->names[self->account.count++] = hw_account_bare(name);
    HW_TRY(hw_erased_add(ctx, &self->account.hashes, hash));
    return hw_erased_add(ctx, &self->stored, hash);
}

/* An alias keeps the account out of its own platform's exports. It stands for the account in the
 * graph and the cases too, unless it may be someone else's: if it is short, if other posts go by
 * it, or if the account was itself given a longer name to tell it from a namesake. */
static hw_status add_aliases(hw_session *session, erasure *self) {
    hw_context *ctx = session->ctx;
    const hw_regrouped *found = &self->posts.result;
    bool is_plain = false;
    for (size_t i = 0; i < found->alias_count; i++)
        is_plain |= hw_erased_has(&self->account.hashes, found->aliases[i]);
    for (size_t i = 0; i < found->alias_count; i++) {
        hw_text alias = found->aliases[i];
        hw_stored_posts others = {0};
        hw_posts_by_account(session, self->posts.collection.number, alias, 1, &others);
        if (found->platform.length)
            HW_TRY(hw_erased_add(ctx, &self->stored,
                                 hw_erased_hash(self->stored.salt, found->platform, alias)));
        if (is_plain && !others.count && hw_name_is_telling(alias))
            HW_TRY(add_name(ctx, self, alias));
    }
    return session->status;
}

/* All of a graph's hashes have one salt, which its first erasure draws. */
static hw_status name_account(hw_session *session, erasure *self, bool *erased_before) {
    hw_context *ctx = session->ctx;
    const hw_erased *earlier = hw_erased_load(session, self->request->name);
    HW_TRY(session->status);
    uint64_t salt = earlier ? earlier->salt : 0;
    if (!earlier && uv_random(NULL, NULL, &salt, sizeof salt, 0, NULL) != 0)
        return hw_fail(ctx, HW_ERR_INTERNAL, "internal", "The system gave no random bytes.");
    self->stored = (hw_erased){.salt = salt};
    self->account = (hw_redacted_account){self->names, .hashes = self->stored};
    *erased_before = hw_erased_has(earlier, self->request->item);
    HW_TRY(add_name(ctx, self, self->request->item));
    HW_TRY(add_name(ctx, self, self->posts.result.name));
    return add_aliases(session, self);
}

static hw_status redact_case(hw_context *ctx, void *state, hw_saved_case *saved, bool *changed) {
    const erasure *self = state;
    return hw_redact_case(ctx, &self->account, saved, changed);
}

static hw_status count_case(hw_context *ctx, void *state, hw_saved_case *saved, bool *changed) {
    erasure *self = state;
    HW_TRY(hw_redact_case(ctx, &self->account, saved, changed));
    self->cases += *changed;
    *changed = false;
    return HW_OK;
}

/* An account whose import was undone may still stand in a case. */
static hw_status require_in_cases(hw_context *ctx, erasure *self) {
    hw_session session;
    hw_session_begin(&session, ctx, store_of(self), HW_SESSION_READ);
    self->cases = 0;
    hw_cases_edit_all(&session, self->request->name, (hw_case_editor){count_case, self}, false);
    HW_TRY(hw_session_end(&session));
    if (self->cases)
        return HW_OK;
    return hw_fail(
        ctx, HW_ERR_NOT_FOUND, "account_not_found",
        "Neither the graph nor its cases have that account, so nothing was erased. Check "
        "its spelling.");
}

static hw_status edit(hw_context *ctx, void *state, hw_graph **graph, hw_history **history) {
    erasure *self = state;
    bool erased_before = false;
    hw_session session;
    hw_session_begin(&session, ctx, store_of(self), HW_SESSION_READ);
    session.status = name_account(&session, self, &erased_before);
    HW_TRY(hw_session_end(&session));

    hw_graph_summary before = hw_graph_summarise(*graph);
    bool found = self->posts.result.erased_posts > 0;
    HW_TRY(hw_catalog_leave_out(ctx, &self->account.hashes, graph, history, &found));
    self->edges = before.edges - hw_graph_summarise(*graph).edges;
    return found || erased_before || self->even_if_absent ? HW_OK : require_in_cases(ctx, self);
}

static hw_status redact_outcome(hw_context *ctx, void *state, hw_text *json, bool *changed) {
    const erasure *self = state;
    return hw_redact_json(ctx, &self->account, json, changed);
}

/* A page of imports, and those of them whose file is named after the account. */
typedef struct named_files {
    const hw_redacted_account *account;
    uint64_t last_serial;
    char ids[IMPORTS_AT_ONCE][sizeof((hw_import_report *)NULL)->id];
    size_t seen, count;
} named_files;

static hw_status note_file(hw_context *ctx, void *state, const hw_import_report *report) {
    (void)ctx;
    named_files *page = state;
    page->last_serial = report->serial;
    page->seen++;
    if (hw_file_is_named_after(page->account, hw_text_of(report->file)))
        memcpy(page->ids[page->count++], report->id, sizeof report->id);
    return HW_OK;
}

static void redact_file_names(hw_session *session, const erasure *self) {
    int64_t collection = self->posts.collection.number;
    named_files page = {&self->account, UINT64_MAX, .seen = IMPORTS_AT_ONCE};
    while (page.seen == IMPORTS_AT_ONCE) {
        page.seen = page.count = 0;
        hw_imports_list(session, collection, page.last_serial, IMPORTS_AT_ONCE, note_file, &page);
        for (size_t i = 0; i < page.count; i++) {
            hw_import_row row;
            if (!hw_import_by_id(session, collection, hw_text_of(page.ids[i]), &row))
                return;
            strncpy(row.report.file, HW_ERASED_MARK, sizeof row.report.file);
            hw_import_delete(session, collection, row.report.serial);
            hw_import_insert(session, collection, &row);
        }
    }
}

/* With the store's row held, a case that is being saved is either seen here or refused. */
static void store_the_rest(hw_session *session, void *state) {
    erasure *self = state;
    const char *graph = self->request->name;
    if (self->posts.result.erased_posts)
        hw_erased_mark_imports(session, self->posts.collection.number, self->posts.result.name);
    redact_file_names(session, self);
    hw_format_lock(session);
    for (size_t i = 0; i < self->stored.count; i++)
        hw_erased_store(session, graph, self->stored.salt, self->stored.hashes[i]);
    self->cases = hw_cases_edit_all(session, graph, (hw_case_editor){redact_case, self}, true);
    hw_outcomes_edit_all(session, graph, redact_outcome, self);
}

/* The account is gone by now, so the sweep goes on though the client may have left. */
static hw_status sweep(hw_context *ctx, const erasure *self) {
    const atomic_bool *cancel = ctx->cancel;
    ctx->cancel = NULL;
    hw_status status = hw_store_sweep(ctx, store_of(self));
    ctx->cancel = cancel;
    if (status == HW_OK)
        return HW_OK;
    const char *code = ctx->error.code;
    return hw_fail(ctx, status, code,
                   "The account was erased, but its bytes are still in the store's file, which "
                   "could not be written again%s. Repeat the erasure, or restart the daemon.",
                   status == HW_ERR_FULL ? " without free room of twice its size" : "");
}

static hw_status write_counts(hw_context *ctx, hw_buffer *out, const void *state) {
    const erasure *self = state;
    hw_json_begin(ctx);
    return hw_reply_json(ctx, out,
                         json_pack("{s:I, s:I, s:I}", "posts",
                                   (json_int_t)self->posts.result.erased_posts, "edges",
                                   (json_int_t)self->edges, "cases", (json_int_t)self->cases));
}

hw_status hw_api_erase_account(hw_context *ctx, hw_request *request) {
    erasure *self = hw_scratch_zero(ctx, 1, sizeof *self);
    if (!self)
        return HW_ERR_MEMORY;
    self->request = request;
    self->posts.kind = HW_EDIT_ERASE;
    self->posts.item = request->item;
    HW_TRY(hw_field_bool(ctx, &(hw_fields){.parameters = &request->parameters}, "even_if_absent",
                         &self->even_if_absent));
    hw_change change = {.allow = allow,
                        .edit = edit,
                        .posts = &self->posts,
                        .store = store_the_rest,
                        .state = self};
    HW_TRY(hw_api_take_turn(ctx, request, &change.job));
    hw_description description;
    bool created;
    HW_TRY(hw_catalog_write(ctx, request->service->catalog, request->name, &change, &description,
                            &created));
    HW_TRY(sweep(ctx, self));
    request->reply.version = description.version;
    return hw_api_reply_on_reserve(ctx, request->service, &request->reply.body, write_counts, self);
}
