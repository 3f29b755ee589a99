/* The catalogue's life, and eviction. */
#include "catalog/follow.h"
#include "catalog/prefit.h"
#include "log.h"

static bool is_evictable(const hw_slot *slot) {
    return slot->resident && !slot->offered && slot->resident->entry.references == 1;
}

/* The longest unused graph, provided that evicting every idle one would be enough. */
static hw_slot *choose_victim(hw_catalog *catalog, size_t shortfall) {
    hw_slot *slot, *victim = NULL;
    uint64_t idle = 0;
    TAILQ_FOREACH (slot, &catalog->slots, by_use) {
        if (!is_evictable(slot))
            continue;
        victim = victim ? victim : slot;
        idle += slot->resident->entry.description.graph.bytes + sizeof *slot->resident;
        if (idle >= shortfall)
            return victim;
    }
    return NULL;
}

/* Nothing is evicted while the store is down, since it could not be loaded again. */
static bool evict(hw_catalog *catalog, size_t shortfall) {
    if (!hw_store_is_lasting(catalog->store) || !hw_store_is_up(catalog->store))
        return false;
    uv_mutex_lock(&catalog->lock);
    hw_slot *victim = choose_victim(catalog, shortfall);
    hw_resident *resident = victim ? victim->resident : NULL;
    if (victim)
        victim->resident = NULL;
    uv_mutex_unlock(&catalog->lock);
    if (!resident)
        return false;
    catalog->evictions++;
    hw_log(HW_LOG_DEBUG, "Evicted the graph \"%s\".", resident->entry.description.name);
    hw_resident_release(resident);
    return true;
}

static bool reclaim(void *catalog, size_t shortfall) {
    return !hw_prefit_is_caller() && (hw_prefit_abandon(catalog) || evict(catalog, shortfall));
}

hw_status hw_catalog_open(hw_context *ctx, const char *location, hw_catalog **catalog) {
    hw_catalog *made = hw_alloc_zero(ctx, 1, sizeof *made);
    if (!made)
        return HW_ERR_MEMORY;
    made->memory = ctx->memory;
    uv_mutex_init(&made->lock);
    uv_cond_init(&made->changed);
    TAILQ_INIT(&made->slots);
    TAILQ_INIT(&made->queue);
    hw_status status = hw_store_open(ctx, location, &made->store);
    if (status == HW_OK)
        status = hw_catalog_read_records(ctx, made);
    if (status != HW_OK) {
        hw_catalog_close(made);
        return status;
    }
    ctx->memory->reclaim = reclaim;
    ctx->memory->reclaim_state = made;
    *catalog = made;
    return HW_OK;
}

void hw_catalog_close(hw_catalog *catalog) {
    if (!catalog)
        return;
    hw_catalog_stop(catalog);
    if (catalog->memory->reclaim_state == catalog) {
        catalog->memory->reclaim = NULL;
        catalog->memory->reclaim_state = NULL;
    }
    for (hw_slot *slot = TAILQ_FIRST(&catalog->slots), *next; slot; slot = next) {
        next = TAILQ_NEXT(slot, by_use);
        hw_resident_release(slot->resident);
        hw_free(slot);
    }
    hw_store_close(catalog->store);
    uv_cond_destroy(&catalog->changed);
    uv_mutex_destroy(&catalog->lock);
    hw_free(catalog);
}

hw_store *hw_catalog_store(hw_catalog *catalog) {
    return catalog->store;
}
