/* The paths that only large or lopsided cases take: sweeps in waves, and each way to a subgraph. */
#include "chain/chain.h"
#include "chain/solvers.h"
#include "evidence/case.h"
#include "planted.h"
#include "threads.h"

enum {
    STATES = 60001,
    DEGREE = 10
};

static void waves_find_the_planted_scores_on_any_threads(void **state) {
    hw_context *ctx = *state;
    planted plan = planted_begin(ctx, STATES, 1);
    plant_cluster(&plan, 0, STATES, DEGREE);
    hw_digraph graph = planted_finish(&plan);
    assert_true(graph.start[STATES] >= HW_LEAST_WAVE_MOVES);
    double *alone = hw_scratch(ctx, STATES, sizeof *alone);
    double *helped = hw_scratch(ctx, STATES, sizeof *helped);
    hw_solver_report report;
    assert_ok(ctx, hw_chain_solve(ctx, &graph, alone, &report));
    assert_string_equal(report.name, "gauss-seidel");
    for (uint32_t node = 0; node < STATES; node++)
        assert_near(alone[node] / plan.answer[node], 1, 1e-10);
    hw_thread_share share;
    hw_thread_share_init(&share, 3, NULL);
    ctx->threads = &share.threads;
    assert_ok(ctx, hw_chain_solve(ctx, &graph, helped, &report));
    hw_thread_share_close(&share);
    assert_memory_equal(alone, helped, STATES * sizeof *alone);
}

static void waves_decline_a_nearly_decomposable_chain(void **state) {
    hw_context *ctx = *state;
    planted plan = planted_begin(ctx, STATES, 2);
    plant_cluster(&plan, 0, STATES / 2, DEGREE);
    plant_cluster(&plan, STATES / 2, STATES - STATES / 2, DEGREE);
    plant_link(&plan, 0, STATES / 2, 1e-20);
    hw_digraph graph = planted_finish(&plan);
    double *mass = hw_scratch(ctx, STATES, sizeof *mass);
    hw_solver_report report = {0};
    assert_ok(ctx,
              hw_solve_sweeps(ctx, &graph, hw_digraph_in_weights(ctx, &graph), 400, mass, &report));
    assert_null(report.name);
}

enum {
    NODES = 3000,
    EDGES = 4 * NODES
};

/* Each edge among the members is looked up by itself. */
static void expect_induced(hw_context *ctx, const hw_graph *graph, uint32_t in_thousand) {
    static uint32_t members[NODES];
    uint32_t count = 0, edges = 0;
    for (uint32_t node = 0; node < NODES; node++)
        if (node < 3 || hw_mix(node) % 1000 < in_thousand)
            members[count++] = node;
    hw_digraph among;
    assert_ok(ctx, hw_subgraph_induce(ctx, graph, members, count, 1, &among));
    for (uint32_t from = 0; from < count; from++) {
        for (uint32_t to = 0; to < count; to++) {
            uint32_t edge = hw_graph_find_edge(graph, members[from], members[to]);
            if (edge == HW_NO_EDGE || hw_graph_weight(graph, edge) == 0)
                continue;
            assert_int_equal(among.target[edges], to);
            assert_near(among.weight[edges++], hw_graph_weight(graph, edge), 0);
        }
        assert_int_equal(among.start[from + 1], edges);
    }
    assert_int_equal(among.start[count + 1], edges);
}

/* Node 0 is a hub, and the weight of 1→2 underflows beside that of 0→2. */
static void a_subgraph_has_just_the_edges_among_its_members(void **state) {
    static test_edge edges[EDGES];
    for (uint32_t i = 0; i < EDGES; i++)
        edges[i] = i < NODES ? (test_edge){0, i, 1e100}
                             : (test_edge){i % (NODES - 2) + 2, (uint32_t)(hw_mix(i) % NODES), i};
    edges[0] = (test_edge){1, 2, 1e-300};
    hw_graph *graph = make_graph(*state, NODES, edges, EDGES, HW_WEIGHTS_COUNT);
    const uint32_t shares[] = {5, 300, 900, 1000};
    for (size_t i = 0; i < sizeof shares / sizeof *shares; i++)
        expect_induced(*state, graph, shares[i]);
    hw_graph_release(graph);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(waves_find_the_planted_scores_on_any_threads),
        context_test(waves_decline_a_nearly_decomposable_chain),
        context_test(a_subgraph_has_just_the_edges_among_its_members)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
