/* The catalogue's rows. A write first swaps the name's row, if its revision is still the one that
 * was read; that settles races and holds off other writers of the name. It takes its own revision
 * last, from a counter that stays locked until the commit, so revisions appear in order and a
 * replica that asks for those after the last it saw misses none. */
#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "log.h"
#include "store/chunks.h"
#include "store/job_rows.h"
#include "store/migrations.h"

#define COLUMNS                                                                                    \
    "name, revision, version, updated_at, nodes, edges, bytes, cascades, direction, weighting,"    \
    " constant, warnings, graph_version, graph_digest, history_version, history_digest,"           \
    " model_version, model_digest, recent_version, recent_digest"

static const double POLL_SECONDS = 0.4;

/* Warnings are stored as code, NUL, message, NUL, and so on. */
static hw_text pack_warnings(const hw_warnings *warnings, char into[sizeof(hw_warnings)]) {
    char *end = into;
    for (uint32_t i = 0; i < warnings->count; i++) {
        end = stpcpy(end, warnings->items[i].code) + 1;
        end = stpcpy(end, warnings->items[i].message) + 1;
    }
    return (hw_text){into, (size_t)(end - into)};
}

static void unpack_warnings(hw_text packed, hw_warnings *warnings) {
    if (!packed.length || packed.data[packed.length - 1])
        return;
    for (const char *code = packed.data, *end = code + packed.length; code < end;) {
        const char *message = code + strlen(code) + 1;
        if (message == end)
            return;
        hw_warn(warnings, code, "%s", message);
        code = message + strlen(message) + 1;
    }
}

/* A name that is not known stands for the first choice: the snapshot has the last word. */
static int choice_of(hw_value column, const char *const *names) {
    int choice = hw_text_choice(column.text, names);
    return choice < 0 ? 0 : choice;
}

static hw_status read_record(hw_context *ctx, void *state, const hw_value *columns) {
    (void)ctx;
    hw_record *record = state;
    *record = (hw_record){.revision = (uint64_t)columns[1].integer};
    hw_description *description = &record->description;
    hw_column_copy(columns[0], description->name, sizeof description->name);
    description->version = (uint64_t)columns[2].integer;
    description->updated_at = columns[3].integer;
    description->graph.nodes = (uint64_t)columns[4].integer;
    description->graph.edges = (uint64_t)columns[5].integer;
    description->graph.bytes = (uint64_t)columns[6].integer;
    description->cascades = (uint64_t)columns[7].integer;
    description->graph.direction = (hw_direction)choice_of(columns[8], hw_direction_names);
    description->graph.weighting = (hw_weighting)choice_of(columns[9], hw_weighting_names);
    description->graph.constant = columns[10].real;
    unpack_warnings(columns[11].text, &description->warnings);
    for (size_t part = 0; part < HW_PART_COUNT; part++)
        record->parts[part] = (hw_stamp){(uint64_t)columns[12 + 2 * part].integer,
                                         (uint64_t)columns[13 + 2 * part].integer};
    return HW_OK;
}

typedef struct visitor {
    hw_record_visitor visit;
    void *state;
} visitor;

static hw_status visit_record(hw_context *ctx, void *state, const hw_value *columns) {
    const visitor *caller = state;
    hw_record record;
    read_record(ctx, &record, columns);
    return caller->visit(ctx, caller->state, &record);
}

static const char SELECT_ALL[] =
    "SELECT " COLUMNS " FROM headwater_graphs WHERE graph_version <> 0";

hw_status hw_store_list(hw_context *ctx, hw_store *store, hw_record_visitor visit, void *state) {
    hw_session session;
    hw_session_begin(&session, ctx, store, HW_SESSION_READ);
    hw_session_run(&session, (hw_statement){SELECT_ALL, .read = visit_record,
                                            .state = &(visitor){visit, state}});
    return hw_session_end(&session);
}

static hw_status watch(hw_context *ctx, hw_store *store, bool *all, visitor *caller) {
    const hw_driver *driver = store->driver;
    HW_TRY(driver->listen(ctx, store->watcher, POLL_SECONDS));
    int64_t revision = 0, seen = store->watched_revision, changed;
    hw_statement latest = {"SELECT revision FROM headwater_store", .read = hw_read_integer,
                           &revision};
    HW_TRY(driver->run(ctx, store->watcher, &latest, &changed));
    *all |= revision < seen; /* a backup has been restored */
    hw_statement since = {"SELECT " COLUMNS " FROM headwater_graphs WHERE revision > $1",
                          HW_VALUES(HW_INTEGER(seen)), visit_record, caller};
    hw_statement every = {SELECT_ALL, .read = visit_record, caller};
    if (*all || revision != seen)
        HW_TRY(driver->run(ctx, store->watcher, *all ? &every : &since, &changed));
    store->watched_revision = revision;
    return HW_OK;
}

hw_status hw_store_watch(hw_context *ctx, hw_store *store, bool *all, hw_record_visitor visit,
                         void *state) {
    assert(hw_store_is_shared(store));
    if (!store->watcher) {
        HW_TRY(hw_store_connect(ctx, store, &store->watcher));
        *all = true;
    }
    hw_status status = watch(ctx, store, all, &(visitor){visit, state});
    if (status != HW_OK) {
        store->driver->disconnect(store->watcher);
        store->watcher = NULL;
    }
    return status;
}

static void begin_write(hw_session *session, hw_context *ctx, hw_store *store, const char *name) {
    hw_session_begin(session, ctx, store, HW_SESSION_WRITE | HW_SESSION_BULK);
    if (store->driver->lock_name)
        hw_session_run(session,
                       (hw_statement){store->driver->lock_name, HW_VALUES(HW_STRING(name))});
}

hw_status hw_store_begin(hw_session *session, hw_context *ctx, hw_store *store, const char *name,
                         bool to_write, hw_record *record) {
    *record = (hw_record){0};
    snprintf(record->description.name, sizeof record->description.name, "%s", name);
    if (to_write && hw_store_is_shared(store)) /* a file's other writers are all in this daemon */
        begin_write(session, ctx, store, name);
    else
        hw_session_begin(session, ctx, store, HW_SESSION_READ | HW_SESSION_BULK);
    hw_format_require(session);
    hw_session_run(session,
                   (hw_statement){"SELECT " COLUMNS " FROM headwater_graphs WHERE name = $1",
                                  HW_VALUES(HW_STRING(name)), read_record, record});
    return session->status;
}

static void swap_row(hw_session *session, const hw_record *before, const hw_record *after) {
    const hw_description *description = &after->description;
    const hw_graph_summary *graph = &description->graph;
    char packed[sizeof(hw_warnings)];
    hw_text warnings = pack_warnings(&description->warnings, packed);
    hw_statement swap = {
        "INSERT INTO headwater_graphs (" COLUMNS ")"
        " VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, 0, 0, 0, 0, 0, 0, 0, 0)"
        " ON CONFLICT (name) DO UPDATE SET version = $3, updated_at = $4, nodes = $5, edges = $6,"
        " bytes = $7, cascades = $8, direction = $9, weighting = $10, constant = $11,"
        " warnings = $12 WHERE headwater_graphs.revision = $2",
        HW_VALUES(HW_STRING(description->name), HW_INTEGER(before->revision),
                  HW_INTEGER(description->version), HW_INTEGER(description->updated_at),
                  HW_INTEGER(graph->nodes), HW_INTEGER(graph->edges), HW_INTEGER(graph->bytes),
                  HW_INTEGER(description->cascades),
                  HW_STRING(hw_direction_names[graph->direction]),
                  HW_STRING(hw_weighting_names[graph->weighting]), HW_REAL(graph->constant),
                  HW_BYTES(warnings))};
    if (hw_session_run(session, swap) && !session->changed)
        session->status = hw_fail(session->ctx, HW_ERR_CONFLICT, HW_STORE_OVERTAKEN,
                                  "Another replica changed the graph first. Try again.");
}

static void finish_row(hw_session *session, hw_record *record) {
    hw_format_lock(session);
    hw_session_run(session,
                   (hw_statement){.sql = "UPDATE headwater_store SET revision = revision + 1"});
    record->revision =
        (uint64_t)hw_session_integer(session, "SELECT revision FROM headwater_store");
    const hw_stamp *parts = record->parts;
    hw_session_run(
        session,
        (hw_statement){"UPDATE headwater_graphs SET revision = $2, graph_version = $3,"
                       " graph_digest = $4, history_version = $5, history_digest = $6,"
                       " model_version = $7, model_digest = $8, recent_version = $9,"
                       " recent_digest = $10 WHERE name = $1",
                       HW_VALUES(HW_STRING(record->description.name), HW_INTEGER(record->revision),
                                 HW_INTEGER(parts[0].version), HW_INTEGER(parts[0].digest),
                                 HW_INTEGER(parts[1].version), HW_INTEGER(parts[1].digest),
                                 HW_INTEGER(parts[2].version), HW_INTEGER(parts[2].digest),
                                 HW_INTEGER(parts[3].version), HW_INTEGER(parts[3].digest))});
    if (session->store->driver->announce)
        hw_session_run(session, (hw_statement){.sql = session->store->driver->announce});
}

/* With the store's row held, so a case that is being saved either is deleted here or sees that its
 * graph was. */
static void drop_cases(hw_session *session, const char *name) {
    hw_session_run(session, (hw_statement){"DELETE FROM headwater_cases WHERE graph = $1",
                                           HW_VALUES(HW_STRING(name))});
    hw_session_run(session, (hw_statement){"UPDATE headwater_graphs SET deleted_version = version"
                                           " WHERE name = $1 AND graph_version = 0",
                                           HW_VALUES(HW_STRING(name))});
}

static void replace_parts(hw_session *session, const hw_record_write *write, bool delete_old) {
    const hw_stamp *before = write->before->parts, *after = write->after->parts;
    for (hw_part part = 0; part < HW_PART_COUNT; part++) {
        if (!after[part].version || memcmp(&after[part], &before[part], sizeof *after) == 0)
            continue;
        if (after[part].version == before[part].version) /* a model that was learned again */
            hw_chunks_delete(session, write->before, part);
        hw_chunks_write(session, write->after, part, write->encode, write->state);
    }
    /* Old chunks go last: SQLite must journal a page that one transaction frees and then reuses. */
    for (hw_part part = 0; delete_old && part < HW_PART_COUNT; part++)
        if (before[part].version && after[part].version != before[part].version)
            hw_chunks_delete(session, write->before, part);
}

static hw_status replace(hw_session *session, const hw_record_write *write, bool delete_old) {
    const char *name = write->before->description.name;
    hw_store_pause(session);
    swap_row(session, write->before, write->after);
    if (session->status != HW_OK) { /* it was paused, met damage, or lay idle for too long */
        hw_store_end(session);
        begin_write(session, session->ctx, session->store, name);
        swap_row(session, write->before, write->after);
    }
    if (write->also)
        write->also(session, write->also_state);
    replace_parts(session, write, delete_old);
    finish_row(session, write->after);
    if (write->drops_cases)
        drop_cases(session, name);
    if (write->job)
        hw_job_row_commit(session, write->job, write->after->description.version);
    bool committing = session->status == HW_OK;
    hw_status status = hw_session_end(session);
    if (status == HW_ERR_UNAVAILABLE && committing && hw_store_is_shared(session->store))
        return hw_fail(session->ctx, status, "store_unavailable",
                       "The store was lost while it committed this change, which may or may not "
                       "have been made. Check the graph's version before sending it again.");
    return status;
}

hw_status hw_store_write(hw_session *session, const hw_record_write *write) {
    hw_status status = replace(session, write, true);
    if (status != HW_ERR_CORRUPT)
        return status;
    /* Rows can be too damaged to delete. They are left behind, and nothing reads them again. */
    HW_TRY(replace(session, write, false));
    hw_log(HW_LOG_WARN, "The space of the damaged graph \"%s\" could not be freed.",
           write->before->description.name);
    return HW_OK;
}
