/* Simulated cascades against closed forms. */
#include <math.h>

#include "spread/spreader.h"
#include "support.h"

enum {
    RUNS = 100000
};

/* 0 reaches 3 directly, through 1 and through 2. */
static const test_edge diamond[] = {
    {0, 1, 0.5}, {0, 2, 0.2}, {0, 3, 0.1}, {1, 3, 0.6}, {2, 3, 0.3}};

static void check_frequencies(hw_context *ctx, hw_spread_model model, const double expected[4]) {
    hw_graph *graph = make_graph(ctx, 4, diamond, 5, HW_WEIGHTS_PROBABILITY);
    hw_spreader spreader = {.graph = graph, .model = model, .rng = hw_random_create(ctx, 1, 0)};
    double seen[4] = {0};
    for (int run = 0; run < RUNS; run++) {
        assert_ok(ctx, hw_spreader_run(ctx, &spreader, 0, 0));
        for (uint32_t i = 0; i < spreader.size; i++)
            seen[spreader.shares[i].node]++;
    }
    for (int node = 0; node < 4; node++)
        assert_near(seen[node] / RUNS, expected[node], 4 * sqrt(0.25 / RUNS));
    hw_spreader_clear(&spreader);
    hw_graph_release(graph);
}

static void independent_cascade_multiplies_failures(void **state) {
    check_frequencies(*state, HW_INDEPENDENT_CASCADE,
                      (double[]){1, 0.5, 0.2, 1 - 0.9 * (1 - 0.5 * 0.6) * (1 - 0.2 * 0.3)});
}

static void linear_threshold_adds_weights(void **state) {
    check_frequencies(*state, HW_LINEAR_THRESHOLD,
                      (double[]){1, 0.5, 0.2, 0.1 + 0.5 * 0.6 + 0.2 * 0.3});
}

static void cascade_is_a_tree_of_the_graph(void **state) {
    hw_context *ctx = *state;
    hw_graph *graph;
    assert_ok(ctx, hw_graph_demo(ctx, &graph));
    for (uint64_t seed = 0; seed < 100; seed++) {
        hw_simulation simulation = {
            .model = (hw_spread_model)(seed % 2), .min_size = 15, .max_size = 100, .seed = seed};
        hw_cascade cascade;
        assert_ok(ctx, hw_simulate(ctx, graph, &simulation, &cascade));
        assert_in_range(cascade.size, 15, 100);
        bool *shared = hw_scratch_zero(ctx, graph->ids.count, sizeof *shared);
        shared[hw_ids_find(&graph->ids, cascade.active[0])] = true;
        for (uint32_t i = 1; i < cascade.size; i++) {
            uint32_t parent = hw_ids_find(&graph->ids, cascade.tree[i - 1].source);
            uint32_t node = hw_ids_find(&graph->ids, cascade.tree[i - 1].target);
            assert_int_equal(node, hw_ids_find(&graph->ids, cascade.active[i]));
            assert_true(shared[parent] && !shared[node]);
            uint32_t edge = hw_graph_find_edge(graph, parent, node);
            assert_int_not_equal(edge, HW_NO_EDGE);
            assert_near(cascade.tree[i - 1].weight, hw_graph_weight(graph, edge), 0);
            shared[node] = true;
        }
    }
    hw_graph_release(graph);
}

static void impossible_requests_are_refused(void **state) {
    hw_context *ctx = *state;
    hw_graph *graph = make_graph(ctx, 4, diamond, 5, HW_WEIGHTS_PROBABILITY);
    hw_graph *empty = make_graph(ctx, 0, NULL, 0, HW_WEIGHTS_PROBABILITY);
    hw_cascade cascade;
    assert_fails(ctx, hw_simulate(ctx, empty, &(hw_simulation){0}, &cascade), "no_cascade");
    assert_fails(ctx, hw_simulate(ctx, graph, &(hw_simulation){.min_size = 5}, &cascade),
                 "no_cascade");
    hw_simulation crossed = {.min_size = 3, .max_size = 2}, unknown = {.source = hw_text_of("@3")};
    assert_fails(ctx, hw_simulate(ctx, graph, &crossed, &cascade), "invalid_field");
    assert_fails(ctx, hw_simulate(ctx, graph, &unknown, &cascade), "unknown_nodes");

    hw_spreader spreader = {.graph = graph, .rng = hw_random_create(ctx, 1, 0)};
    assert_fails(ctx, hw_spreader_draw(ctx, &spreader, 3, 2, 0, 1000), "no_cascade");
    ctx->deadline = hw_clock() - 1;
    assert_fails(ctx, hw_spreader_draw(ctx, &spreader, 3, 2, 0, UINT64_MAX), "deadline_exceeded");
    hw_spreader_clear(&spreader);
    hw_graph_release(graph);
    hw_graph_release(empty);
}

static hw_status simulate_on_demo(hw_context *ctx, void *state) {
    (void)state;
    hw_graph *graph;
    hw_cascade cascade;
    HW_TRY(hw_graph_demo(ctx, &graph));
    hw_simulation simulation = {.model = HW_LINEAR_THRESHOLD, .min_size = 100};
    hw_status status = hw_simulate(ctx, graph, &simulation, &cascade);
    hw_graph_release(graph);
    return status;
}

static void survives_every_failed_allocation(void **state) {
    fail_each_allocation(*state, simulate_on_demo, NULL);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(independent_cascade_multiplies_failures),
        context_test(linear_threshold_adds_weights),
        context_test(cascade_is_a_tree_of_the_graph),
        context_test(impossible_requests_are_refused),
        context_test(survives_every_failed_allocation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
