/* Opening and closing a store. */
#include <assert.h>
#include <string.h>

#include "store/migrations.h"

/* A store of the present format is only read, so that it opens on a full disk. */
static hw_status prepare(hw_context *ctx, hw_store *store) {
    HW_TRY(store->driver->connect(ctx, store->location, &store->idle[0]));
    store->idle_count = 1;
    hw_session session;
    hw_session_begin(&session, ctx, store, HW_SESSION_READ);
    int64_t format = hw_format_read(&session);
    HW_TRY(hw_session_end(&session));
    if (format < HW_STORE_FORMAT)
        HW_TRY(hw_format_migrate(ctx, store));
    return store->driver->after_open ? store->driver->after_open(ctx, store->idle[0]) : HW_OK;
}

static bool starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

hw_status hw_store_open(hw_context *ctx, const char *location, hw_store **store) {
    bool postgres = starts_with(location, "postgresql://") || starts_with(location, "postgres://");
    /* A mistyped URL must not become a file name, with its password in every message. */
    if (!postgres && (strstr(location, "://") || strstr(location, "password=") ||
                      (starts_with(location, "postgres") && strchr(location, '@'))))
        return hw_fail(ctx, HW_ERR_INVALID, "invalid_store",
                       "--store takes a file's path, :memory: or a postgresql:// URL.");
    size_t length = strlen(location) + 1;
    hw_store *made = hw_alloc_zero(ctx, 1, sizeof *made + length);
    if (!made)
        return HW_ERR_MEMORY;
    made->driver = postgres ? &hw_postgres_driver : &hw_sqlite_driver;
    made->location = memcpy(made + 1, location, length);
    made->lasting = strcmp(location, ":memory:") != 0;
    uv_mutex_init(&made->lock);
    uv_cond_init(&made->returned);
    hw_status status = prepare(ctx, made);
    if (status == HW_OK)
        *store = made;
    else
        hw_store_close(made);
    return status;
}

void hw_store_close(hw_store *store) {
    if (!store)
        return;
    assert(!store->lent_count);
    while (store->idle_count)
        store->driver->disconnect(store->idle[--store->idle_count]);
    if (store->watcher)
        store->driver->disconnect(store->watcher);
    uv_cond_destroy(&store->returned);
    uv_mutex_destroy(&store->lock);
    hw_free(store);
}
