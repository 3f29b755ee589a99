/* One statement for many rows. SQLite runs it for each row, and PostgreSQL for some thousands at a
 * time, which travel as arrays. Failures stick to the session. */
#ifndef HW_SERVER_STORE_BATCH_H
#define HW_SERVER_STORE_BATCH_H

#include "store/session.h"

typedef struct hw_batch {
    /* Optional, as a statement's. Set them after hw_batch_begin. */
    hw_status (*read)(hw_context *ctx, void *state, const hw_value *columns);
    void *state;
    /* private */
    hw_session *session;
    size_t columns, rows, bytes;
    hw_buffer sql;
    hw_value kinds[HW_MAX_VALUES];
    hw_buffer arrays[HW_MAX_VALUES];
} hw_batch;

/* In `sql`, "@" stands for a table of rows with that many `columns`, as in "INSERT INTO t (a, b) @"
 * or "DELETE FROM t WHERE a IN (@)". hw_batch_end must follow, even after a failure. */
void hw_batch_begin(hw_batch *batch, hw_session *session, const char *sql, size_t columns);
/* A column has the same type in every row. The values need not outlast the call. */
void hw_batch_add(hw_batch *batch, const hw_value *row);
void hw_batch_end(hw_batch *batch);

#endif
