/* What a database must provide. The SQL above it is written once, in the dialect that SQLite and
 * PostgreSQL share; what differs is here. Values always travel as parameters. */
#ifndef HW_SERVER_STORE_DRIVER_H
#define HW_SERVER_STORE_DRIVER_H

#include "headwater/text.h"

enum {
    HW_MAX_VALUES = 32,
    HW_ARRAY_HEADER_BYTES = 20,
    HW_BUSY_SECONDS = 10 /* the longest wait for another program to let go of a file */
};

typedef struct hw_value {
    enum {
        HW_VALUE_INTEGER,
        HW_VALUE_REAL,
        HW_VALUE_TEXT,
        HW_VALUE_BYTES
    } type;
    int64_t integer;
    double real;
    hw_text text;
    /* For PostgreSQL alone: if this is not 0, the value is an array of so many of that type. `text`
     * then holds room for its header, which the driver fills in, and its elements. */
    uint32_t elements;
    char *header; /* where that room is */
} hw_value;

#define HW_INTEGER(value) ((hw_value){HW_VALUE_INTEGER, .integer = (int64_t)(value)})
/* An upper bound, which may be past what a column holds. */
#define HW_BOUND(value) HW_INTEGER((value) < INT64_MAX ? (value) : INT64_MAX)
#define HW_REAL(value) ((hw_value){HW_VALUE_REAL, .real = (value)})
#define HW_STRING(value) ((hw_value){HW_VALUE_TEXT, .text = hw_text_of(value)})
#define HW_BYTES(value) ((hw_value){HW_VALUE_BYTES, .text = (value)})
/* The `values` and `count` of a query. */
#define HW_VALUES(...)                                                                             \
    .values = (const hw_value[]){__VA_ARGS__},                                                     \
    .count = sizeof((const hw_value[]){__VA_ARGS__}) / sizeof(hw_value)

#define HW_STORE_BUSY "store_busy"

/* With neither values nor a reader, `sql` may be several statements. */
typedef struct hw_statement {
    const char *sql;
    const hw_value *values; /* $1, $2, ... */
    size_t count;
    /* Called for each row. Fields that do not fit a column's type are zero or empty. */
    hw_status (*read)(hw_context *ctx, void *state, const hw_value *columns);
    void *state;
    /* Optional. The query may take long, for as long as this stays false. Without it, a database
     * that is silent for a few seconds counts as unavailable. */
    const atomic_bool *give_up;
    /* If another program holds the file, fail after a moment with HW_STORE_BUSY. */
    bool impatient;
} hw_statement;

/* One thread uses a connection at a time. */
typedef struct hw_connection hw_connection;

typedef enum hw_dialect {
    HW_SQLITE,
    HW_POSTGRES,
    HW_DIALECT_COUNT
} hw_dialect;

typedef struct hw_driver {
    hw_dialect dialect;
    hw_status (*connect)(hw_context *ctx, const char *location, hw_connection **connection);
    void (*disconnect)(hw_connection *connection);
    /* `changed` receives the number of rows written. */
    hw_status (*run)(hw_context *ctx, hw_connection *connection, const hw_statement *query,
                     int64_t *changed);
    /* Undoes any open transaction. False if the connection is of no more use. */
    bool (*roll_back)(hw_connection *connection);
    /* Optional, once the store is known to be ours. */
    hw_status (*after_open)(hw_context *ctx, hw_connection *connection);
    /* Only for a file, and outside a transaction: leaves nothing in it of rows that were deleted.
     */
    hw_status (*sweep)(hw_context *ctx, hw_connection *connection);
    /* Only where replicas share the database: waits up to `seconds` to hear of a write. */
    hw_status (*listen)(hw_context *ctx, hw_connection *connection, double seconds);

    const char *begin_read,
        *begin_write;        /* on a file, each takes all the locks that it will need */
    const char *find_schema; /* counts the tables named headwater_store */
    const char *lock_schema; /* optional: keeps other replicas from migrating too */
    const char *lock_name;   /* optional: keeps other replicas from writing to the name $1 */
    const char *announce;    /* optional: wakes those who listen */
    const char *now;         /* gives Unix microseconds by the database's clock */
} hw_driver;

extern const hw_driver hw_sqlite_driver, hw_postgres_driver;

/* A reader that puts the first column into the int64_t at `state`. */
hw_status hw_read_integer(hw_context *ctx, void *state, const hw_value *columns);

/* The failure of either driver for want of disk space. */
hw_status hw_store_full(hw_context *ctx);

#endif
