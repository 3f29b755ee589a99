/* What the catalogue's tests share: a store in a folder of its own, and graphs to put in it. */
#ifndef HW_TESTS_CATALOG_SUPPORT_H
#define HW_TESTS_CATALOG_SUPPORT_H

#include "catalog.h"
#include "support.h"

typedef struct stored {
    hw_context *ctx;
    hw_catalog *catalog;
    char folder[256], path[300];
} stored;

/* A test whose `*state` is a `stored` with an open, empty catalogue. */
#define stored_test(test) cmocka_unit_test_setup_teardown(test, stored_setup, stored_teardown)
int stored_setup(void **state);
int stored_teardown(void **state);

/* Closes the catalogue and opens it again, running `sql` on the file in between if it is given. */
void reopen(stored *store, const char *sql);

/* The path 0→1→…, with `edges` edges. */
hw_graph *make_path(hw_context *ctx, uint32_t edges);
/* Stores such a path. */
hw_description put_path(stored *store, const char *name, uint32_t edges);
/* An edit that adds the cascades in the JSON string at `state`. */
hw_status add_cascades(hw_context *ctx, void *state, hw_graph **graph, hw_history **history);
/* Asserts what the graph of that name holds, loading it if need be. */
void assert_served(stored *store, const char *name, uint64_t version, uint64_t edges,
                   uint64_t cascades);

#endif
