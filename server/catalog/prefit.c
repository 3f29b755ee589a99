/* A fit is only ever a saving, so it gives way to everything: it evicts nothing, and is dropped
 * when memory runs short or its version is replaced. A request then makes the fit that it needs. */
#include "catalog/prefit.h"

#include "machine.h"
#include "pool.h"

enum {
    ABANDON_NANOSECONDS = 200 * 1000 * 1000 /* a cancelled fit ends in well under a millisecond */
};

static _Thread_local bool is_prefit_thread;

bool hw_prefit_is_caller(void) {
    return is_prefit_thread;
}

/* Needs the lock. The most recently used first. */
static hw_resident *take_unfitted(hw_catalog *catalog) {
    hw_slot *slot;
    TAILQ_FOREACH_REVERSE(slot, &catalog->slots, hw_slot_list, by_use) {
        if (slot->resident && !slot->resident->prefitted) {
            slot->resident->prefitted = true;
            return slot->resident;
        }
    }
    return NULL;
}

/* A reference to the next version to fit, or NULL once the catalogue is stopping. */
static hw_resident *next_to_fit(hw_catalog *catalog) {
    hw_resident *resident = NULL;
    uv_mutex_lock(&catalog->lock);
    catalog->fitting = NULL;
    catalog->fits_ended++;
    uv_cond_broadcast(&catalog->changed);
    while (!catalog->stopping && !(resident = take_unfitted(catalog)))
        uv_cond_wait(&catalog->changed, &catalog->lock);
    if (resident) {
        hw_entry_retain(&resident->entry);
        catalog->fitting = resident;
        catalog->cancel_fit = false;
    }
    uv_mutex_unlock(&catalog->lock);
    return resident;
}

void hw_prefit_run(void *state) {
    hw_catalog *catalog = state;
    is_prefit_thread = true;
    hw_context ctx;
    hw_context_init(&ctx, catalog->memory);
    hw_pool_lower_priority(&ctx);
    ctx.cancel = &catalog->cancel_fit;
    for (hw_resident *resident; (resident = next_to_fit(catalog));) {
        (void)hw_network_prepare(&ctx, &resident->entry.network);
        hw_context_destroy(&ctx);
        hw_resident_release(resident);
        hw_machine_return_memory();
    }
}

bool hw_prefit_abandon(hw_catalog *catalog) {
    static _Thread_local uint64_t ended_when_last_asked;
    uv_mutex_lock(&catalog->lock);
    uint64_t ended_before = catalog->fits_ended;
    catalog->cancel_fit = true;
    for (int timed_out = 0; catalog->fitting && catalog->fits_ended == ended_before && !timed_out;)
        timed_out = uv_cond_timedwait(&catalog->changed, &catalog->lock, ABANDON_NANOSECONDS);
    bool ended = catalog->fits_ended != ended_when_last_asked;
    ended_when_last_asked = catalog->fits_ended;
    uv_mutex_unlock(&catalog->lock);
    return ended;
}
