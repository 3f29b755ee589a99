#include "store/erased.h"

#include "headwater/post_keys.h"
#include "store/search_index.h"

static hw_status read_hash(hw_context *ctx, void *state, const hw_value *columns) {
    hw_erased *erased = state;
    if (!erased->hashes)
        erased->hashes = hw_scratch(ctx, (size_t)columns[2].integer, sizeof *erased->hashes);
    if (!erased->hashes)
        return HW_ERR_MEMORY;
    erased->salt = (uint64_t)columns[0].integer;
    erased->hashes[erased->count++] = (uint64_t)columns[1].integer;
    return HW_OK;
}

const hw_erased *hw_erased_load(hw_session *session, const char *graph) {
    hw_erased found = {0};
    /* The column is signed, and the hashes are wanted in their unsigned order. */
    hw_statement select = {"SELECT salt, hash, count(*) OVER () FROM headwater_erased"
                           " WHERE graph = $1 ORDER BY hash < 0, hash",
                           HW_VALUES(HW_STRING(graph)), read_hash, &found};
    if (!hw_session_run(session, select) || !found.count)
        return NULL;
    hw_erased *erased = hw_scratch(session->ctx, 1, sizeof *erased);
    if (erased)
        *erased = found;
    else
        session->status = HW_ERR_MEMORY;
    return erased;
}

void hw_erased_store(hw_session *session, const char *graph, uint64_t salt, uint64_t hash) {
    hw_statement insert = {
        "INSERT INTO headwater_erased (graph, salt, hash, version, swept)"
        " SELECT name, $2, $3, version, 0 FROM headwater_graphs WHERE name = $1"
        " ON CONFLICT (graph, hash) DO UPDATE SET version = excluded.version, swept = 0",
        HW_VALUES(HW_STRING(graph), HW_INTEGER(salt), HW_INTEGER(hash))};
    hw_session_run(session, insert);
}

void hw_erased_drop(hw_session *session, const char *graph) {
    hw_session_run(session, (hw_statement){"DELETE FROM headwater_erased WHERE graph = $1",
                                           HW_VALUES(HW_STRING(graph))});
}

void hw_erased_mark_imports(hw_session *session, int64_t collection, hw_text account) {
    hw_statement update = {
        "UPDATE headwater_imports SET digest = 0 WHERE collection = $1 AND serial IN"
        " (SELECT import FROM headwater_posts WHERE collection = $1 AND account_key = $2)",
        HW_VALUES(HW_INTEGER(collection), HW_INTEGER(hw_account_key(account)))};
    hw_session_run(session, update);
}

typedef struct outcome {
    char job[HW_ROW_ID_LENGTH + 1];
    hw_text json;
} outcome;

static hw_status read_outcome(hw_context *ctx, void *state, const hw_value *columns) {
    outcome *found = state;
    hw_column_copy(columns[0], found->job, sizeof found->job);
    return hw_column_keep(ctx, columns[1], &found->json);
}

void hw_outcomes_edit_all(hw_session *session, const char *graph, hw_outcome_editor *edit,
                          void *state) {
    for (outcome last = {0};;) {
        hw_mark mark = hw_scratch_mark(session->ctx);
        outcome next = {0};
        hw_statement select = {"SELECT id, outcome FROM headwater_jobs"
                               " WHERE graph = $1 AND id > $2 ORDER BY id LIMIT 1",
                               HW_VALUES(HW_STRING(graph), HW_STRING(last.job)), read_outcome,
                               &next};
        if (!hw_session_run(session, select) || !next.job[0])
            return;
        bool changed = false;
        session->status = edit(session->ctx, state, &next.json, &changed);
        if (changed)
            hw_session_run(session,
                           (hw_statement){"UPDATE headwater_jobs SET outcome = $2 WHERE id = $1",
                                          HW_VALUES(HW_STRING(next.job), HW_BYTES(next.json))});
        hw_scratch_release(session->ctx, mark);
        last = next;
    }
}

/* An erasure stays marked as unswept until all this is done, so that a daemon that is killed
 * meanwhile finishes it as it starts. A file has one connection, so no erasure can come between. */
hw_status hw_store_sweep(hw_context *ctx, hw_store *store) {
    const hw_driver *driver = store->driver;
    if (!driver->sweep || !hw_store_is_lasting(store))
        return HW_OK;
    hw_session session;
    hw_session_begin(&session, ctx, store, HW_SESSION_READ);
    int64_t unswept =
        hw_session_integer(&session, "SELECT count(*) FROM headwater_erased WHERE swept = 0");
    HW_TRY(hw_session_end(&session));
    if (!unswept)
        return HW_OK;
    hw_session_begin(&session, ctx, store, HW_SESSION_WRITE);
    hw_index_purge(&session);
    if (hw_session_run(&session, (hw_statement){.sql = "COMMIT"}))
        session.status = driver->sweep(ctx, session.connection);
    hw_session_run(&session, (hw_statement){.sql = driver->begin_write});
    hw_session_run(&session,
                   (hw_statement){.sql = "UPDATE headwater_erased SET swept = 1 WHERE swept = 0"});
    return hw_session_end(&session);
}
