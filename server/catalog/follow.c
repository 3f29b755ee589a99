/* One thread hears of other replicas' writes and another loads them, so a large graph never delays
 * a small one's update. Graphs are loaded ahead of need while there is room, because that is
 * what lets detection go on when the database is down. */
#include "catalog/follow.h"

#include <string.h>

#include "catalog/prefit.h"
#include "catalog/transaction.h"
#include "log.h"

enum {
    RETRY_MILLISECONDS = 200
};
static const double PRELOAD_SHARE = 0.9; /* of the budget */

typedef struct poll_round {
    hw_catalog *catalog;
    uint64_t asked_at;
} poll_round;

static void enqueue(hw_catalog *catalog, hw_slot *slot) {
    uv_mutex_lock(&catalog->lock);
    if (!slot->queued && hw_slot_exists(slot) && !hw_slot_is_current(slot) && !slot->damaged) {
        slot->queued = true;
        slot->holders++;
        TAILQ_INSERT_TAIL(&catalog->queue, slot, in_queue);
        uv_cond_broadcast(&catalog->changed);
    }
    uv_mutex_unlock(&catalog->lock);
}

static hw_status note_record(hw_context *ctx, void *state, const hw_record *record) {
    const poll_round *round = state;
    hw_slot *slot;
    HW_TRY(hw_slot_hold(ctx, round->catalog, record->description.name, &slot));
    hw_slot_note(round->catalog, slot, record, round->asked_at, NULL);
    enqueue(round->catalog, slot);
    hw_slot_drop(round->catalog, slot);
    return HW_OK;
}

hw_status hw_catalog_read_records(hw_context *ctx, hw_catalog *catalog) {
    return hw_store_list(ctx, catalog->store, note_record,
                         &(poll_round){catalog, ++catalog->clock});
}

/* Frees the slots of graphs that were deleted before this round. After a round that named `all`
 * graphs, those that it left out are gone too. */
static void drop_deleted(const poll_round *round, bool all) {
    hw_catalog *catalog = round->catalog;
    for (bool again = true; again;) {
        hw_slot *slot;
        hw_resident *resident = NULL;
        uv_mutex_lock(&catalog->lock);
        TAILQ_FOREACH (slot, &catalog->slots, by_use)
            if (slot->noted_at < round->asked_at && !slot->offered &&
                (hw_slot_exists(slot) ? all : !slot->holders))
                break;
        again = slot != NULL;
        bool unused = slot && !slot->holders;
        if (slot) {
            resident = slot->resident;
            slot->resident = NULL;
            slot->record = (hw_record){0};
            slot->damaged = false;
        }
        if (unused)
            hw_slot_unlink(catalog, slot);
        uv_mutex_unlock(&catalog->lock);
        hw_resident_release(resident);
        if (unused)
            hw_free(slot);
    }
}

static void begin_thread(hw_context *ctx, hw_catalog *catalog) {
    hw_context_init(ctx, catalog->memory);
    ctx->cancel = &catalog->stopping;
}

static void watch(void *state) {
    hw_catalog *catalog = state;
    hw_context ctx;
    begin_thread(&ctx, catalog);
    /* A round that finds the store's past changed is done twice. What it read of a slot is set
     * aside if the slot changed during the round, and that change may have come from the old past.
     */
    for (bool repeat = false; !catalog->stopping;) {
        poll_round round = {catalog, ++catalog->clock};
        bool all = repeat;
        if (hw_store_watch(&ctx, catalog->store, &all, note_record, &round) == HW_OK) {
            drop_deleted(&round, all);
            repeat = all && !repeat;
        } else {
            repeat = false;
            uv_sleep(RETRY_MILLISECONDS);
        }
    }
    hw_context_destroy(&ctx);
}

/* The next queued slot, now held by the caller, and whether to load it. A graph that is resident
 * in an older version is in use, so others may be evicted for it. */
static hw_slot *dequeue(hw_catalog *catalog, bool wait, bool *wanted) {
    uv_mutex_lock(&catalog->lock);
    while (wait && TAILQ_EMPTY(&catalog->queue) && !catalog->stopping)
        uv_cond_wait(&catalog->changed, &catalog->lock);
    hw_slot *slot = catalog->stopping ? NULL : TAILQ_FIRST(&catalog->queue);
    if (slot) {
        TAILQ_REMOVE(&catalog->queue, slot, in_queue);
        slot->queued = false;
        const hw_memory *memory = catalog->memory;
        double needed = (double)memory->used + (double)slot->record.description.graph.bytes;
        *wanted = hw_slot_exists(slot) && (slot->resident || !memory->limit ||
                                           needed <= PRELOAD_SHARE * (double)memory->limit);
    }
    uv_mutex_unlock(&catalog->lock);
    return slot;
}

/* A graph that fails to load is left for a request to try, and to report. */
static hw_status load_queued(hw_context *ctx, hw_catalog *catalog, bool wait) {
    bool wanted;
    for (hw_slot *slot; (slot = dequeue(catalog, wait, &wanted));) {
        hw_entry *entry = NULL;
        hw_status status = wanted ? hw_slot_load(ctx, catalog, slot, &entry) : HW_OK;
        if (status == HW_ERR_MEMORY ||
            (status == HW_ERR_CORRUPT && strcmp(ctx->error.code, "graph_damaged") != 0))
            hw_log(HW_LOG_WARN, "The graph \"%s\" was not loaded. %s", slot->name,
                   ctx->error.detail);
        hw_entry_release(entry);
        hw_slot_drop(catalog, slot);
        hw_context_destroy(ctx);
        HW_TRY(hw_check(ctx));
    }
    return HW_OK;
}

static void preload(void *state) {
    hw_context ctx;
    begin_thread(&ctx, state);
    load_queued(&ctx, state, true);
}

hw_status hw_catalog_start(hw_context *ctx, hw_catalog *catalog) {
    hw_context own;
    begin_thread(&own, catalog);
    own.cancel = ctx->cancel;
    if (load_queued(&own, catalog, false) != HW_OK)
        return hw_check(ctx);
    const uv_thread_cb mains[] = {hw_prefit_run, watch, preload};
    size_t count = hw_store_is_shared(catalog->store) ? 3 : 1;
    for (size_t i = 0; i < count; i++) {
        if (uv_thread_create(&catalog->threads[i], mains[i], catalog) != 0)
            return hw_fail(ctx, HW_ERR_INTERNAL, "internal",
                           "A thread could not be started. Raise the limit on processes.");
        catalog->thread_count++;
    }
    return HW_OK;
}

void hw_catalog_stop(hw_catalog *catalog) {
    uv_mutex_lock(&catalog->lock);
    catalog->stopping = true;
    catalog->cancel_fit = true;
    uv_cond_broadcast(&catalog->changed);
    uv_mutex_unlock(&catalog->lock);
    while (catalog->thread_count)
        uv_thread_join(&catalog->threads[--catalog->thread_count]);
}
