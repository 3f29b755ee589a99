/* The catalogue's table, for the files of this folder. One lock guards every slot. It is held only
 * for moments: never across the store, the release of a graph, or an allocation, which may come
 * back for it to evict. Long work on a name is ordered by that slot's turn instead. */
#ifndef HW_SERVER_CATALOG_SLOTS_H
#define HW_SERVER_CATALOG_SLOTS_H

#include <sys/queue.h>
#include <uv.h>

#include "store/store.h"

enum {
    HW_CATALOG_BUCKETS = 1024
};

/* An entry, and the stored parts that it was made from. */
typedef struct hw_resident {
    hw_entry entry;
    hw_stamp parts[HW_PART_COUNT];
    bool unstored_model; /* it was learned again as the graph was loaded */
    bool prefitted;      /* its fitting ahead has begun; under the lock */
} hw_resident;

typedef struct hw_slot {
    LIST_ENTRY(hw_slot) in_bucket;
    TAILQ_ENTRY(hw_slot) by_use, in_queue;
    char name[HW_MAX_NAME + 1];
    hw_record record;      /* the latest that is known of the store */
    uint64_t noted_at;     /* when, on the catalogue's clock */
    hw_resident *resident; /* behind the record, after another replica's write */
    unsigned holders;
    bool busy;    /* someone has the turn */
    bool offered; /* the resident graph is in no store */
    bool damaged;
    bool queued;
} hw_slot;

struct hw_catalog {
    hw_store *store;
    hw_memory *memory;
    atomic_uint_fast64_t clock, loads, evictions;
    atomic_bool stopping;
    uv_thread_t threads[3];
    size_t thread_count;

    uv_mutex_t lock;
    uv_cond_t changed;
    LIST_HEAD(, hw_slot) buckets[HW_CATALOG_BUCKETS];
    TAILQ_HEAD(hw_slot_list, hw_slot) slots; /* the longest unused first */
    TAILQ_HEAD(, hw_slot) queue; /* to load ahead of need; being here counts as a hold */
    const hw_resident *fitting;  /* the version that is being fitted ahead, or NULL */
    uint64_t fits_ended;
    atomic_bool cancel_fit;
};

/* These need the lock. */
hw_slot *hw_slot_find(hw_catalog *catalog, const char *name);
bool hw_slot_exists(const hw_slot *slot);
/* Whether the resident graph is the latest version. */
bool hw_slot_is_current(const hw_slot *slot);
void hw_slot_touch(hw_catalog *catalog, hw_slot *slot);
/* Takes the slot out of the table, for the caller to free. */
void hw_slot_unlink(hw_catalog *catalog, hw_slot *slot);

/* The rest take the lock themselves. A held slot stays in the table; holding makes it if need be.
 */
hw_status hw_slot_hold(hw_context *ctx, hw_catalog *catalog, const char *name, hw_slot **slot);
void hw_slot_drop(hw_catalog *catalog, hw_slot *slot);
/* Waits for a held slot's turn. Given `entry`, it stops short of the turn as soon as the latest
 * version is resident, and gives a reference to that. */
hw_status hw_slot_take_turn(hw_context *ctx, hw_catalog *catalog, hw_slot *slot, hw_entry **entry);
void hw_slot_end_turn(hw_catalog *catalog, hw_slot *slot);

/* Takes in a record whose reading began at `asked_at`, unless a later one is known. `resident` is
 * optional, and for whoever has the turn. */
void hw_slot_note(hw_catalog *catalog, hw_slot *slot, const hw_record *record, uint64_t asked_at,
                  hw_resident *resident);
/* A reference to the resident graph, or NULL. */
hw_resident *hw_slot_resident(hw_catalog *catalog, hw_slot *slot, bool *offered);

/* An empty one with one reference, or NULL when out of memory. */
hw_resident *hw_resident_create(hw_context *ctx);
/* Accepts NULL. */
void hw_resident_release(hw_resident *resident);
bool hw_resident_matches(const hw_resident *resident, const hw_record *record);

hw_status hw_catalog_damaged(hw_context *ctx, const char *name);

#endif
