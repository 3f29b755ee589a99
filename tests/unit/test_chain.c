/* Each solver, and the choice among them, against brute force and GSL on small graphs. */
#include <gsl/gsl_linalg.h>

#include "chain/chain.h"
#include "chain/solvers.h"
#include "planted.h"
#include "small_graphs.h"

enum {
    MOST_NODES = 300
};

static void expect_proportional(const double *found, const double *expected, uint32_t count,
                                double within) {
    for (uint32_t i = 0; i < count; i++)
        assert_near(found[i] / found[0] * (expected[0] / expected[i]), 1, within);
}

/* Tries every way of giving each node one parent, or none for a root. */
static void enumerate_trees(const hw_digraph *parents, double *sums) {
    uint32_t count = parents->count;
    for (uint32_t root = 0; root < count; root++) {
        uint32_t edge[SMALL_NODES], turned = 0;
        memcpy(edge, parents->start, count * sizeof *edge);
        for (sums[root] = 0; turned < count;) {
            double product = 1;
            for (uint32_t node = 0; node < count; node++) {
                uint32_t ancestor = node;
                for (uint32_t step = 0; step < count && ancestor != root; step++)
                    ancestor = parents->target[edge[ancestor]];
                product *= node == root ? 1 : ancestor == root ? parents->weight[edge[node]] : 0;
            }
            sums[root] += product;
            for (turned = 0; turned < count; turned++) {
                if (turned != root && ++edge[turned] < parents->start[turned + 1])
                    break;
                edge[turned] = parents->start[turned];
            }
        }
    }
}

static void agrees_with_tree_enumeration(void **state) {
    hw_context *ctx = *state;
    for (uint64_t seed = 0; seed < 3000; seed++) {
        hw_digraph graph = small_strong_graph(ctx, seed, 2 + seed % 6, seed % 17, 0.1), parents;
        double gamma[SMALL_NODES], sums[SMALL_NODES] = {0};
        hw_solver_report report;
        assert_ok(ctx, hw_chain_solve(ctx, &graph, gamma, &report));
        assert_ok(ctx, hw_digraph_reverse(ctx, &graph, &parents, NULL));
        enumerate_trees(&parents, sums);
        expect_proportional(gamma, sums, graph.count, 1e-13);
        hw_scratch_release(ctx, (hw_mark){0});
    }
}

/* The balance equations, with the first replaced by a sum of 1. */
static void solve_by_lu(const hw_digraph *graph, double *gamma) {
    gsl_matrix *system = gsl_matrix_calloc(graph->count, graph->count);
    gsl_permutation *order = gsl_permutation_alloc(graph->count);
    for (uint32_t node = 0; node < graph->count; node++) {
        for (uint32_t edge = graph->start[node]; edge < graph->start[node + 1]; edge++) {
            uint32_t target = graph->target[edge];
            *gsl_matrix_ptr(system, node, target) -= graph->weight[edge];
            *gsl_matrix_ptr(system, target, target) += graph->weight[edge];
        }
    }
    for (uint32_t node = 0; node < graph->count; node++) {
        gsl_matrix_set(system, 0, node, 1);
        gamma[node] = node == 0;
    }
    int sign;
    gsl_vector_view solution = gsl_vector_view_array(gamma, graph->count);
    gsl_linalg_LU_decomp(system, order, &sign);
    gsl_linalg_LU_svx(system, order, &solution.vector);
    gsl_permutation_free(order);
    gsl_matrix_free(system);
}

/* A random graph of that many nodes, from a bare ring to a dense one, with unplanned weights. */
static hw_digraph random_graph(hw_context *ctx, uint64_t seed, uint32_t count) {
    planted plan = planted_begin(ctx, count, seed);
    plant_cluster(&plan, 0, count, seed % 3 ? 1 : 1 + (uint32_t)(seed % 23));
    for (uint64_t i = 0; i < count * (seed % 5) / 4; i++)
        plant_link(&plan, (uint32_t)gsl_rng_uniform_int(plan.rng, count),
                   (uint32_t)gsl_rng_uniform_int(plan.rng, count), 1);
    hw_digraph graph = planted_finish(&plan);
    for (uint32_t edge = 0; edge < graph.start[count]; edge++)
        graph.weight[edge] = 0.01 + gsl_rng_uniform(plan.rng);
    return graph;
}

static void agrees_with_lu(void **state) {
    hw_context *ctx = *state;
    unsigned iterated = 0;
    for (uint64_t seed = 0; seed < 3000; seed++) {
        uint32_t count = 2 + (uint32_t)(hw_mix(seed) % (seed % 10 ? 90 : MOST_NODES - 2));
        hw_digraph graph = random_graph(ctx, seed, count);
        double gamma[MOST_NODES], expected[MOST_NODES], distance = 0;
        hw_solver_report report;
        assert_ok(ctx, hw_chain_solve(ctx, &graph, gamma, &report));
        solve_by_lu(&graph, expected);
        for (uint32_t node = 0; node < count; node++)
            distance += fabs(gamma[node] - expected[node]);
        assert_near(distance, 0, 2e-11);
        assert_near(report.residual, 0, 2e-11);
        iterated += strcmp(report.name, "gauss-seidel") == 0;
        hw_scratch_release(ctx, (hw_mark){0});
    }
    assert_in_range(iterated, 30, 2000);
}

static void every_vector_width_gives_the_planted_answer(void **state) {
    hw_context *ctx = *state;
    for (uint32_t count = 2; count < 100; count++) {
        planted plan = planted_begin(ctx, count, count);
        plan.decades = 20;
        plant_cluster(&plan, 0, count, 3);
        hw_digraph graph = planted_finish(&plan);
        const double *leaving = hw_digraph_in_weights(ctx, &graph);
        for (hw_vectors width = HW_VECTORS_BASELINE; width <= hw_vectors_available(); width++) {
            double mass[MOST_NODES];
            hw_solver_report report = {0};
            assert_ok(ctx, hw_solve_dense(ctx, &graph, leaving, width, mass, &report));
            assert_non_null(report.name);
            expect_proportional(mass, plan.answer, count, 1e-13);
        }
    }
}

static void one_node_has_all_the_mass(void **state) {
    hw_digraph graph = two_way_path(*state, 1, 1, 1);
    double gamma;
    hw_solver_report report;
    assert_ok(*state, hw_chain_solve(*state, &graph, &gamma, &report));
    assert_near(gamma, 1, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(agrees_with_tree_enumeration),
        context_test(agrees_with_lu),
        context_test(every_vector_width_gives_the_planted_answer),
        context_test(one_node_has_all_the_mass),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
