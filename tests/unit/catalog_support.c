#include "catalog_support.h"

#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "headwater/history.h"

int stored_setup(void **state) {
    void *ctx = NULL;
    if (context_setup(&ctx) != 0)
        return -1;
    stored *store = *state = test_calloc(1, sizeof *store);
    store->ctx = ctx;
    const char *parent = getenv("TMPDIR");
    snprintf(store->folder, sizeof store->folder, "%s/headwater-XXXXXX", parent ? parent : "/tmp");
    if (!mkdtemp(store->folder))
        return -1;
    snprintf(store->path, sizeof store->path, "%s/store", store->folder);
    reopen(store, NULL);
    return 0;
}

int stored_teardown(void **state) {
    stored *store = *state;
    hw_catalog_close(store->catalog);
    char journal[sizeof store->path + 16];
    snprintf(journal, sizeof journal, "%s-journal", store->path);
    unlink(journal);
    unlink(store->path);
    rmdir(store->folder);
    void *ctx = store->ctx;
    test_free(store);
    return context_teardown(&ctx);
}

void reopen(stored *store, const char *sql) {
    hw_catalog_close(store->catalog);
    store->catalog = NULL;
    if (sql) {
        sqlite3 *database;
        assert_int_equal(sqlite3_open(store->path, &database), SQLITE_OK);
        assert_int_equal(sqlite3_exec(database, sql, NULL, NULL, NULL), SQLITE_OK);
        assert_true(sqlite3_total_changes(database) > 0);
        sqlite3_close(database);
    }
    assert_ok(store->ctx, hw_catalog_open(store->ctx, store->path, &store->catalog));
}

hw_graph *make_path(hw_context *ctx, uint32_t edges) {
    test_edge *list = test_calloc(edges + 1, sizeof *list);
    for (uint32_t i = 0; i < edges; i++)
        list[i] = (test_edge){i, i + 1, 0.5};
    hw_graph *graph = make_graph(ctx, edges + 1, list, edges, HW_WEIGHTS_PROBABILITY);
    test_free(list);
    return graph;
}

hw_description put_path(stored *store, const char *name, uint32_t edges) {
    hw_context *ctx = store->ctx;
    hw_change change = {.graph = make_path(ctx, edges)};
    hw_description description;
    bool created;
    assert_ok(ctx, hw_catalog_write(ctx, store->catalog, name, &change, &description, &created));
    hw_graph_release(change.graph);
    return description;
}

hw_status add_cascades(hw_context *ctx, void *state, hw_graph **graph, hw_history **history) {
    (void)graph;
    hw_text text = hw_text_of(state);
    hw_warnings warnings = {0};
    hw_history *added, *merged;
    HW_TRY(hw_history_read(ctx, hw_source_of(&text), &(hw_read_options){0}, &added, &warnings));
    hw_status status = hw_history_merge(ctx, *history, added, &merged, &warnings);
    hw_history_release(added);
    HW_TRY(status);
    hw_history_release(*history);
    *history = merged;
    return HW_OK;
}

void assert_served(stored *store, const char *name, uint64_t version, uint64_t edges,
                   uint64_t cascades) {
    hw_entry *entry;
    assert_ok(store->ctx, hw_catalog_acquire(store->ctx, store->catalog, name, &entry));
    assert_int_equal(entry->description.version, version);
    assert_int_equal(entry->description.graph.edges, edges);
    assert_int_equal(entry->network.graph->edge_count, edges);
    assert_int_equal(entry->description.cascades, cascades);
    assert_int_equal(hw_history_count(entry->network.history), cascades);
    assert_int_equal(entry->network.model != NULL, cascades > 0);
    hw_entry_release(entry);
}
