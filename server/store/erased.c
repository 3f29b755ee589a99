#include "store/erased.h"

#include "store/session.h"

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
