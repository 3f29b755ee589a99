/* A new store takes every step, so there is one definition of the tables. To change them, add a
 * step and raise HW_STORE_FORMAT; never edit a step that has been released. headwater_store.format
 * must stay where it is, for older releases to refuse. */
#include "store/migrations.h"

#include <assert.h>
#include <inttypes.h>

#include "log.h"
#include "store/search_index.h"
#include "store/upgrade_posts.h"

typedef struct step {
    const char *sql;
    const char *then[HW_DIALECT_COUNT];  /* optional */
    void (*finish)(hw_session *session); /* optional: what SQL cannot do */
} step;

/* The posts' tables of format 3. In SQLite an INTEGER key is the row's own number, which ends each
 * index unasked, and a table WITHOUT ROWID is kept in its key's order. An index by a hash has that
 * first, since SQLite is fastest when the first column settles a comparison. */
#define POST_TABLES(NUMBER, SERIAL, KEYED, THEN_NUMBER)                                            \
    "CREATE TABLE headwater_collections ("                                                         \
    " number " SERIAL " PRIMARY KEY, graph TEXT NOT NULL UNIQUE, posts BIGINT NOT NULL,"           \
    " texts BIGINT NOT NULL, next_post BIGINT NOT NULL, next_text BIGINT NOT NULL,"                \
    " next_serial BIGINT NOT NULL, by_id BIGINT NOT NULL, by_text BIGINT NOT NULL);"               \
    "CREATE TABLE headwater_imports ("                                                             \
    " collection BIGINT NOT NULL, serial BIGINT NOT NULL, id BYTEA NOT NULL, file BYTEA NOT NULL," \
    " sha256 BYTEA NOT NULL, source BIGINT NOT NULL, digest BIGINT NOT NULL,"                      \
    " first_post BIGINT NOT NULL, readings BIGINT NOT NULL, by_id BIGINT NOT NULL,"                \
    " by_text BIGINT NOT NULL, report BYTEA NOT NULL, PRIMARY KEY (collection, serial));"          \
    "CREATE INDEX headwater_imports_by_id ON headwater_imports (collection, id);"                  \
    "CREATE INDEX headwater_imports_by_source ON headwater_imports (collection, source);"          \
    "CREATE INDEX headwater_imports_by_digest ON headwater_imports (collection, digest);"          \
    "CREATE TABLE headwater_texts ("                                                               \
    " number " NUMBER " PRIMARY KEY, collection BIGINT NOT NULL, hash BIGINT NOT NULL,"            \
    " text BYTEA NOT NULL);"                                                                       \
    "CREATE INDEX headwater_texts_by_hash ON headwater_texts (hash, collection);"                  \
    "CREATE TABLE headwater_posts ("                                                               \
    " number " NUMBER " PRIMARY KEY, collection BIGINT NOT NULL, import BIGINT NOT NULL,"          \
    " key BIGINT NOT NULL, variant BIGINT NOT NULL, cluster BIGINT NOT NULL,"                      \
    " state BIGINT NOT NULL, role BIGINT NOT NULL, opens BIGINT NOT NULL, text BIGINT NOT NULL,"   \
    " account_key BIGINT NOT NULL, time DOUBLE PRECISION NOT NULL,"                                \
    " span DOUBLE PRECISION NOT NULL, kind BIGINT NOT NULL, parent BIGINT NOT NULL,"               \
    " reshares BIGINT NOT NULL, followers BIGINT NOT NULL, marks BIGINT NOT NULL,"                 \
    " account BYTEA NOT NULL, cascade BYTEA NOT NULL, id BYTEA NOT NULL, platform BYTEA NOT NULL," \
    " url BYTEA NOT NULL, links BYTEA NOT NULL, reading BYTEA NOT NULL);"                          \
    "CREATE INDEX headwater_posts_by_key ON headwater_posts (key, collection);"                    \
    "CREATE INDEX headwater_posts_by_cluster ON headwater_posts (cluster);"                        \
    "CREATE INDEX headwater_posts_by_account ON headwater_posts (account_key, collection);"        \
    "CREATE INDEX headwater_posts_by_time ON headwater_posts (collection, time" THEN_NUMBER ")"    \
    " WHERE role > 0;"                                                                             \
    "CREATE INDEX headwater_posts_by_text ON headwater_posts (text) WHERE text > 0;"               \
    "CREATE INDEX headwater_posts_by_cascade ON headwater_posts (collection, opens)"               \
    " WHERE opens <> 0;"                                                                           \
    "CREATE TABLE headwater_keys ("                                                                \
    " collection BIGINT NOT NULL, key BIGINT NOT NULL, post BIGINT NOT NULL,"                      \
    " PRIMARY KEY (collection, key, post))" KEYED ";"                                              \
    "CREATE TABLE headwater_accounts ("                                                            \
    " collection BIGINT NOT NULL, key BIGINT NOT NULL, form BIGINT NOT NULL,"                      \
    " id_key BIGINT NOT NULL, serial BIGINT NOT NULL, uses BIGINT NOT NULL, flags BIGINT NOT "     \
    "NULL,"                                                                                        \
    " platform BYTEA NOT NULL, id BYTEA NOT NULL, handle BYTEA NOT NULL, name BYTEA NOT NULL,"     \
    " PRIMARY KEY (collection, key, form))" KEYED ";"                                              \
    "CREATE INDEX headwater_accounts_by_id ON headwater_accounts (id_key, collection)"             \
    " WHERE id_key <> 0;"

/* STEPS[n] leads from format n to n + 1. */
static const step STEPS[] = {
    {"CREATE TABLE headwater_store (format BIGINT NOT NULL, revision BIGINT NOT NULL);"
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
     "CREATE INDEX headwater_jobs_by_state ON headwater_jobs (state, heard_at)",
     .then = {[HW_SQLITE] = "PRAGMA application_id = 0x48577472", /* "HWtr" */
              [HW_POSTGRES] = "ALTER TABLE headwater_chunks ALTER data SET STORAGE EXTERNAL"}},

    /* A running replica of format 1 would take a history with posts for a damaged one. With the
     * chunks' column renamed it fetches nothing, and serves what it has in memory. It can still add
     * jobs, hence their defaults. The cases' table may have outlasted a restore of format 1. */
    {"ALTER TABLE headwater_graphs ADD deleted_version BIGINT NOT NULL DEFAULT 0;"
     "ALTER TABLE headwater_chunks RENAME COLUMN version TO part_version;"
     "ALTER TABLE headwater_jobs ADD kind TEXT NOT NULL DEFAULT 'evaluation';"
     "ALTER TABLE headwater_jobs ADD created_us BIGINT NOT NULL DEFAULT 0;"
     "ALTER TABLE headwater_jobs ADD committed BIGINT NOT NULL DEFAULT 0;"
     "UPDATE headwater_jobs SET created_us = heard_at * 1000000 + place FROM ("
     " SELECT id AS job, row_number() OVER (PARTITION BY heard_at ORDER BY id) AS place"
     " FROM headwater_jobs) AS numbered WHERE id = job;"
     "CREATE INDEX headwater_jobs_by_age ON headwater_jobs (created_us);"
     "CREATE TABLE IF NOT EXISTS headwater_cases ("
     " graph TEXT NOT NULL, id TEXT NOT NULL, created_us BIGINT NOT NULL,"
     " updated_at BIGINT NOT NULL, title BYTEA NOT NULL, notes BYTEA NOT NULL,"
     " digest BIGINT NOT NULL, request BYTEA NOT NULL, answer BYTEA NOT NULL,"
     " PRIMARY KEY (graph, id), UNIQUE (graph, created_us))",
     .then = {[HW_POSTGRES] = "ALTER TABLE headwater_jobs ALTER created_us"
                              " SET DEFAULT extract(epoch FROM clock_timestamp()) * 1000000"}},

    /* These tables may have outlasted a restore of an older format. The list of erased accounts
     * still holds then, but the posts are those of the restored histories. */
    {"ALTER TABLE headwater_cases ADD evidence BYTEA NOT NULL DEFAULT '';"
     "CREATE TABLE IF NOT EXISTS headwater_erased ("
     " graph TEXT NOT NULL, salt BIGINT NOT NULL, hash BIGINT NOT NULL, version BIGINT NOT NULL,"
     " swept BIGINT NOT NULL, PRIMARY KEY (graph, hash));"
     "ALTER TABLE headwater_graphs ADD recent_version BIGINT NOT NULL DEFAULT 0;"
     "ALTER TABLE headwater_graphs ADD recent_digest BIGINT NOT NULL DEFAULT 0",
     {[HW_SQLITE] = POST_TABLES("INTEGER", "INTEGER", " WITHOUT ROWID", "") HW_INDEX_SQLITE_SCHEMA,
      [HW_POSTGRES] = "DROP TABLE IF EXISTS headwater_collections, headwater_imports,"
                      " headwater_posts, headwater_texts, headwater_keys, headwater_accounts,"
                      " headwater_index;" POST_TABLES("BIGINT", "BIGSERIAL", "", ", number")
                          HW_INDEX_POSTGRES_SCHEMA},
     hw_upgrade_posts},
};
static_assert(sizeof STEPS / sizeof *STEPS == HW_STORE_FORMAT, "one step leads to each format");

static const char SELECT_FORMAT[] = "SELECT format FROM headwater_store";

int64_t hw_format_read(hw_session *session) {
    if (!hw_session_integer(session, session->store->driver->find_schema))
        return 0;
    int64_t format = hw_session_integer(session, SELECT_FORMAT);
    if (session->status == HW_OK && format < 1)
        session->status = hw_fail(session->ctx, HW_ERR_CORRUPT, "store_damaged",
                                  "The store is damaged: it does not say what its format is. "
                                  "Restore it from a backup.");
    if (session->status == HW_OK && format > HW_STORE_FORMAT)
        session->status = hw_fail(
            session->ctx, HW_ERR_UNSUPPORTED, "store_too_new",
            "The store has format %" PRId64 ", from a newer Headwater; this one reads up to "
            "format %d. It was left untouched. Upgrade Headwater, or choose another --store.",
            format, HW_STORE_FORMAT);
    return format;
}

/* The format is raised last. An older replica's write takes that row last too, so it ends before
 * the migration does, and the two cannot deadlock. */
static void take_steps(hw_session *session, int64_t from) {
    for (const step *next = STEPS + from; next < STEPS + HW_STORE_FORMAT; next++) {
        hw_session_run(session, (hw_statement){.sql = next->sql});
        const char *own = next->then[session->store->driver->dialect];
        if (own)
            hw_session_run(session, (hw_statement){.sql = own});
        if (next->finish)
            next->finish(session);
    }
    hw_session_run(session, (hw_statement){"UPDATE headwater_store SET format = $1",
                                           HW_VALUES(HW_INTEGER(HW_STORE_FORMAT))});
}

hw_status hw_format_migrate(hw_context *ctx, hw_store *store) {
    hw_session session;
    hw_session_begin(&session, ctx, store, HW_SESSION_WRITE);
    if (store->driver->lock_schema)
        hw_session_run(&session, (hw_statement){.sql = store->driver->lock_schema});
    int64_t format = hw_format_read(&session);
    if (session.status == HW_OK && format < HW_STORE_FORMAT)
        take_steps(&session, format);
    hw_status status = hw_session_end(&session);
    if (format < 1 || format >= HW_STORE_FORMAT)
        return status;
    if (status == HW_OK)
        hw_log(HW_LOG_INFO, "The store was upgraded from format %" PRId64 " to %d.", format,
               HW_STORE_FORMAT);
    else
        hw_log(HW_LOG_ERROR, "The store could not be upgraded from format %" PRId64 " to %d.",
               format, HW_STORE_FORMAT);
    return status;
}

void hw_format_require(hw_session *session) {
    int64_t format = hw_session_integer(session, SELECT_FORMAT);
    if (session->status == HW_OK && format != HW_STORE_FORMAT)
        session->status =
            hw_fail(session->ctx, HW_ERR_UNAVAILABLE, "store_unavailable", "%s",
                    format > HW_STORE_FORMAT
                        ? "A newer Headwater has upgraded the store, so this replica serves only "
                          "what it has in memory. Use an upgraded replica."
                        : "The store has been restored from a backup of an older format. Restart "
                          "a replica to upgrade it.");
}

void hw_format_lock(hw_session *session) {
    hw_session_run(session, (hw_statement){.sql = "UPDATE headwater_store SET format = format"});
    hw_format_require(session);
}
