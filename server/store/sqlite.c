/* SQLite, with a rollback journal: a new page is written once, where a write-ahead log would write
 * it twice, and the store at rest is one file. A write takes the exclusive lock as it begins.
 * Otherwise, beside a reader, it would wait anew for each page that left the cache. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <xxhash.h>

#include "log.h"
#include "store/driver.h"

enum {
    APPLICATION_ID_OFFSET = 68,
    JOURNAL_BYTES = 2 << 20,
    BUSY_MILLISECONDS = HW_BUSY_SECONDS * 1000,
    IMPATIENT_MILLISECONDS = 20,
    KEPT_STATEMENTS = 128
};

/* A statement that is kept for its next use. */
typedef struct prepared {
    sqlite3_stmt *statement;
    uint64_t hash;             /* of its SQL */
    int places[HW_MAX_VALUES]; /* of $1, $2 and so on */
} prepared;

struct hw_connection {
    sqlite3 *database;
    prepared kept[KEPT_STATEMENTS];
    int file;    /* holds the lock against a second daemon; -1 for :memory: */
    bool filled; /* the disk filled up during this transaction */
};

static bool is_lack_of_room(int error) {
    return error == ENOSPC || error == EFBIG || error == EDQUOT;
}

/* When a commit fails, only the file remembers the system's reason, such as a quota. */
static int system_error(sqlite3 *database) {
    int error = 0;
    if (sqlite3_extended_errcode(database) == SQLITE_IOERR_WRITE)
        sqlite3_file_control(database, "main", SQLITE_FCNTL_LAST_ERRNO, &error);
    return error ? error : sqlite3_system_errno(database);
}

static hw_status fail(hw_context *ctx, hw_connection *connection, int result) {
    sqlite3 *database = connection->database;
    if (result == SQLITE_FULL || ((result == SQLITE_IOERR || result == SQLITE_CANTOPEN) &&
                                  is_lack_of_room(system_error(database)))) {
        connection->filled = true;
        return hw_store_full(ctx);
    }
    if (result == SQLITE_BUSY)
        return hw_fail(ctx, HW_ERR_UNAVAILABLE, HW_STORE_BUSY,
                       "Another program, such as a backup, is holding the store's file.");
    if (result == SQLITE_NOMEM)
        return hw_fail(ctx, HW_ERR_MEMORY, "out_of_memory",
                       "The store ran out of memory. Try again later.");
    if (result == SQLITE_CORRUPT || result == SQLITE_NOTADB)
        return hw_fail(ctx, HW_ERR_CORRUPT, "store_damaged",
                       "The store's file is damaged. Restore it from a backup.");
    return hw_fail(ctx, HW_ERR_UNAVAILABLE, "store_unavailable", "The store failed: %s.",
                   sqlite3_errmsg(database));
}

/* Takes the statement out of its place while it runs, since its reader may run others. */
static int prepare(hw_connection *connection, const char *sql, prepared *taken) {
    uint64_t hash = XXH3_64bits(sql, strlen(sql));
    prepared *place = &connection->kept[hash % KEPT_STATEMENTS];
    if (place->statement && place->hash == hash) {
        *taken = *place;
        place->statement = NULL;
        return SQLITE_OK;
    }
    *taken = (prepared){.hash = hash};
    int result = sqlite3_prepare_v2(connection->database, sql, -1, &taken->statement, NULL);
    for (size_t i = 0; result == SQLITE_OK && i < HW_MAX_VALUES; i++) {
        char name[24];
        snprintf(name, sizeof name, "$%zu", i + 1);
        taken->places[i] = sqlite3_bind_parameter_index(taken->statement, name);
    }
    return result;
}

static void put_back(hw_connection *connection, const prepared *taken) {
    prepared *place = &connection->kept[taken->hash % KEPT_STATEMENTS];
    sqlite3_reset(taken->statement);
    sqlite3_finalize(place->statement);
    *place = *taken;
}

static int bind_value(sqlite3_stmt *statement, int place, hw_value value) {
    const char *data = value.text.length ? value.text.data : "";
    switch (value.type) {
    case HW_VALUE_INTEGER:
        return sqlite3_bind_int64(statement, place, value.integer);
    case HW_VALUE_REAL:
        return sqlite3_bind_double(statement, place, value.real);
    case HW_VALUE_TEXT:
        return sqlite3_bind_text64(statement, place, data, value.text.length, SQLITE_STATIC,
                                   SQLITE_UTF8);
    default:
        return sqlite3_bind_blob64(statement, place, data, value.text.length, SQLITE_STATIC);
    }
}

static hw_status read_row(hw_context *ctx, sqlite3_stmt *statement, const hw_statement *query) {
    hw_value columns[HW_MAX_VALUES] = {0};
    for (int i = 0; i < sqlite3_column_count(statement) && i < HW_MAX_VALUES; i++) {
        int type = sqlite3_column_type(statement, i);
        if (type == SQLITE_INTEGER || type == SQLITE_FLOAT) {
            columns[i].integer = sqlite3_column_int64(statement, i);
            columns[i].real = sqlite3_column_double(statement, i);
        } else {
            columns[i].text.data = sqlite3_column_blob(statement, i);
            columns[i].text.length = (size_t)sqlite3_column_bytes(statement, i);
        }
    }
    return query->read(ctx, query->state, columns);
}

static hw_status run(hw_context *ctx, hw_connection *connection, const hw_statement *query,
                     int64_t *changed) {
    sqlite3 *database = connection->database;
    sqlite3_busy_timeout(database, query->impatient ? IMPATIENT_MILLISECONDS : BUSY_MILLISECONDS);
    if (!query->count && !query->read) {
        int result = sqlite3_exec(database, query->sql, NULL, NULL, NULL);
        *changed = sqlite3_changes(database);
        return result == SQLITE_OK ? HW_OK : fail(ctx, connection, result);
    }
    prepared taken;
    int result = prepare(connection, query->sql, &taken);
    sqlite3_stmt *statement = taken.statement;
    for (size_t i = 0; i < query->count && result == SQLITE_OK; i++)
        result = bind_value(statement, taken.places[i], query->values[i]);
    hw_status status = result == SQLITE_OK ? HW_OK : fail(ctx, connection, result);
    while (status == HW_OK && (result = sqlite3_step(statement)) != SQLITE_DONE)
        status =
            result == SQLITE_ROW ? read_row(ctx, statement, query) : fail(ctx, connection, result);
    *changed = sqlite3_changes(database);
    put_back(connection, &taken);
    return status;
}

static hw_status run_script(hw_context *ctx, hw_connection *connection, const char *sql) {
    int64_t changed;
    return run(ctx, connection, &(hw_statement){.sql = sql}, &changed);
}

/* After a write has filled the disk, SQLite leaves the pages that it added past the database's end
 * until the next commit, and the disk would stay full for everyone else. */
static void trim_file(hw_connection *connection) {
    hw_context ctx = {0};
    int64_t bytes = 0, changed;
    hw_statement size = {"SELECT page_count * page_size FROM pragma_page_count, pragma_page_size",
                         .read = hw_read_integer, &bytes};
    if (run_script(&ctx, connection, "BEGIN IMMEDIATE") != HW_OK)
        return;
    if (run(&ctx, connection, &size, &changed) == HW_OK && bytes > 0 &&
        lseek(connection->file, 0, SEEK_END) > bytes && ftruncate(connection->file, bytes) != 0)
        hw_log(HW_LOG_WARN, "The space of a failed write could not be given back yet.");
    run_script(&ctx, connection, "ROLLBACK");
}

static bool roll_back(hw_connection *connection) {
    if (!sqlite3_get_autocommit(connection->database))
        sqlite3_exec(connection->database, "ROLLBACK", NULL, NULL, NULL);
    if (connection->filled)
        trim_file(connection);
    connection->filled = false;
    return true;
}

static hw_status cannot_open(hw_context *ctx, const char *path) {
    char reason[128];
    return hw_fail(ctx, HW_ERR_UNAVAILABLE, "store_unavailable",
                   "The store %s cannot be opened: %s. Give --store a file in a folder that exists "
                   "and that this user may write to.",
                   path, strerror_r(errno, reason, sizeof reason));
}

/* The lock is on a byte that SQLite never locks, so a backup can read the file while we run. The
 * header is read directly, because merely opening someone else's database may change it. */
static hw_status claim_file(hw_context *ctx, const char *path, hw_connection *connection) {
    connection->file = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0640);
    if (connection->file < 0)
        return cannot_open(ctx, path);
    struct flock lock = {.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_len = 1};
    if (fcntl(connection->file, F_OFD_SETLK, &lock) != 0) {
        if (errno != EAGAIN && errno != EACCES)
            return cannot_open(ctx, path);
        return hw_fail(ctx, HW_ERR_CONFLICT, "store_in_use",
                       "The store %s is in use by another daemon. Stop that one, choose another "
                       "--store, or use PostgreSQL to run replicas.",
                       path);
    }
    char header[APPLICATION_ID_OFFSET + 4] = {0};
    ssize_t got = pread(connection->file, header, sizeof header, 0);
    if (got < 0)
        return cannot_open(ctx, path);
    if (got > 0 && (memcmp(header, "SQLite format 3", 16) != 0 ||
                    memcmp(header + APPLICATION_ID_OFFSET, "HWtr", 4) != 0))
        return hw_fail(ctx, HW_ERR_UNSUPPORTED, "invalid_store",
                       "The file %s is not a Headwater store, and was left untouched. Choose "
                       "another --store; to load a graph from a file, use --graph NAME=FILE.",
                       path);
    return HW_OK;
}

static hw_status open_database(hw_context *ctx, const char *location, hw_connection *connection) {
    char path[PATH_MAX] = ":memory:";
    if (strcmp(location, path) != 0) {
        HW_TRY(claim_file(ctx, location, connection));
        if (!realpath(location, path)) /* so that no name is taken for a file: URI */
            return cannot_open(ctx, location);
    }
    /* Counting its memory would cost SQLite a lock for each allocation. */
    sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
    int result = sqlite3_open_v2(path, &connection->database,
                                 SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, NULL);
    if (result != SQLITE_OK)
        return fail(ctx, connection, result);
    return run_script(ctx, connection,
                      "PRAGMA page_size = 4096; PRAGMA synchronous = EXTRA;"
                      "PRAGMA secure_delete = OFF; PRAGMA cell_size_check = ON;"
                      "PRAGMA trusted_schema = OFF; PRAGMA temp_store = MEMORY");
}

static void disconnect(hw_connection *connection) {
    for (size_t i = 0; i < KEPT_STATEMENTS; i++)
        sqlite3_finalize(connection->kept[i].statement);
    sqlite3_close(connection->database);
    if (connection->file >= 0)
        close(connection->file);
    hw_free(connection);
}

static hw_status connect_to(hw_context *ctx, const char *location, hw_connection **connection) {
    hw_connection *made = hw_alloc(ctx, 1, sizeof *made);
    if (!made)
        return HW_ERR_MEMORY;
    *made = (hw_connection){.file = -1};
    hw_status status = open_database(ctx, location, made);
    if (status == HW_OK)
        *connection = made;
    else
        disconnect(made);
    return status;
}

/* The journal is kept between transactions, with room set aside, so that a graph can be deleted
 * when the disk is full. A journal of zeros is an empty one. */
static hw_status after_open(hw_context *ctx, hw_connection *connection) {
    if (connection->file < 0)
        return HW_OK;
    char sql[96];
    snprintf(sql, sizeof sql, "PRAGMA journal_mode = PERSIST; PRAGMA journal_size_limit = %d",
             JOURNAL_BYTES);
    HW_TRY(run_script(ctx, connection, sql));
    const char *name = sqlite3_filename_journal(sqlite3_db_filename(connection->database, "main"));
    int journal = open(name, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0640);
    if (journal < 0)
        return is_lack_of_room(errno) ? HW_OK : cannot_open(ctx, name);
    (void)posix_fallocate(journal, 0, JOURNAL_BYTES);
    close(journal);
    return HW_OK;
}

/* VACUUM copies the live rows to a temporary file and back. That file goes beside the store, since
 * memory and /tmp may be too small. The journal that is kept holds old pages, so it is deleted. */
static hw_status sweep(hw_context *ctx, hw_connection *connection) {
    const char *path = sqlite3_db_filename(connection->database, "main");
    int folder_length = (int)(strrchr(path, '/') - path) + 1;
    char *sql = sqlite3_mprintf("PRAGMA temp_store = FILE; PRAGMA temp_store_directory = '%.*q';"
                                "PRAGMA journal_mode = DELETE; VACUUM",
                                folder_length, path);
    hw_status status = sql ? run_script(ctx, connection, sql) : fail(ctx, connection, SQLITE_NOMEM);
    sqlite3_free(sql);
    HW_TRY(run_script(ctx, connection,
                      "PRAGMA temp_store_directory = ''; PRAGMA temp_store = MEMORY"));
    HW_TRY(after_open(ctx, connection));
    return status;
}

const hw_driver hw_sqlite_driver = {
    .dialect = HW_SQLITE,
    .connect = connect_to,
    .disconnect = disconnect,
    .run = run,
    .roll_back = roll_back,
    .after_open = after_open,
    .sweep = sweep,
    .begin_read = "BEGIN; PRAGMA schema_version",
    .begin_write = "BEGIN EXCLUSIVE",
    .find_schema = "SELECT count(*) FROM sqlite_master WHERE name = 'headwater_store'",
    .now = "SELECT CAST(strftime('%s', 'now') AS INTEGER) * 1000000",
};
