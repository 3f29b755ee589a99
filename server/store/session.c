/* The pool. A file has one connection, which sessions take in turn; a shared database has several.
 * Every session opens with BEGIN, so that is where a stale connection shows, and where it is safe
 * to try again on a new one. */
#include "store/session.h"

#include <assert.h>
#include <string.h>

#include "log.h"

enum {
    MAX_BULK_CONNECTIONS = 6,
    RETRY_MILLISECONDS = 30,
    CHECK_NANOSECONDS = 50 * 1000 * 1000
};
static const double SLOW_SECONDS = 1;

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

static hw_status unavailable(hw_context *ctx) {
    return hw_fail(ctx, HW_ERR_UNAVAILABLE, "store_unavailable",
                   "The store cannot be reached; the daemon's log says why. Graphs that are in "
                   "memory are still served. Try again shortly.");
}

hw_status hw_store_connect(hw_context *ctx, hw_store *store, hw_connection **connection) {
    double began = hw_clock();
    hw_status status = store->driver->connect(ctx, store->location, connection);
    if (status != HW_OK && status != HW_ERR_UNAVAILABLE)
        return status;
    bool down = status != HW_OK;
    store->hung = down && hw_clock() - began > SLOW_SECONDS;
    if (store->down && !down)
        store->back_at = hw_clock();
    if (atomic_exchange(&store->down, down) != down)
        hw_log(down ? HW_LOG_ERROR : HW_LOG_INFO, "%s",
               down ? ctx->error.detail : "The store is reachable again.");
    return down ? unavailable(ctx) : HW_OK;
}

/* Takes a place in the pool, and an idle connection if there is one. */
static hw_status borrow(hw_session *session, unsigned access) {
    hw_store *store = session->store;
    size_t most = access & HW_SESSION_BULK ? MAX_BULK_CONNECTIONS : HW_MAX_CONNECTIONS;
    if (!hw_store_is_shared(store))
        most = 1;
    hw_status status;
    uv_mutex_lock(&store->lock);
    while ((status = store->hung ? unavailable(session->ctx) : hw_check(session->ctx)) == HW_OK &&
           store->lent_count >= most)
        (void)uv_cond_timedwait(&store->returned, &store->lock, CHECK_NANOSECONDS);
    if (status == HW_OK) {
        store->lent_count++;
        session->connection = store->idle_count ? store->idle[--store->idle_count] : NULL;
    }
    uv_mutex_unlock(&store->lock);
    return status;
}

static void give_back(hw_session *session) {
    hw_store *store = session->store;
    uv_mutex_lock(&store->lock);
    assert(store->lent_count > 0);
    store->lent_count--;
    if (session->connection)
        store->idle[store->idle_count++] = session->connection;
    uv_cond_broadcast(&store->returned);
    uv_mutex_unlock(&store->lock);
    session->connection = NULL;
}

static void disconnect(hw_session *session) {
    session->store->driver->disconnect(session->connection);
    session->connection = NULL;
}

static void log_and_hide_reason(hw_session *session) {
    if (session->status != HW_ERR_UNAVAILABLE)
        return;
    hw_log(HW_LOG_WARN, "%s", session->ctx->error.detail);
    unavailable(session->ctx);
}

static hw_statement begin_statement(const hw_driver *driver, unsigned access) {
    return (hw_statement){access & HW_SESSION_WRITE ? driver->begin_write : driver->begin_read,
                          .impatient = true};
}

/* While another program holds the file, the one connection goes back to the pool between tries, so
 * that reads go on beside a write that waits. */
static void begin_on_file(hw_session *session, unsigned access) {
    const hw_driver *driver = session->store->driver;
    hw_context *ctx = session->ctx;
    hw_statement begin = begin_statement(driver, access);
    double deadline = hw_clock() + HW_BUSY_SECONDS;
    while ((session->status = borrow(session, access)) == HW_OK) {
        session->status = driver->run(ctx, session->connection, &begin, &session->changed);
        bool busy = session->status != HW_OK && strcmp(ctx->error.code, HW_STORE_BUSY) == 0;
        if (!busy || hw_clock() > deadline)
            break;
        driver->roll_back(session->connection);
        give_back(session);
        uv_sleep(RETRY_MILLISECONDS);
    }
    log_and_hide_reason(session);
}

static void begin_on_server(hw_session *session, unsigned access) {
    hw_store *store = session->store;
    hw_context *ctx = session->ctx;
    session->status = borrow(session, access);
    if (session->status != HW_OK)
        return;
    hw_statement begin = begin_statement(store->driver, access);
    if (session->connection) {
        session->status = store->driver->run(ctx, session->connection, &begin, &session->changed);
        if (session->status != HW_ERR_UNAVAILABLE)
            return;
        disconnect(session);
    }
    session->status =
        store->hung ? unavailable(ctx) : hw_store_connect(ctx, store, &session->connection);
    if (session->status == HW_OK)
        hw_session_run(session, begin);
    else
        give_back(session);
}

void hw_session_begin(hw_session *session, hw_context *ctx, hw_store *store, unsigned access) {
    *session = (hw_session){.ctx = ctx, .store = store};
    if (hw_store_is_shared(store))
        begin_on_server(session, access);
    else
        begin_on_file(session, access);
}

bool hw_session_run(hw_session *session, hw_statement query) {
    if (session->status != HW_OK)
        return false;
    assert(session->connection && query.count <= HW_MAX_VALUES);
    hw_store *store = session->store;
    query.give_up = &store->hung;
    session->status =
        store->driver->run(session->ctx, session->connection, &query, &session->changed);
    log_and_hide_reason(session);
    return session->status == HW_OK;
}

int64_t hw_session_integer(hw_session *session, const char *sql) {
    int64_t value = 0;
    hw_session_run(session, (hw_statement){sql, .read = hw_read_integer, .state = &value});
    return value;
}

uint64_t hw_session_time_after(hw_session *session, int64_t latest_us) {
    int64_t now = hw_session_integer(session, session->store->driver->now);
    return now > latest_us ? (uint64_t)now : (uint64_t)latest_us + 1;
}

/* Once begun, a commit is seen through: the caller has to know how it went. */
static void commit(hw_session *session) {
    hw_context *ctx = session->ctx;
    const atomic_bool *cancel = ctx->cancel;
    double deadline = ctx->deadline;
    ctx->cancel = NULL;
    ctx->deadline = 0;
    hw_session_run(session, (hw_statement){.sql = "COMMIT"});
    ctx->cancel = cancel;
    ctx->deadline = deadline;
}

hw_status hw_session_end(hw_session *session) {
    if (!session->connection)
        return session->status;
    commit(session);
    if (session->status != HW_OK && !session->store->driver->roll_back(session->connection))
        disconnect(session);
    give_back(session);
    return session->status;
}

void hw_store_end(hw_session *session) {
    session->status = HW_ERR_CANCELLED;
    hw_session_end(session);
}

void hw_store_pause(hw_session *session) {
    if (!hw_store_is_shared(session->store))
        hw_store_end(session);
}
