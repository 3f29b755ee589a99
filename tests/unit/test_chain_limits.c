/* The solver at its limits: scores beyond a double's range, refusals, cancellation and memory. */
#include "chain/chain.h"
#include "chain/solvers.h"
#include "planted.h"
#include "small_graphs.h"

static double *solve(hw_context *ctx, const hw_digraph *graph) {
    double *gamma = hw_scratch(ctx, graph->count, sizeof *gamma);
    hw_solver_report report;
    assert_ok(ctx, hw_chain_solve(ctx, graph, gamma, &report));
    return gamma;
}

/* On a two-way path, each score is the one before it times back / onward. */
static void scores_fall_geometrically_along_a_path(void **state) {
    for (uint32_t count = 30; count <= 30000; count *= 10) {
        for (int digits = 1; digits < 300; digits *= 17) {
            double ratio = pow(10, -digits);
            hw_digraph falling = two_way_path(*state, count, 1, ratio);
            hw_digraph rising = two_way_path(*state, count, ratio, 1);
            const double *down = solve(*state, &falling), *up = solve(*state, &rising);
            for (uint32_t node = 0; node < count; node++) {
                double expected = (1 - ratio) * pow(ratio, node);
                assert_near(down[node], expected, expected * 1e-12 + 1e-305);
                assert_near(up[count - 1 - node], expected, expected * 1e-12 + 1e-305);
            }
        }
    }
}

/* Clusters in a line, of scores that fall by 1e-100 a step to the middle and rise again. Which end
 * wins depends on flows far too small for a double. */
static hw_digraph valley(hw_context *ctx, uint32_t count, uint32_t size, const double **shape) {
    planted plan = planted_begin(ctx, count * size, count);
    for (uint32_t i = 0; i < count; i++) {
        plant_cluster(&plan, i * size, size, 6);
        if (i)
            plant_link(&plan, (i - 1) * size, i * size, 1);
    }
    hw_digraph graph = planted_finish(&plan);
    for (uint32_t node = 0; node < graph.count; node++) {
        for (uint32_t edge = graph.start[node]; edge < graph.start[node + 1]; edge++) {
            uint32_t own = node / size, other = graph.target[edge] / size;
            if (own <= count / 2 && other < own)
                graph.weight[edge] *= 1e-100;
            if (own >= count / 2 && other > own)
                graph.weight[edge] *= 1e-100;
        }
    }
    *shape = plan.answer;
    return graph;
}

static void two_peaks_keep_their_ratio_across_a_deep_valley(void **state) {
    const uint32_t sizes[] = {1, 3, 40, 1500}, count = 11;
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        const double *shape;
        hw_digraph graph = valley(*state, count, sizes[i], &shape);
        const double *gamma = solve(*state, &graph);
        uint32_t last = graph.count - 1;
        assert_near(gamma[last] / gamma[0], shape[last] / shape[0], 1e-9);
        assert_near(gamma[sizes[i]] / gamma[0] * 1e100, shape[sizes[i]] / shape[0], 1e-9);
        assert_near(gamma[graph.count / 2], 0, 0);
    }
}

static void the_smallest_weights_are_weights_like_any_other(void **state) {
    hw_digraph path = two_way_path(*state, 3, 0x1p-1073, 0x1p-1074);
    const double *gamma = solve(*state, &path);
    for (int node = 0; node < 3; node++)
        assert_near(gamma[node], (4 >> node) / 7.0, 1e-15);
}

static void aggregation_agrees_with_elimination_on_unplanned_weights(void **state) {
    hw_context *ctx = *state;
    for (uint32_t seed = 0; seed < 30; seed++) {
        planted plan = planted_begin(ctx, 900, seed);
        if (seed % 3)
            plant_cluster(&plan, 0, plan.count, seed % 3 * 3);
        else
            plant_lattice(&plan, 30);
        hw_digraph graph = planted_finish(&plan);
        for (uint32_t edge = 0; edge < graph.start[graph.count]; edge++)
            graph.weight[edge] = pow(10, -(seed * seed / 3.0) * gsl_rng_uniform(plan.rng));
        hw_rates rates;
        hw_wide found[900], expected[900];
        hw_solver_report cycled = {0}, direct = {0};
        assert_ok(ctx, hw_rates_widen(ctx, &graph, &rates));
        assert_ok(ctx, hw_solve_multilevel(ctx, &rates, found, &cycled));
        assert_ok(ctx, hw_solve_direct(ctx, &rates, INFINITY, expected, &direct));
        assert_true(cycled.name && direct.name);
        for (uint32_t i = 0; i < graph.count; i++)
            assert_near(hw_wide_ratio(hw_wide_times(found[i], expected[0]),
                                      hw_wide_times(found[0], expected[i])),
                        1, 1e-9);
    }
}

static hw_digraph two_clusters(hw_context *ctx, uint32_t size, double link) {
    planted plan = planted_begin(ctx, 2 * size, 1);
    plant_cluster(&plan, 0, size, 10);
    plant_cluster(&plan, size, size, 10);
    plant_link(&plan, 0, size, link);
    return planted_finish(&plan);
}

/* Here the residual soon falls to rounding, while the clusters' shares are still arbitrary. */
static void sweeps_decline_a_nearly_decomposable_chain(void **state) {
    hw_context *ctx = *state;
    hw_digraph graph = two_clusters(ctx, 100, 1e-20);
    double mass[200];
    hw_solver_report report = {0};
    assert_ok(
        ctx, hw_solve_sweeps(ctx, &graph, hw_digraph_in_weights(ctx, &graph), 5000, mass, &report));
    assert_null(report.name);
}

static void a_result_that_fails_the_check_is_an_error(void **state) {
    hw_digraph graph = two_way_path(*state, 5, 1, 1);
    graph.weight[3] = NAN;
    double gamma[5];
    hw_solver_report report;
    assert_fails(*state, hw_chain_solve(*state, &graph, gamma, &report), "not_converged");
}

static void every_solver_can_be_cancelled(void **state) {
    hw_context *ctx = *state;
    hw_digraph graph = two_clusters(ctx, 150, 1);
    const double *leaving = hw_digraph_in_weights(ctx, &graph);
    hw_rates rates;
    assert_ok(ctx, hw_rates_widen(ctx, &graph, &rates));
    static const atomic_bool cancel = true;
    ctx->cancel = &cancel;
    double mass[300];
    hw_wide wide[300];
    hw_solver_report report = {0};
    assert_fails(ctx, hw_solve_sweeps(ctx, &graph, leaving, 99, mass, &report), "cancelled");
    assert_fails(ctx, hw_solve_dense(ctx, &graph, leaving, HW_VECTORS_BASELINE, mass, &report),
                 "cancelled");
    assert_fails(ctx, hw_solve_direct(ctx, &rates, INFINITY, wide, &report), "cancelled");
    assert_fails(ctx, hw_solve_multilevel(ctx, &rates, wide, &report), "cancelled");
}

static hw_status solve_every_way(hw_context *ctx, void *graph) {
    hw_rates rates;
    double gamma[220];
    hw_wide mass[220];
    hw_solver_report report;
    HW_TRY(hw_chain_solve(ctx, graph, gamma, &report));
    HW_TRY(hw_rates_widen(ctx, graph, &rates));
    return hw_solve_multilevel(ctx, &rates, mass, &report);
}

static void survives_each_allocation_failing(void **state) {
    hw_memory memory = {0};
    hw_context maker;
    hw_context_init(&maker, &memory);
    const double *shape;
    hw_digraph graph = valley(&maker, 11, 20, &shape);
    fail_each_allocation(*state, solve_every_way, &graph);
    hw_context_destroy(&maker);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(scores_fall_geometrically_along_a_path),
        context_test(two_peaks_keep_their_ratio_across_a_deep_valley),
        context_test(the_smallest_weights_are_weights_like_any_other),
        context_test(aggregation_agrees_with_elimination_on_unplanned_weights),
        context_test(sweeps_decline_a_nearly_decomposable_chain),
        context_test(a_result_that_fails_the_check_is_an_error),
        context_test(every_solver_can_be_cancelled),
        context_test(survives_each_allocation_failing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
