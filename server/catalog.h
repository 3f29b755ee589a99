/* The named graphs: what is resident, kept in step with the store. Any thread may call any of
 * this; only the functions marked as never waiting are fit for the event loop. */
#ifndef HW_SERVER_CATALOG_H
#define HW_SERVER_CATALOG_H

#include "headwater/erased.h"
#include "headwater/network.h"

enum {
    HW_MAX_NAME = 128
};

typedef struct hw_catalog hw_catalog;
typedef struct hw_store hw_store;
struct hw_post_edit;
struct hw_session;

typedef struct hw_description {
    char name[HW_MAX_NAME + 1];
    uint64_t version;       /* never used twice for one name, even after a delete */
    hw_graph_summary graph; /* its bytes count the history and the model too */
    uint64_t cascades;
    int64_t updated_at; /* Unix seconds */
    bool resident;
    bool damaged; /* its stored form failed a check; it can only be replaced or deleted */
    hw_warnings warnings;
} hw_description;

/* One immutable version, held by reference. */
typedef struct hw_entry {
    hw_description description;
    hw_network network;
    atomic_size_t references;
} hw_entry;

/* Both accept NULL. */
hw_entry *hw_entry_retain(hw_entry *entry);
void hw_entry_release(hw_entry *entry);

/* Opens the store at `location` (a path, a postgresql:// URL or :memory:) and reads its list of
 * graphs. From then on the catalogue evicts the least used graphs when ctx->memory runs short. */
hw_status hw_catalog_open(hw_context *ctx, const char *location, hw_catalog **catalog);
/* Loads stored graphs while they fit the budget, logging damaged ones by name, and starts the
 * threads that fit ahead and that follow other replicas' writes. */
hw_status hw_catalog_start(hw_context *ctx, hw_catalog *catalog);
/* Accepts NULL. No other call may be under way. */
void hw_catalog_close(hw_catalog *catalog);
hw_store *hw_catalog_store(hw_catalog *catalog);

/* Fails with `graph_not_found`. */
hw_status hw_catalog_missing(hw_context *ctx, const char *name);

/* A reference to the current version. Never waits: when the graph exists but is not resident it
 * gives HW_OK and NULL, as it does for a name that another replica may just have made. Fails with
 * `graph_not_found` or `graph_damaged`. */
hw_status hw_catalog_peek(hw_context *ctx, hw_catalog *catalog, const char *name, hw_entry **entry);
/* The same, loading the graph from the store if need be. */
hw_status hw_catalog_acquire(hw_context *ctx, hw_catalog *catalog, const char *name,
                             hw_entry **entry);
/* These two never wait. The list is in scratch, by name. */
hw_status hw_catalog_describe(hw_context *ctx, hw_catalog *catalog, const char *name,
                              hw_description *description);
hw_status hw_catalog_list(hw_context *ctx, hw_catalog *catalog, hw_description **list,
                          size_t *count);

/* A change to one name. Changes to a name take turns, across replicas too, so a callback may run
 * again on a newer version. If there are cascades, the model is brought up to date. */
typedef struct hw_change {
    /* Optional: refuses the change, given the current version, which is 0 if there is none. */
    hw_status (*allow)(hw_context *ctx, void *state, uint64_t version);
    /* Either a whole new graph, which keeps the name's history and may create the name... */
    hw_graph *graph;
    /* ...or an edit of an existing one. `*graph` and `*history` come holding a reference each to
     * the current ones; the edit releases and replaces those that it changes. If it changes
     * neither, nothing is stored and the version stays. */
    hw_status (*edit)(hw_context *ctx, void *state, hw_graph **graph, hw_history **history);
    /* An edit may also change the graph's posts. That comes first, and `edit` is then optional. */
    struct hw_post_edit *posts;
    /* Optional: stores more, in the change's own transaction. With it, a change is always stored.
     */
    void (*store)(struct hw_session *session, void *state);
    void *state;
    bool skip_if_same; /* leave the version alone if `graph` equals the stored one */
    bool may_create;   /* if the name is free, `edit` gets a graph with no edges and no history */
    bool dry_run;      /* describe the next version, but learn and store nothing */
    const char *job; /* optional: the id of the job that makes it, and whose cancelling stops it */
} hw_change;

/* Durable before it returns; after a failure the old version still serves. The warnings in
 * `description` are those of this change: a graph that it leaves alone brings none. */
hw_status hw_catalog_write(hw_context *ctx, hw_catalog *catalog, const char *name,
                           const hw_change *change, hw_description *description, bool *created);
/* Replaces the graph and the history, as an edit does, by ones without those accounts, and sets
 * `*found` if either had any. Either pointer may be NULL. Every write does this to what it adds. */
hw_status hw_catalog_leave_out(hw_context *ctx, const hw_erased *erased, hw_graph **graph,
                               hw_history **history, bool *found);
/* Deletes the graph, its history and its cases. Of `change` it heeds `allow` alone. */
hw_status hw_catalog_remove(hw_context *ctx, hw_catalog *catalog, const char *name,
                            const hw_change *change);
/* Serves `graph` without storing it, unless the store has that name. A write to it is stored. */
hw_status hw_catalog_offer(hw_context *ctx, hw_catalog *catalog, const char *name, hw_graph *graph);

typedef struct hw_catalog_stats {
    uint64_t graphs, resident, damaged, resident_bytes, loads, evictions;
    bool store_up;
} hw_catalog_stats;

/* Never waits. `graphs` to `resident_bytes` count only the graphs that `scope` allows. */
hw_catalog_stats hw_catalog_measure_within(hw_catalog *catalog, const char *scope);

#endif
