#include "catalog_support.h"

static char CASCADE[] = "{\"cascades\": [{\"id\": \"x\", \"active\": [\"0\", \"1\", \"2\"]}]}";

static hw_status change_graph(stored *store, const char *name, hw_change change) {
    hw_description description;
    bool created;
    return hw_catalog_write(store->ctx, store->catalog, name, &change, &description, &created);
}

static void add_cascade(stored *store, const char *name) {
    assert_ok(store->ctx,
              change_graph(store, name, (hw_change){.edit = add_cascades, .state = CASCADE}));
}

static void remove_graph(stored *store, const char *name) {
    assert_ok(store->ctx, hw_catalog_remove(store->ctx, store->catalog, name, &(hw_change){0}));
}

static void assert_refused(stored *store, const char *name, const char *code) {
    hw_entry *entry;
    assert_fails(store->ctx, hw_catalog_acquire(store->ctx, store->catalog, name, &entry), code);
}

static void versions_go_on_through_deletes_and_restarts(void **state) {
    stored *store = *state;
    put_path(store, "g", 3);
    hw_entry *held;
    assert_ok(store->ctx, hw_catalog_peek(store->ctx, store->catalog, "g", &held));
    put_path(store, "g", 100000);
    assert_int_equal(held->network.graph->edge_count, 3);
    hw_entry_release(held);
    reopen(store, NULL);
    assert_served(store, "g", 2, 100000, 0);
    remove_graph(store, "g");
    reopen(store, NULL);
    assert_refused(store, "g", "graph_not_found");
    assert_int_equal(put_path(store, "g", 0).version, 3);
}

static void a_history_outlives_its_graph_but_not_a_delete(void **state) {
    stored *store = *state;
    put_path(store, "g", 3);
    add_cascade(store, "g");
    reopen(store, NULL);
    put_path(store, "g", 5);
    reopen(store, NULL);
    assert_served(store, "g", 3, 5, 1);
    remove_graph(store, "g");
    put_path(store, "g", 4);
    assert_served(store, "g", 4, 4, 0);
}

static void an_edit_may_create_a_graph_with_no_edges(void **state) {
    stored *store = *state;
    hw_change change = {
        .edit = add_cascades, .state = CASCADE, .may_create = true, .dry_run = true};
    hw_description description;
    bool created;
    assert_ok(store->ctx,
              hw_catalog_write(store->ctx, store->catalog, "g", &change, &description, &created));
    assert_int_equal(description.cascades, 1);
    assert_refused(store, "g", "graph_not_found");
    change.dry_run = false;
    assert_ok(store->ctx,
              hw_catalog_write(store->ctx, store->catalog, "g", &change, &description, &created));
    assert_true(created);
    reopen(store, NULL);
    assert_served(store, "g", 1, 0, 1);
    put_path(store, "g", 3);
    assert_served(store, "g", 2, 3, 1);
}

static hw_status only_version_7(hw_context *ctx, void *state, uint64_t version) {
    (void)state;
    return version == 7 ? HW_OK : hw_fail(ctx, HW_ERR_PRECONDITION, "refused", "No.");
}

static void refused_and_repeated_writes_change_nothing(void **state) {
    stored *store = *state;
    hw_context *ctx = store->ctx;
    put_path(store, "g", 3);
    reopen(store, NULL);
    hw_graph *same = make_path(ctx, 3);
    assert_fails(ctx, change_graph(store, "g", (hw_change){only_version_7, .graph = same}),
                 "refused");
    assert_fails(ctx,
                 hw_catalog_remove(ctx, store->catalog, "g", &(hw_change){.allow = only_version_7}),
                 "refused");
    assert_fails(ctx, change_graph(store, "h", (hw_change){.edit = add_cascades}),
                 "graph_not_found");
    assert_ok(ctx, change_graph(store, "g", (hw_change){.graph = same, .skip_if_same = true}));
    assert_served(store, "g", 1, 3, 0);

    reopen(store, "DELETE FROM headwater_chunks");
    assert_ok(ctx, change_graph(store, "g", (hw_change){.graph = same, .skip_if_same = true}));
    reopen(store, NULL);
    assert_served(store, "g", 2, 3, 0);
    hw_graph_release(same);
}

static void an_offered_graph_is_stored_only_once_changed(void **state) {
    stored *store = *state;
    hw_graph *graph = make_path(store->ctx, 3);
    put_path(store, "taken", 9);
    const char *const names[] = {"taken", "left", "changed"};
    for (size_t i = 0; i < 3; i++)
        assert_ok(store->ctx, hw_catalog_offer(store->ctx, store->catalog, names[i], graph));
    hw_graph_release(graph);
    assert_served(store, "left", 1, 3, 0);
    add_cascade(store, "changed");
    reopen(store, NULL);
    assert_served(store, "taken", 1, 9, 0);
    assert_served(store, "changed", 2, 3, 1);
    assert_refused(store, "left", "graph_not_found");
}

static void damage_costs_only_the_part_that_it_hit(void **state) {
    stored *store = *state;
    const char *const names[] = {"0", "1", "2"}; /* of the part to damage */
    for (size_t i = 0; i < 3; i++) {
        put_path(store, names[i], 3);
        add_cascade(store, names[i]);
    }
    reopen(store, "UPDATE headwater_chunks SET data = substr(data, 2)"
                  " WHERE name = CAST(part AS TEXT)");
    assert_ok(store->ctx, hw_catalog_start(store->ctx, store->catalog));
    assert_int_equal(hw_catalog_measure_within(store->catalog, NULL).damaged, 2);
    assert_refused(store, "0", "graph_damaged");
    assert_refused(store, "1", "graph_damaged");
    assert_served(store, "2", 2, 3, 1);

    put_path(store, "0", 4);
    hw_description mended = put_path(store, "1", 4);
    assert_true(has_warning(&mended.warnings, "history_lost"));
    assert_int_equal(hw_catalog_measure_within(store->catalog, NULL).damaged, 0);
    reopen(store, NULL);
    assert_served(store, "0", 3, 4, 1);
    assert_served(store, "1", 3, 4, 0);
}

static bool is_resident(stored *store, const char *name) {
    hw_description description;
    assert_ok(store->ctx, hw_catalog_describe(store->ctx, store->catalog, name, &description));
    return description.resident;
}

static void the_longest_unused_idle_graph_is_evicted(void **state) {
    stored *store = *state;
    hw_context *ctx = store->ctx;
    size_t bytes = put_path(store, "held", 20000).graph.bytes;
    hw_entry *held;
    assert_ok(ctx, hw_catalog_peek(ctx, store->catalog, "held", &held));
    put_path(store, "used", 20000);
    put_path(store, "unused", 20000);
    assert_served(store, "used", 1, 20000, 0);
    ctx->memory->limit = ctx->memory->used;

    assert_null(hw_alloc(ctx, bytes, 3));
    assert_int_equal(hw_catalog_measure_within(store->catalog, NULL).evictions, 0);
    void *block = hw_alloc(ctx, bytes / 2, 1);
    assert_non_null(block);
    assert_true(is_resident(store, "held") && is_resident(store, "used"));
    assert_false(is_resident(store, "unused"));
    hw_free(block);
    hw_entry_release(held);
    assert_served(store, "unused", 1, 20000, 0);
    assert_false(is_resident(store, "held"));
}

static hw_status live_through(hw_context *ctx, hw_catalog *catalog, hw_graph *graph) {
    hw_description description, *list;
    bool created;
    size_t count;
    HW_TRY(hw_catalog_offer(ctx, catalog, "offered", graph));
    HW_TRY(hw_catalog_write(ctx, catalog, "g", &(hw_change){.edit = add_cascades, .state = CASCADE},
                            &description, &created));
    HW_TRY(
        hw_catalog_write(ctx, catalog, "g", &(hw_change){.graph = graph}, &description, &created));
    return hw_catalog_list(ctx, catalog, &list, &count);
}

typedef struct trial {
    const char *path;
    hw_graph *graph;
} trial;

static hw_status open_and_write(hw_context *ctx, void *state) {
    const trial *given = state;
    hw_catalog *catalog;
    HW_TRY(hw_catalog_open(ctx, given->path, &catalog));
    hw_status status = live_through(ctx, catalog, given->graph);
    hw_catalog_close(catalog);
    return status;
}

static void any_allocation_may_fail(void **state) {
    stored *store = *state;
    put_path(store, "g", 3);
    add_cascade(store, "g");
    hw_catalog_close(store->catalog);
    store->catalog = NULL;
    trial given = {store->path, make_path(store->ctx, 3)};
    fail_each_allocation(store->ctx, open_and_write, &given);
    hw_graph_release(given.graph);
    reopen(store, NULL);
    assert_ok(store->ctx, hw_catalog_start(store->ctx, store->catalog));
    assert_int_equal(hw_catalog_measure_within(store->catalog, NULL).resident, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        stored_test(versions_go_on_through_deletes_and_restarts),
        stored_test(a_history_outlives_its_graph_but_not_a_delete),
        stored_test(an_edit_may_create_a_graph_with_no_edges),
        stored_test(refused_and_repeated_writes_change_nothing),
        stored_test(an_offered_graph_is_stored_only_once_changed),
        stored_test(damage_costs_only_the_part_that_it_hit),
        stored_test(the_longest_unused_idle_graph_is_evicted),
        stored_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
