/* PostgreSQL through libpq, without blocking: every wait has a limit, so a database that has hung
 * costs seconds. Values travel in binary. */
#include <assert.h>
#include <endian.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>

#include "store/driver.h"
#include "store/postgres_link.h"

enum {
    BYTEA_OID = 17,
    INT8_OID = 20,
    TEXT_OID = 25,
    FLOAT8_OID = 701,
    BYTEA_ARRAY_OID = 1001,
    TEXT_ARRAY_OID = 1009,
    INT8_ARRAY_OID = 1016,
    FLOAT8_ARRAY_OID = 1022,
    CHECK_MILLISECONDS = 50,
    SILENT_SECONDS = 2,
    LONGEST_SECONDS = 300
};

/* SQLSTATE codes. */
static const char READ_ONLY_TRANSACTION[] = "25006", DISK_FULL[] = "53100",
                  DATA_CORRUPTED[] = "XX001";

struct hw_connection {
    PGconn *link;
    bool listening;
    bool takes_writes;  /* it did when it was made */
    bool refused_write; /* its server has since turned out to be read-only */
};

static hw_status unavailable(hw_context *ctx, const char *reason) {
    return hw_fail(ctx, HW_ERR_UNAVAILABLE, "store_unavailable", "PostgreSQL is unavailable: %.*s",
                   (int)strcspn(reason, "\n"), reason);
}

/* Sends what is pending, waits a moment, and takes in what has come. */
static hw_status exchange(hw_context *ctx, PGconn *link) {
    int unsent = PQflush(link);
    if (unsent < 0)
        return unavailable(ctx, PQerrorMessage(link));
    struct pollfd socket = {PQsocket(link), unsent ? POLLIN | POLLOUT : POLLIN, 0};
    if (poll(&socket, 1, CHECK_MILLISECONDS) > 0 && !PQconsumeInput(link))
        return unavailable(ctx, PQerrorMessage(link));
    return hw_check(ctx);
}

static hw_status await_result(hw_context *ctx, PGconn *link, const atomic_bool *give_up) {
    double began = hw_clock();
    while (PQisBusy(link)) {
        if (hw_clock() - began > (give_up && !*give_up ? LONGEST_SECONDS : SILENT_SECONDS))
            return unavailable(ctx, "it does not answer");
        HW_TRY(exchange(ctx, link));
    }
    return HW_OK;
}

/* Writes an array's header, and gives its type. */
static Oid head_array(hw_value array, Oid element) {
    const uint32_t header[] = {htobe32(1), 0, htobe32(element), htobe32(array.elements),
                               htobe32(1)};
    static_assert(sizeof header == HW_ARRAY_HEADER_BYTES, "dimensions, flags, type, size, start");
    memcpy(array.header, header, sizeof header);
    if (element == INT8_OID || element == FLOAT8_OID)
        return element == INT8_OID ? INT8_ARRAY_OID : FLOAT8_ARRAY_OID;
    return element == TEXT_OID ? TEXT_ARRAY_OID : BYTEA_ARRAY_OID;
}

static bool send_query(PGconn *link, const hw_statement *query) {
    if (!query->count && !query->read)
        return PQsendQuery(link, query->sql);
    static const Oid OIDS[] = {[HW_VALUE_INTEGER] = INT8_OID,
                               [HW_VALUE_REAL] = FLOAT8_OID,
                               [HW_VALUE_TEXT] = TEXT_OID,
                               [HW_VALUE_BYTES] = BYTEA_OID};
    Oid types[HW_MAX_VALUES];
    const char *data[HW_MAX_VALUES];
    int lengths[HW_MAX_VALUES], binary[HW_MAX_VALUES];
    uint64_t words[HW_MAX_VALUES];
    for (size_t i = 0; i < query->count; i++) {
        hw_value value = query->values[i];
        if (value.type == HW_VALUE_REAL)
            memcpy(&value.integer, &value.real, sizeof value.integer);
        words[i] = htobe64((uint64_t)value.integer);
        if (!value.elements && (value.type == HW_VALUE_INTEGER || value.type == HW_VALUE_REAL))
            value.text = (hw_text){(const char *)&words[i], sizeof *words};
        types[i] = value.elements ? head_array(value, OIDS[value.type]) : OIDS[value.type];
        data[i] = value.text.length ? value.text.data : "";
        lengths[i] = (int)value.text.length;
        binary[i] = 1;
    }
    return PQsendQueryParams(link, query->sql, (int)query->count, types, data, lengths, binary, 1);
}

static hw_value column_of(const PGresult *result, int row, int column) {
    hw_value value = {0};
    hw_text text = {PQgetvalue(result, row, column), (size_t)PQgetlength(result, row, column)};
    Oid type = PQftype(result, column);
    uint64_t word;
    if ((type != INT8_OID && type != FLOAT8_OID) || text.length != sizeof word)
        return HW_BYTES(text);
    memcpy(&word, text.data, sizeof word);
    word = be64toh(word);
    if (type == INT8_OID)
        value.integer = (int64_t)word;
    else
        memcpy(&value.real, &word, sizeof word);
    return value;
}

static hw_status fail(hw_context *ctx, hw_connection *connection, const PGresult *result) {
    const char *state = PQresultErrorField(result, PG_DIAG_SQLSTATE);
    if (state && strcmp(state, READ_ONLY_TRANSACTION) == 0)
        connection->refused_write = true;
    if (state && strcmp(state, DISK_FULL) == 0)
        return hw_store_full(ctx);
    if (state && strcmp(state, DATA_CORRUPTED) == 0)
        return hw_fail(ctx, HW_ERR_CORRUPT, "store_damaged",
                       "PostgreSQL reports damaged data. Restore the database from a backup.");
    return unavailable(ctx, PQresultErrorMessage(result));
}

static hw_status take_result(hw_context *ctx, hw_connection *connection, PGresult *result,
                             const hw_statement *query, int64_t *changed) {
    if (PQresultStatus(result) != PGRES_COMMAND_OK && PQresultStatus(result) != PGRES_TUPLES_OK)
        return fail(ctx, connection, result);
    *changed = strtoll(PQcmdTuples(result), NULL, 10);
    for (int row = 0; query->read && row < PQntuples(result); row++) {
        hw_value columns[HW_MAX_VALUES] = {0};
        for (int i = 0; i < PQnfields(result) && i < HW_MAX_VALUES; i++)
            columns[i] = column_of(result, row, i);
        HW_TRY(query->read(ctx, query->state, columns));
    }
    return HW_OK;
}

/* PostgreSQL reports this setting whenever it changes, from version 14. */
static bool is_read_only(const PGconn *link) {
    const char *setting = PQparameterStatus(link, "default_transaction_read_only");
    return setting && strcmp(setting, "on") == 0;
}

/* A primary that has been made read-only is left, so that the next connection finds the new one. A
 * commit that went through still counts. */
static hw_status check_still_primary(hw_context *ctx, const hw_connection *connection) {
    bool in_use = connection->listening || PQtransactionStatus(connection->link) != PQTRANS_IDLE;
    if (in_use && connection->takes_writes && is_read_only(connection->link))
        return unavailable(ctx, "it has turned read-only");
    return HW_OK;
}

static hw_status run(hw_context *ctx, hw_connection *connection, const hw_statement *query,
                     int64_t *changed) {
    PGconn *link = connection->link;
    if (!send_query(link, query))
        return unavailable(ctx, PQerrorMessage(link));
    for (hw_status status = HW_OK;;) {
        HW_TRY(await_result(ctx, link, query->give_up));
        PGresult *result = PQgetResult(link);
        if (!result)
            return status == HW_OK ? check_still_primary(ctx, connection) : status;
        if (status == HW_OK)
            status = take_result(ctx, connection, result, query, changed);
        PQclear(result);
    }
}

static hw_status run_script(hw_context *ctx, hw_connection *connection, const char *sql) {
    int64_t changed;
    return run(ctx, connection, &(hw_statement){.sql = sql}, &changed);
}

static bool roll_back(hw_connection *connection) {
    if (connection->refused_write)
        return false;
    PGTransactionStatusType state = PQtransactionStatus(connection->link);
    if (state != PQTRANS_INTRANS && state != PQTRANS_INERROR)
        return state == PQTRANS_IDLE;
    return run_script(&(hw_context){0}, connection, "ROLLBACK") == HW_OK;
}

static bool take_notices(PGconn *link) {
    bool any = false;
    for (PGnotify *notice; (notice = PQnotifies(link)); any = true)
        PQfreemem(notice);
    return any;
}

static hw_status listen_for(hw_context *ctx, hw_connection *connection, double seconds) {
    if (!connection->listening) {
        connection->listening = true;
        return run_script(ctx, connection, "LISTEN headwater");
    }
    for (double end = hw_clock() + seconds; !take_notices(connection->link) && hw_clock() < end;)
        HW_TRY(exchange(ctx, connection->link));
    return HW_OK;
}

static void disconnect(hw_connection *connection) {
    PQfinish(connection->link);
    hw_free(connection);
}

static hw_status configure(hw_context *ctx, hw_connection *connection) {
    if (PQstatus(connection->link) != CONNECTION_OK || PQsetnonblocking(connection->link, 1) != 0)
        return unavailable(ctx, PQerrorMessage(connection->link));
    connection->takes_writes = !is_read_only(connection->link);
    /* A replica that freezes must not keep its locks, and a commit must mean what it says. Every
     * query has an index, which a planner that has not yet counted a new table's rows would miss.
     */
    return run_script(ctx, connection,
                      "SET idle_in_transaction_session_timeout = '60s';"
                      "SET enable_seqscan = off; SET enable_hashjoin = off;"
                      "SET enable_mergejoin = off; SET enable_material = off; SET jit = off;"
                      "SELECT set_config('synchronous_commit', 'on', false)"
                      " WHERE current_setting('synchronous_commit') = 'off'");
}

static hw_status connect_to(hw_context *ctx, const char *location, hw_connection **connection) {
    hw_connection *made = hw_alloc_zero(ctx, 1, sizeof *made);
    if (!made)
        return HW_ERR_MEMORY;
    hw_status status = hw_postgres_link(ctx, location, &made->link);
    if (status == HW_OK)
        status = configure(ctx, made);
    if (status == HW_OK)
        *connection = made;
    else
        disconnect(made);
    return status;
}

const hw_driver hw_postgres_driver = {
    .dialect = HW_POSTGRES,
    .connect = connect_to,
    .disconnect = disconnect,
    .run = run,
    .roll_back = roll_back,
    .listen = listen_for,
    .begin_read = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY",
    .begin_write = "BEGIN ISOLATION LEVEL READ COMMITTED",
    .find_schema = "SELECT count(*) FROM pg_class"
                   " WHERE relname = 'headwater_store' AND pg_table_is_visible(oid)",
    .lock_schema = "SELECT pg_advisory_xact_lock(1213690994)", /* "HWtr" */
    .lock_name = "SELECT pg_advisory_xact_lock(1213690994, hashtext($1))",
    .announce = "NOTIFY headwater",
    .now = "SELECT CAST(extract(epoch FROM clock_timestamp()) * 1000000 AS BIGINT)",
};
