#include "catalog/slots.h"

#include <assert.h>
#include <stdio.h>
#include <string.h>
#include <xxhash.h>

enum {
    CHECK_NANOSECONDS = 50 * 1000 * 1000
};

hw_status hw_catalog_missing(hw_context *ctx, const char *name) {
    return hw_fail(ctx, HW_ERR_NOT_FOUND, "graph_not_found",
                   "There is no graph named \"%s\". GET /v1/graphs lists the graphs, and PUT "
                   "uploads one.",
                   name);
}

hw_status hw_catalog_damaged(hw_context *ctx, const char *name) {
    return hw_fail(ctx, HW_ERR_CORRUPT, "graph_damaged",
                   "The stored copy of the graph \"%s\" is damaged. Upload it again, delete it, or "
                   "restore the store from a backup.",
                   name);
}

hw_entry *hw_entry_retain(hw_entry *entry) {
    if (entry)
        atomic_fetch_add(&entry->references, 1);
    return entry;
}

void hw_entry_release(hw_entry *entry) {
    if (!entry || atomic_fetch_sub(&entry->references, 1) != 1)
        return;
    hw_network_clear(&entry->network);
    hw_free(entry);
}

hw_resident *hw_resident_create(hw_context *ctx) {
    hw_resident *resident = hw_alloc_zero(ctx, 1, sizeof *resident);
    if (resident)
        atomic_init(&resident->entry.references, 1);
    return resident;
}

void hw_resident_release(hw_resident *resident) {
    hw_entry_release(resident ? &resident->entry : NULL);
}

/* The model's stamp is left out. A replica may store a model that it learned again, and the others
 * keep theirs: two builds that cannot read each other's would otherwise learn for ever. */
bool hw_resident_matches(const hw_resident *resident, const hw_record *record) {
    return resident && resident->entry.description.version == record->description.version &&
           memcmp(resident->parts, record->parts, HW_PART_MODEL * sizeof *record->parts) == 0 &&
           memcmp(&resident->parts[HW_PART_RECENT], &record->parts[HW_PART_RECENT],
                  sizeof *record->parts) == 0;
}

static size_t bucket_of(const char *name) {
    return XXH3_64bits(name, strlen(name)) % HW_CATALOG_BUCKETS;
}

hw_slot *hw_slot_find(hw_catalog *catalog, const char *name) {
    hw_slot *slot = LIST_FIRST(&catalog->buckets[bucket_of(name)]);
    while (slot && strcmp(slot->name, name) != 0)
        slot = LIST_NEXT(slot, in_bucket);
    return slot;
}

bool hw_slot_exists(const hw_slot *slot) {
    return slot && (slot->offered || hw_record_exists(&slot->record));
}

bool hw_slot_is_current(const hw_slot *slot) {
    return slot->offered || hw_resident_matches(slot->resident, &slot->record);
}

void hw_slot_touch(hw_catalog *catalog, hw_slot *slot) {
    TAILQ_REMOVE(&catalog->slots, slot, by_use);
    TAILQ_INSERT_TAIL(&catalog->slots, slot, by_use);
}

void hw_slot_unlink(hw_catalog *catalog, hw_slot *slot) {
    LIST_REMOVE(slot, in_bucket);
    TAILQ_REMOVE(&catalog->slots, slot, by_use);
}

/* Holds the slot of that name. If there is none it takes `*spare`, which may be NULL. */
static hw_slot *hold(hw_catalog *catalog, const char *name, hw_slot **spare) {
    uv_mutex_lock(&catalog->lock);
    hw_slot *slot = hw_slot_find(catalog, name);
    if (!slot && *spare) {
        slot = *spare;
        *spare = NULL;
        snprintf(slot->name, sizeof slot->name, "%s", name);
        LIST_INSERT_HEAD(&catalog->buckets[bucket_of(slot->name)], slot, in_bucket);
        TAILQ_INSERT_HEAD(&catalog->slots, slot, by_use);
    }
    if (slot)
        slot->holders++;
    uv_mutex_unlock(&catalog->lock);
    return slot;
}

hw_status hw_slot_hold(hw_context *ctx, hw_catalog *catalog, const char *name, hw_slot **slot) {
    hw_slot *spare = NULL;
    while (!(*slot = hold(catalog, name, &spare)))
        if (!(spare = hw_alloc_zero(ctx, 1, sizeof *spare)))
            return HW_ERR_MEMORY;
    hw_free(spare);
    return HW_OK;
}

/* With replicas, a deleted graph's slot stays until the watcher drops it: the watcher may be about
 * to bring an older record, which only that slot can tell for what it is. */
void hw_slot_drop(hw_catalog *catalog, hw_slot *slot) {
    uv_mutex_lock(&catalog->lock);
    assert(slot->holders > 0);
    slot->holders--;
    bool unused = !slot->holders && !hw_slot_exists(slot) &&
                  !(slot->record.revision && hw_store_is_shared(catalog->store));
    if (unused)
        hw_slot_unlink(catalog, slot);
    uv_mutex_unlock(&catalog->lock);
    if (unused)
        hw_free(slot);
}

hw_status hw_slot_take_turn(hw_context *ctx, hw_catalog *catalog, hw_slot *slot, hw_entry **entry) {
    hw_status status;
    uv_mutex_lock(&catalog->lock);
    while ((status = hw_check(ctx)) == HW_OK) {
        if (entry && hw_slot_is_current(slot)) {
            *entry = hw_entry_retain(&slot->resident->entry);
            break;
        }
        if (!slot->busy) {
            slot->busy = true;
            break;
        }
        (void)uv_cond_timedwait(&catalog->changed, &catalog->lock, CHECK_NANOSECONDS);
    }
    uv_mutex_unlock(&catalog->lock);
    return status;
}

void hw_slot_end_turn(hw_catalog *catalog, hw_slot *slot) {
    uv_mutex_lock(&catalog->lock);
    assert(slot->busy);
    slot->busy = false;
    uv_cond_broadcast(&catalog->changed);
    uv_mutex_unlock(&catalog->lock);
}

/* Revisions alone cannot order the records, because restoring a backup takes them back. */
void hw_slot_note(hw_catalog *catalog, hw_slot *slot, const hw_record *record, uint64_t asked_at,
                  hw_resident *resident) {
    hw_resident *old = NULL;
    uv_mutex_lock(&catalog->lock);
    assert(!resident || slot->busy);
    if (asked_at > slot->noted_at || record->revision > slot->record.revision) {
        if (record->revision != slot->record.revision)
            slot->offered = slot->damaged = false;
        slot->record = *record;
        slot->noted_at = ++catalog->clock;
    }
    if (!hw_slot_exists(slot)) {
        old = slot->resident;
        slot->resident = NULL;
    } else if (resident) {
        old = slot->resident;
        slot->resident = resident;
        hw_entry_retain(&resident->entry);
        slot->damaged = false;
        uv_cond_broadcast(&catalog->changed);
    }
    if (old && old == catalog->fitting)
        catalog->cancel_fit = true;
    uv_mutex_unlock(&catalog->lock);
    hw_resident_release(old);
}

hw_resident *hw_slot_resident(hw_catalog *catalog, hw_slot *slot, bool *offered) {
    uv_mutex_lock(&catalog->lock);
    hw_resident *resident = slot->resident;
    if (resident)
        hw_entry_retain(&resident->entry);
    *offered = slot->offered;
    uv_mutex_unlock(&catalog->lock);
    return resident;
}
