#include "store/cases.h"

#include <xxhash.h>

#include "store/migrations.h"

#define HEADING "id, created_us, updated_at, title, notes, digest"
#define BODY "request, answer, evidence"
#define ONE_CASE " WHERE graph = $1 AND id = $2"

enum {
    MOST_CASES = 10000,     /* of one graph */
    MOST_MIB_IN_MEMORY = 64 /* of all cases in :memory:, which --max-memory does not count */
};

static hw_status case_missing(hw_context *ctx, const char *graph) {
    return hw_fail(ctx, HW_ERR_NOT_FOUND, "case_not_found",
                   "The graph \"%s\" has no such case. GET /v1/graphs/%s/cases lists its cases.",
                   graph, graph);
}

static uint64_t digest_of(const hw_saved_case *saved) {
    uint64_t of_request = XXH3_64bits(saved->request.data, saved->request.length);
    uint64_t of_both = XXH3_64bits_withSeed(saved->answer.data, saved->answer.length, of_request);
    hw_text evidence = saved->evidence;
    return evidence.length ? XXH3_64bits_withSeed(evidence.data, evidence.length, of_both)
                           : of_both;
}

uint64_t hw_case_tag(const hw_saved_case *saved) {
    uint64_t tag = saved->digest + (uint64_t)saved->updated_at;
    tag = XXH3_64bits_withSeed(saved->title.data, saved->title.length, tag);
    return XXH3_64bits_withSeed(saved->notes.data, saved->notes.length, tag) | 1;
}

static hw_status read_heading(hw_context *ctx, void *state, const hw_value *columns) {
    hw_saved_case *saved = state;
    *saved = (hw_saved_case){.created_us = (uint64_t)columns[1].integer,
                             .updated_at = columns[2].integer,
                             .digest = (uint64_t)columns[5].integer};
    hw_column_copy(columns[0], saved->id, sizeof saved->id);
    HW_TRY(hw_column_keep(ctx, columns[3], &saved->title));
    return hw_column_keep(ctx, columns[4], &saved->notes);
}

static hw_status read_unchecked(hw_context *ctx, void *state, const hw_value *columns) {
    hw_saved_case *saved = state;
    HW_TRY(read_heading(ctx, saved, columns));
    HW_TRY(hw_column_keep(ctx, columns[6], &saved->request));
    HW_TRY(hw_column_keep(ctx, columns[7], &saved->answer));
    return hw_column_keep(ctx, columns[8], &saved->evidence);
}

static hw_status read_case(hw_context *ctx, void *state, const hw_value *columns) {
    const hw_saved_case *saved = state;
    HW_TRY(read_unchecked(ctx, state, columns));
    if (digest_of(saved) == saved->digest)
        return HW_OK;
    return hw_fail(ctx, HW_ERR_CORRUPT, "store_damaged",
                   "The stored copy of this case is damaged. Delete it, or restore the store from "
                   "a backup.");
}

static int64_t of_graph(hw_session *session, const char *sql, const char *graph) {
    int64_t value = 0;
    hw_session_run(session,
                   (hw_statement){sql, HW_VALUES(HW_STRING(graph)), hw_read_integer, &value});
    return value;
}

static int64_t count_cases(hw_session *session, const char *graph) {
    return of_graph(session, "SELECT count(*) FROM headwater_cases WHERE graph = $1", graph);
}

/* For after a write, which its failure undoes. */
static void check_memory(hw_session *session) {
    if (hw_store_is_lasting(session->store))
        return;
    int64_t bytes =
        hw_session_integer(session, "SELECT sum(length(title) + length(notes) + "
                                    "length(request) + length(answer) + length(evidence))"
                                    " FROM headwater_cases");
    if (session->status == HW_OK && bytes > (int64_t)MOST_MIB_IN_MEMORY << 20)
        session->status = hw_fail(session->ctx, HW_ERR_FULL, "store_full",
                                  "A store in memory holds %d MiB of cases. Delete some, or give "
                                  "--store a file.",
                                  MOST_MIB_IN_MEMORY);
}

static void check_graph(hw_session *session, const hw_description *graph) {
    int64_t deleted = of_graph(
        session, "SELECT deleted_version FROM headwater_graphs WHERE name = $1", graph->name);
    int64_t erased =
        of_graph(session,
                 "SELECT max(e.version) FROM headwater_erased e JOIN headwater_graphs g"
                 " ON g.name = e.graph AND g.version >= e.version WHERE g.name = $1",
                 graph->name);
    int64_t count = count_cases(session, graph->name);
    if (session->status != HW_OK)
        return;
    if ((uint64_t)deleted >= graph->version)
        session->status = hw_catalog_missing(session->ctx, graph->name);
    else if ((uint64_t)erased > graph->version)
        session->status = hw_fail(session->ctx, HW_ERR_PRECONDITION, "precondition_failed",
                                  "An account was erased while this case was being answered, so it "
                                  "was not saved. Save it again.");
    else if (count >= MOST_CASES)
        session->status = hw_fail(session->ctx, HW_ERR_CONFLICT, "too_many_cases",
                                  "A graph holds at most %d cases. Delete some.", MOST_CASES);
}

hw_status hw_store_add_case(hw_context *ctx, hw_store *store, const hw_description *graph,
                            hw_saved_case *saved) {
    HW_TRY(hw_row_id_create(ctx, saved->id));
    hw_session session;
    hw_session_begin(&session, ctx, store, HW_SESSION_WRITE);
    hw_format_lock(&session);
    check_graph(&session, graph);
    int64_t newest = of_graph(
        &session, "SELECT max(created_us) FROM headwater_cases WHERE graph = $1", graph->name);
    saved->created_us = hw_session_time_after(&session, newest);
    saved->updated_at = hw_whole_seconds(saved->created_us);
    saved->digest = digest_of(saved);
    hw_statement insert = {"INSERT INTO headwater_cases (graph, " HEADING ", " BODY ")"
                           " VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10)",
                           HW_VALUES(HW_STRING(graph->name), HW_STRING(saved->id),
                                     HW_INTEGER(saved->created_us), HW_INTEGER(saved->updated_at),
                                     HW_BYTES(saved->title), HW_BYTES(saved->notes),
                                     HW_INTEGER(saved->digest), HW_BYTES(saved->request),
                                     HW_BYTES(saved->answer), HW_BYTES(saved->evidence))};
    hw_session_run(&session, insert);
    check_memory(&session);
    return hw_session_end(&session);
}

/* Begins a session on one case. A text that cannot be an id is never sent to the database. */
static void begin(hw_session *session, hw_context *ctx, hw_store *store, const char *graph,
                  const char *id, hw_session_mode mode) {
    hw_session_begin(session, ctx, store, mode);
    if (mode == HW_SESSION_WRITE)
        hw_format_lock(session);
    else
        hw_format_require(session);
    if (session->status == HW_OK && !hw_row_id_is_valid(id))
        session->status = case_missing(ctx, graph);
}

static void select_case(hw_session *session, const char *graph, const char *id,
                        hw_saved_case *saved) {
    *saved = (hw_saved_case){0};
    hw_statement select = {"SELECT " HEADING ", " BODY " FROM headwater_cases" ONE_CASE,
                           HW_VALUES(HW_STRING(graph), HW_STRING(id)), read_case, saved};
    if (hw_session_run(session, select) && !saved->id[0])
        session->status = case_missing(session->ctx, graph);
}

hw_status hw_store_get_case(hw_context *ctx, hw_store *store, const char *graph, const char *id,
                            hw_saved_case *saved) {
    hw_session session;
    begin(&session, ctx, store, graph, id, HW_SESSION_READ);
    select_case(&session, graph, id, saved);
    return hw_session_end(&session);
}

/* Whether the case was changed. */
static bool edit_case(hw_session *session, const char *graph, hw_case_editor editor,
                      hw_saved_case *saved) {
    bool changed = false;
    if (session->status == HW_OK)
        session->status = editor.edit(session->ctx, editor.state, saved, &changed);
    if (session->status != HW_OK || !changed)
        return false;
    saved->updated_at = hw_whole_seconds(hw_session_time_after(session, 0));
    saved->digest = digest_of(saved);
    hw_statement update = {
        "UPDATE headwater_cases SET updated_at = $3, title = $4, notes = $5, digest = $6,"
        " request = $7, answer = $8, evidence = $9" ONE_CASE,
        HW_VALUES(HW_STRING(graph), HW_STRING(saved->id), HW_INTEGER(saved->updated_at),
                  HW_BYTES(saved->title), HW_BYTES(saved->notes), HW_INTEGER(saved->digest),
                  HW_BYTES(saved->request), HW_BYTES(saved->answer), HW_BYTES(saved->evidence))};
    return hw_session_run(session, update);
}

hw_status hw_store_edit_case(hw_context *ctx, hw_store *store, const char *graph, const char *id,
                             hw_case_editor editor, hw_saved_case *saved) {
    hw_session session;
    begin(&session, ctx, store, graph, id, HW_SESSION_WRITE);
    select_case(&session, graph, id, saved);
    edit_case(&session, graph, editor, saved);
    check_memory(&session);
    return hw_session_end(&session);
}

static void delete_case(hw_session *session, const char *graph, const char *id) {
    hw_session_run(session, (hw_statement){"DELETE FROM headwater_cases" ONE_CASE,
                                           HW_VALUES(HW_STRING(graph), HW_STRING(id))});
}

uint64_t hw_cases_edit_all(hw_session *session, const char *graph, hw_case_editor editor,
                           bool delete_damaged) {
    uint64_t changed = 0;
    hw_saved_case saved = {0};
    for (bool more = true; more;) {
        hw_mark mark = hw_scratch_mark(session->ctx);
        hw_statement next = {"SELECT " HEADING ", " BODY " FROM headwater_cases"
                             " WHERE graph = $1 AND created_us > $2 ORDER BY created_us LIMIT 1",
                             HW_VALUES(HW_STRING(graph), HW_INTEGER(saved.created_us)),
                             read_unchecked, &saved};
        saved.id[0] = '\0';
        more = hw_session_run(session, next) && saved.id[0];
        if (more && digest_of(&saved) == saved.digest) {
            changed += edit_case(session, graph, editor, &saved);
        } else if (more && delete_damaged) {
            delete_case(session, graph, saved.id);
            changed++;
        }
        hw_scratch_release(session->ctx, mark);
    }
    return changed;
}

/* Only the heading is read, so that a damaged case can be deleted. */
static void ask_guard(hw_session *session, const char *graph, const char *id, hw_case_guard guard) {
    hw_saved_case found = {0};
    hw_statement select = {"SELECT " HEADING " FROM headwater_cases" ONE_CASE,
                           HW_VALUES(HW_STRING(graph), HW_STRING(id)), read_heading, &found};
    if (hw_session_run(session, select))
        session->status = found.id[0] ? guard.allow(session->ctx, guard.state, hw_case_tag(&found))
                                      : case_missing(session->ctx, graph);
}

hw_status hw_store_delete_case(hw_context *ctx, hw_store *store, const char *graph, const char *id,
                               hw_case_guard guard) {
    hw_session session;
    begin(&session, ctx, store, graph, id, HW_SESSION_WRITE);
    ask_guard(&session, graph, id, guard);
    delete_case(&session, graph, id);
    return hw_session_end(&session);
}

static hw_status read_listed(hw_context *ctx, void *state, const hw_value *columns) {
    hw_case_list *list = state;
    return read_heading(ctx, &list->cases[list->count++], columns);
}

hw_status hw_store_list_cases(hw_context *ctx, hw_store *store, const char *graph,
                              uint64_t before_us, size_t most, hw_case_list *list) {
    *list = (hw_case_list){.cases = hw_scratch(ctx, most, sizeof *list->cases)};
    if (!list->cases)
        return HW_ERR_MEMORY;
    hw_session session;
    hw_session_begin(&session, ctx, store, HW_SESSION_READ);
    hw_format_require(&session);
    list->total = (uint64_t)count_cases(&session, graph);
    hw_session_run(
        &session, (hw_statement){"SELECT " HEADING " FROM headwater_cases WHERE graph = $1"
                                 " AND created_us < $2 ORDER BY created_us DESC LIMIT $3",
                                 HW_VALUES(HW_STRING(graph), HW_BOUND(before_us), HW_INTEGER(most)),
                                 read_listed, list});
    return hw_session_end(&session);
}
