/* Opening a store, and its tables. A later format adds a step that upgrades these tables and raises
 * HW_STORE_FORMAT; headwater_store.format must stay where it is, for older releases to refuse. */
#include <inttypes.h>
#include <string.h>

#include "store/session.h"

static const char SCHEMA[] =
    "CREATE TABLE headwater_store (format BIGINT NOT NULL, revision BIGINT NOT NULL);"
    "INSERT INTO headwater_store VALUES (1, 0);"
    "CREATE TABLE headwater_graphs ("
    " name TEXT NOT NULL PRIMARY KEY, revision BIGINT NOT NULL, version BIGINT NOT NULL,"
    " updated_at BIGINT NOT NULL, nodes BIGINT NOT NULL, edges BIGINT NOT NULL,"
    " bytes BIGINT NOT NULL, cascades BIGINT NOT NULL, direction TEXT NOT NULL,"
    " weighting TEXT NOT NULL, constant DOUBLE PRECISION NOT NULL, warnings BYTEA NOT NULL,"
    " graph_version BIGINT NOT NULL, graph_digest BIGINT NOT NULL,"
    " history_version BIGINT NOT NULL, history_digest BIGINT NOT NULL,"
    " model_version BIGINT NOT NULL, model_digest BIGINT NOT NULL);"
    "CREATE INDEX headwater_graphs_by_revision ON headwater_graphs (revision);"
    "CREATE TABLE headwater_chunks ("
    " name TEXT NOT NULL, part BIGINT NOT NULL, version BIGINT NOT NULL, number BIGINT NOT NULL,"
    " data BYTEA NOT NULL, PRIMARY KEY (name, part, version, number));"
    "CREATE TABLE headwater_jobs ("
    " id TEXT NOT NULL PRIMARY KEY, graph TEXT NOT NULL, version BIGINT NOT NULL,"
    " state TEXT NOT NULL, progress DOUBLE PRECISION NOT NULL, heard_at BIGINT NOT NULL,"
    " outcome BYTEA NOT NULL);"
    "CREATE INDEX headwater_jobs_by_state ON headwater_jobs (state, heard_at);";

/* 0 while there are no tables. */
static int64_t read_format(hw_session *session) {
    if (!hw_session_integer(session, session->store->driver->find_schema))
        return 0;
    int64_t format = hw_session_integer(session, "SELECT format FROM headwater_store");
    if (session->status == HW_OK && format > HW_STORE_FORMAT)
        session->status = hw_fail(
            session->ctx, HW_ERR_UNSUPPORTED, "store_too_new",
            "The store has format %" PRId64 ", from a newer Headwater; this one reads up to "
            "format %d. It was left untouched. Upgrade Headwater, or choose another --store.",
            format, HW_STORE_FORMAT);
    return format;
}

static hw_status create_tables(hw_context *ctx, hw_store *store) {
    hw_session session;
    hw_session_begin(&session, ctx, store, HW_SESSION_WRITE);
    if (store->driver->lock_schema)
        hw_session_run(&session, (hw_statement){.sql = store->driver->lock_schema});
    if (!read_format(&session)) {
        hw_session_run(&session, (hw_statement){.sql = SCHEMA});
        hw_session_run(&session, (hw_statement){.sql = store->driver->finish_schema});
    }
    return hw_session_end(&session);
}

/* An existing store is only read, so that it opens on a full disk. */
static hw_status prepare(hw_context *ctx, hw_store *store) {
    HW_TRY(store->driver->connect(ctx, store->location, &store->idle[0]));
    store->idle_count = 1;
    hw_session session;
    hw_session_begin(&session, ctx, store, HW_SESSION_READ);
    int64_t format = read_format(&session);
    HW_TRY(hw_session_end(&session));
    if (!format)
        HW_TRY(create_tables(ctx, store));
    return store->driver->adopt ? store->driver->adopt(ctx, store->idle[0]) : HW_OK;
}

static bool starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

hw_status hw_store_open(hw_context *ctx, const char *location, hw_store **store) {
    bool postgres = starts_with(location, "postgresql://") || starts_with(location, "postgres://");
    /* A mistyped URL must not become a file name, with its password in every message. */
    if (!postgres && (strstr(location, "://") || strstr(location, "password=") ||
                      (starts_with(location, "postgres") && strchr(location, '@'))))
        return hw_fail(ctx, HW_ERR_INVALID, "invalid_store",
                       "--store takes a file's path, :memory: or a postgresql:// URL.");
    size_t length = strlen(location) + 1;
    hw_store *made = hw_alloc_zero(ctx, 1, sizeof *made + length);
    if (!made)
        return HW_ERR_MEMORY;
    made->driver = postgres ? &hw_postgres_driver : &hw_sqlite_driver;
    made->location = memcpy(made + 1, location, length);
    made->lasting = strcmp(location, ":memory:") != 0;
    uv_mutex_init(&made->lock);
    uv_cond_init(&made->returned);
    hw_status status = prepare(ctx, made);
    if (status == HW_OK)
        *store = made;
    else
        hw_store_close(made);
    return status;
}

void hw_store_close(hw_store *store) {
    if (!store)
        return;
    while (store->idle_count)
        store->driver->disconnect(store->idle[--store->idle_count]);
    if (store->watcher)
        store->driver->disconnect(store->watcher);
    uv_cond_destroy(&store->returned);
    uv_mutex_destroy(&store->lock);
    hw_free(store);
}

bool hw_store_is_shared(const hw_store *store) {
    return store->driver->listen != NULL;
}

bool hw_store_is_lasting(const hw_store *store) {
    return store->lasting;
}

bool hw_store_is_up(const hw_store *store) {
    return !store->down;
}

hw_status hw_store_full(hw_context *ctx) {
    return hw_fail(ctx, HW_ERR_FULL, "store_full",
                   "The store's disk is full, so nothing was changed. Delete a graph or have the "
                   "operator free some space, then try again.");
}
