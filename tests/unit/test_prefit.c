/* The thread that fits ahead. */
#include <uv.h>

#include "catalog_support.h"

enum {
    PATIENCE_MILLISECONDS = 120 * 1000
};

static bool has_a_fit(const hw_network *network) {
    for (size_t i = 0; i < HW_NETWORK_FITS; i++)
        if (network->fits[i])
            return true;
    return false;
}

static void await_a_fit(stored *store, const char *name) {
    hw_entry *entry;
    assert_ok(store->ctx, hw_catalog_acquire(store->ctx, store->catalog, name, &entry));
    for (int waited = 0; !has_a_fit(&entry->network); waited++) {
        assert_in_range(waited, 0, PATIENCE_MILLISECONDS);
        uv_sleep(1);
    }
    hw_entry_release(entry);
}

static void a_graph_is_fitted_after_a_load_and_after_a_write(void **state) {
    stored *store = *state;
    put_path(store, "loaded", 20);
    reopen(store, NULL);
    assert_ok(store->ctx, hw_catalog_start(store->ctx, store->catalog));
    await_a_fit(store, "loaded");
    put_path(store, "written", 20);
    await_a_fit(store, "written");
}

/* The block fits only once the fit has given back its scratch and its hold on the graph. */
static void a_fit_gives_its_memory_to_a_request(void **state) {
    stored *store = *state;
    hw_context *ctx = store->ctx;
    const size_t limit = 256 << 20, slack = 64 << 10;
    ctx->memory->limit = limit;
    assert_ok(ctx, hw_catalog_start(ctx, store->catalog));
    for (unsigned delay = 0; delay < 8; delay++) {
        put_path(store, "g", 20);
        hw_context_destroy(ctx);
        uv_sleep(delay);
        void *block = hw_alloc(ctx, limit - slack, 1);
        assert_non_null(block);
        hw_free(block);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        stored_test(a_graph_is_fitted_after_a_load_and_after_a_write),
        stored_test(a_fit_gives_its_memory_to_a_request),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
