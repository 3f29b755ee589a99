/* A transaction on a pooled connection, for the files of this folder. Failures stick: after one,
 * queries do nothing, and hw_session_end, which must always be called, gives the status. */
#ifndef HW_SERVER_STORE_SESSION_H
#define HW_SERVER_STORE_SESSION_H

#include <uv.h>

#include "store/columns.h"

enum {
    HW_MAX_CONNECTIONS = 10
};

struct hw_store {
    const hw_driver *driver;
    char *location; /* may hold a password */
    bool lasting;
    atomic_bool down;
    atomic_bool hung;       /* down, and finding that out takes seconds */
    _Atomic double back_at; /* when it last stopped being down, by hw_clock; 0 if it never was */

    uv_mutex_t lock; /* guards the next three */
    uv_cond_t returned;
    hw_connection *idle[HW_MAX_CONNECTIONS];
    size_t idle_count, lent_count;

    hw_connection *watcher; /* the next two belong to the thread that calls hw_store_watch */
    int64_t watched_revision;
};

typedef enum hw_session_mode {
    HW_SESSION_READ = 0, /* of one consistent state */
    HW_SESSION_WRITE = 1,
    HW_SESSION_BULK = 2 /* added to either: may take long, so leaves connections for others */
} hw_session_mode;

void hw_session_begin(hw_session *session, hw_context *ctx, hw_store *store, unsigned access);
/* Whether all is still well. */
bool hw_session_run(hw_session *session, hw_statement query);
/* The first column of the query's last row, or 0. */
int64_t hw_session_integer(hw_session *session, const char *sql);
/* Unix microseconds by the database's clock, or just after `latest_us` if the clock is not. */
uint64_t hw_session_time_after(hw_session *session, int64_t latest_us);
/* Commits, or rolls back after a failure. */
hw_status hw_session_end(hw_session *session);

/* Connects, and notes whether the store is up. A driver's reason for `store_unavailable` may name
 * hosts, so this logs it and gives clients a plain message. */
hw_status hw_store_connect(hw_context *ctx, hw_store *store, hw_connection **connection);

#endif
