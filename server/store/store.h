/* Where graphs, jobs and cases last: SQLite or PostgreSQL. Any thread may call this, and all of it
 * but the three questions may wait. Failures are `store_unavailable`, `store_full` and
 * `store_damaged`. */
#ifndef HW_SERVER_STORE_STORE_H
#define HW_SERVER_STORE_STORE_H

#include "catalog.h"

enum {
    HW_ROW_ID_LENGTH = 32 /* of a job's or a case's id */
};

static inline int64_t hw_whole_seconds(uint64_t microseconds) {
    return (int64_t)(microseconds / 1000000);
}

/* A transaction. Its fields are private to this folder. */
typedef struct hw_session {
    hw_status status;
    int64_t changed; /* rows written by the last query */
    hw_context *ctx;
    hw_store *store;
    struct hw_connection *connection;
} hw_session;

/* Creates the store if it is new. A newer or foreign one is refused and left as it is. */
hw_status hw_store_open(hw_context *ctx, const char *location, hw_store **store);
/* Accepts NULL. */
void hw_store_close(hw_store *store);

/* Whether other daemons may write to it. */
bool hw_store_is_shared(const hw_store *store);
/* False for :memory:, which keeps no parts: the resident graph is the only copy. */
bool hw_store_is_lasting(const hw_store *store);
bool hw_store_is_up(const hw_store *store);

/* These numbers are stored. */
typedef enum hw_part {
    HW_PART_GRAPH = 0,
    HW_PART_HISTORY = 1,
    HW_PART_MODEL = 2,
    HW_PART_RECENT = 3, /* the history's increment */
    HW_PART_COUNT
} hw_part;

typedef struct hw_stamp {
    uint64_t version; /* of the graph, when this part was written; 0 if there is no such part */
    uint64_t digest;  /* XXH3 of its bytes */
} hw_stamp;

/* What the store knows of a name. A deleted graph leaves its version and no parts. */
typedef struct hw_record {
    uint64_t revision; /* the place of its last write among all writes; 0 if never written */
    hw_stamp parts[HW_PART_COUNT];
    hw_description description;
} hw_record;

static inline bool hw_record_exists(const hw_record *record) {
    return record->parts[HW_PART_GRAPH].version != 0;
}

typedef hw_status (*hw_record_visitor)(hw_context *ctx, void *state, const hw_record *record);
/* Visits every graph that exists. */
hw_status hw_store_list(hw_context *ctx, hw_store *store, hw_record_visitor visit, void *state);
/* For a shared store and one thread. Waits a moment for a write, then visits the records that have
 * changed since the last call, deleted ones too. `*all` asks for every record, and tells whether
 * every record was visited, as happens after each reconnection. */
hw_status hw_store_watch(hw_context *ctx, hw_store *store, bool *all, hw_record_visitor visit,
                         void *state);

/* Fills in `record`, and keeps the parts of that very version ready to fetch. With `to_write`, it
 * first waits its turn among the replicas that write to the name, and holds them off until the
 * end. hw_store_end must follow, even after a failure. */
hw_status hw_store_begin(hw_session *session, hw_context *ctx, hw_store *store, const char *name,
                         bool to_write, hw_record *record);
/* Says that nothing more will be fetched, so that others can use a file during long work. */
void hw_store_pause(hw_session *session);
void hw_store_end(hw_session *session);

/* Each turns the object that `state` points to into bytes, or bytes into it. */
typedef hw_status (*hw_part_encoder)(hw_context *ctx, const void *state, hw_part part,
                                     hw_sink sink);
typedef hw_status (*hw_part_decoder)(hw_context *ctx, void *state, hw_part part, hw_source source);

/* HW_ERR_CORRUPT if the part is damaged, which may show only after `decode` has succeeded. */
hw_status hw_store_fetch(hw_session *session, const hw_record *record, hw_part part,
                         hw_part_decoder decode, void *state);
/* The digest that a part would be stored with. */
hw_status hw_store_digest(hw_context *ctx, hw_part part, hw_part_encoder encode, const void *state,
                          uint64_t *digest);

typedef struct hw_record_write {
    const hw_record *before; /* as the session began with it */
    hw_record *after;
    hw_part_encoder encode;
    const void *state;
    /* Optional: writes what else belongs to the change, once the name's row is taken. */
    void (*also)(hw_session *session, void *state);
    void *also_state;
    bool drops_cases;
    const char
        *job; /* optional: the id of the job that writes, which must not have been cancelled */
} hw_record_write;

/* Replaces the record in one durable transaction. It encodes the parts whose stamps differ, and
 * fills in their digests and the revision. Fails with this code if the session lost its turn and
 * another replica has written since. */
#define HW_STORE_OVERTAKEN "overtaken"
hw_status hw_store_write(hw_session *session, const hw_record_write *write);

#endif
