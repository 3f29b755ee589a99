/* What requests ask of the catalogue. */
#include <stdlib.h>
#include <string.h>

#include "catalog/transaction.h"
#include "scope.h"

/* Without the store, what is known here has to do, even a version that has been superseded. */
static hw_status look_up(hw_context *ctx, hw_catalog *catalog, const char *name, bool store_up,
                         hw_entry **entry) {
    *entry = NULL;
    uv_mutex_lock(&catalog->lock);
    hw_slot *slot = hw_slot_find(catalog, name);
    bool exists = hw_slot_exists(slot), damaged = exists && slot->damaged;
    if (exists && !damaged) {
        hw_slot_touch(catalog, slot);
        if (slot->resident && (hw_slot_is_current(slot) || !store_up))
            *entry = hw_entry_retain(&slot->resident->entry);
    }
    uv_mutex_unlock(&catalog->lock);
    if (!exists && !(store_up && hw_store_is_shared(catalog->store)))
        return hw_catalog_missing(ctx, name);
    return damaged ? hw_catalog_damaged(ctx, name) : HW_OK;
}

hw_status hw_catalog_peek(hw_context *ctx, hw_catalog *catalog, const char *name,
                          hw_entry **entry) {
    return look_up(ctx, catalog, name, hw_store_is_up(catalog->store), entry);
}

hw_status hw_catalog_acquire(hw_context *ctx, hw_catalog *catalog, const char *name,
                             hw_entry **entry) {
    HW_TRY(hw_catalog_peek(ctx, catalog, name, entry));
    if (*entry)
        return HW_OK;
    hw_slot *slot;
    HW_TRY(hw_slot_hold(ctx, catalog, name, &slot));
    hw_status status = hw_slot_load(ctx, catalog, slot, entry);
    hw_slot_drop(catalog, slot);
    if (status != HW_ERR_UNAVAILABLE)
        return status;
    HW_TRY(look_up(ctx, catalog, name, false, entry));
    return *entry ? HW_OK : status;
}

static const hw_description *description_of(const hw_slot *slot) {
    return slot->offered ? &slot->resident->entry.description : &slot->record.description;
}

static void describe(const hw_slot *slot, hw_description *description) {
    *description = *description_of(slot);
    description->resident = hw_slot_is_current(slot);
    description->damaged = slot->damaged;
}

hw_status hw_catalog_describe(hw_context *ctx, hw_catalog *catalog, const char *name,
                              hw_description *description) {
    uv_mutex_lock(&catalog->lock);
    const hw_slot *slot = hw_slot_find(catalog, name);
    bool exists = hw_slot_exists(slot);
    if (exists)
        describe(slot, description);
    uv_mutex_unlock(&catalog->lock);
    return exists ? HW_OK : hw_catalog_missing(ctx, name);
}

/* Gives the number of graphs, of which it describes as many as fit. */
static size_t describe_all(hw_catalog *catalog, hw_description *list, size_t capacity) {
    size_t count = 0;
    const hw_slot *slot;
    uv_mutex_lock(&catalog->lock);
    TAILQ_FOREACH (slot, &catalog->slots, by_use) {
        if (!hw_slot_exists(slot))
            continue;
        if (count < capacity)
            describe(slot, &list[count]);
        count++;
    }
    uv_mutex_unlock(&catalog->lock);
    return count;
}

static int by_name(const void *left, const void *right) {
    return strcmp(((const hw_description *)left)->name, ((const hw_description *)right)->name);
}

hw_status hw_catalog_list(hw_context *ctx, hw_catalog *catalog, hw_description **list,
                          size_t *count) {
    size_t capacity;
    *count = describe_all(catalog, NULL, 0);
    do {
        capacity = *count + *count / 16 + 1;
        if (!(*list = hw_scratch(ctx, capacity, sizeof **list)))
            return HW_ERR_MEMORY;
        *count = describe_all(catalog, *list, capacity);
    } while (*count > capacity);
    qsort(*list, *count, sizeof **list, by_name);
    return HW_OK;
}

hw_catalog_stats hw_catalog_measure_within(hw_catalog *catalog, const char *scope) {
    hw_catalog_stats stats = {.loads = catalog->loads,
                              .evictions = catalog->evictions,
                              .store_up = hw_store_is_up(catalog->store)};
    const hw_slot *slot;
    uv_mutex_lock(&catalog->lock);
    TAILQ_FOREACH (slot, &catalog->slots, by_use) {
        if (!hw_scope_allows(scope, slot->name))
            continue;
        stats.graphs += hw_slot_exists(slot);
        stats.damaged += slot->damaged;
        stats.resident += slot->resident != NULL;
        stats.resident_bytes += slot->resident ? slot->resident->entry.description.graph.bytes : 0;
    }
    uv_mutex_unlock(&catalog->lock);
    return stats;
}
