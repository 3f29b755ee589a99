/* What every unit test needs: a context that is checked for leaks, and small graphs. */
#ifndef HW_TESTS_SUPPORT_H
#define HW_TESTS_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "graph/csr.h"

/* A test whose `*state` is a fresh hw_context, and which fails if it leaves memory allocated. */
#define context_test(test) cmocka_unit_test_setup_teardown(test, context_setup, context_teardown)
int context_setup(void **state);
int context_teardown(void **state);

#define assert_ok(ctx, call) check_ok(ctx, call, __FILE__, __LINE__)
#define assert_fails(ctx, call, code) check_fails(ctx, call, code, __FILE__, __LINE__)
#define assert_near(value, expected, within) check_near(value, expected, within, __FILE__, __LINE__)
void check_ok(const hw_context *ctx, hw_status status, const char *file, int line);
void check_fails(const hw_context *ctx, hw_status status, const char *code, const char *file,
                 int line);
void check_near(double value, double expected, double within, const char *file, int line);

typedef struct test_edge {
    uint32_t source, target;
    double weight;
} test_edge;

/* A graph whose node n has the id "n" and the number n. */
hw_graph *make_graph(hw_context *ctx, uint32_t nodes, const test_edge *edges, size_t count,
                     hw_weighting weighting);

bool has_warning(const hw_warnings *warnings, const char *code);

/* Runs `work` with its first allocation failing, then its second, and so on until it gets through.
 * Each failed run must give HW_ERR_MEMORY, and no run may leave anything allocated. */
void fail_each_allocation(hw_context *ctx, hw_status (*work)(hw_context *ctx, void *state),
                          void *state);

#endif
