/* Planted answers on large graphs of the shapes that defeat simple solvers. */
#include <math.h>

#include "chain/chain.h"
#include "planted.h"

/* Every score, however small, must be right to nine digits. */
static void expect_planted(planted *plan) {
    hw_context *ctx = plan->ctx;
    hw_digraph graph = planted_finish(plan);
    double *gamma = hw_scratch(ctx, graph.count, sizeof *gamma);
    hw_solver_report report;
    assert_ok(ctx, hw_chain_solve(ctx, &graph, gamma, &report));
    for (uint32_t node = 0; node < graph.count; node++)
        assert_near(gamma[node] / plan->answer[node], 1, 1e-9);
}

static void ring(void **state) {
    planted plan = planted_begin(*state, 200000, 1);
    plant_cluster(&plan, 0, plan.count, 1);
    expect_planted(&plan);
}

static void lattice(hw_context *ctx, uint32_t count, uint32_t width, double decades) {
    planted plan = planted_begin(ctx, count, 2);
    plan.decades = decades;
    plant_lattice(&plan, width);
    expect_planted(&plan);
}

static void path(void **state) {
    lattice(*state, 50000, 50000, 0);
    lattice(*state, 50000, 50000, 300);
}

static void grid(void **state) {
    lattice(*state, 150 * 150, 150, 0);
    lattice(*state, 80 * 80, 80, 300);
}

static void cube(void **state) {
    lattice(*state, 28 * 28 * 28, 28, 0);
    lattice(*state, 25 * 25 * 25, 25, 12);
}

static void random_graph(void **state) {
    planted plan = planted_begin(*state, 50000, 3);
    plant_cluster(&plan, 0, plan.count, 5);
    expect_planted(&plan);
}

/* Each cluster is linked to the one before it, or to the first. Their scores differ tenfold. */
static void clusters(hw_context *ctx, uint32_t count, uint32_t size, double link, bool in_line) {
    planted plan = planted_begin(ctx, count * size, 4);
    for (uint32_t i = 0; i < count; i++) {
        plant_cluster(&plan, i * size, size, 6);
        if (i)
            plant_link(&plan, i * size, in_line ? i * size - 1 : i, link);
    }
    for (uint32_t node = 0; node < plan.count; node++)
        plan.answer[node] *= node / size % 2 ? 10 : 1;
    expect_planted(&plan);
}

static void two_clusters(void **state) {
    const double links[] = {1, 1e-4, 1e-9, 1e-18, 1e-300};
    for (size_t i = 0; i < sizeof links / sizeof *links; i++)
        clusters(*state, 2, 8000, links[i], true);
}

static void many_clusters(void **state) {
    clusters(*state, 7, 3000, 1e-12, false);
    clusters(*state, 30, 1000, 1e-6, true);
    clusters(*state, 400, 50, 1e-9, true);
    clusters(*state, 2, 150, 1e-15, true);
}

/* Three nodes that the chain all but never leaves, and which hold nearly all the score. */
static void a_small_trap_in_a_large_cluster(void **state) {
    planted plan = planted_begin(*state, 10003, 5);
    plant_cluster(&plan, 0, 10000, 8);
    plant_cluster(&plan, 10000, 3, 2);
    plant_link(&plan, 17, 10001, 1e-40);
    for (uint32_t node = 10000; node < plan.count; node++)
        plan.answer[node] *= 1e9;
    expect_planted(&plan);
}

/* Every edge leads from one layer to the next, round a circle of layers. */
static void periodic(void **state) {
    enum {
        WIDTH = 1500,
        MOST_LAYERS = 12
    };
    for (uint32_t layers = 2; layers <= MOST_LAYERS; layers += 5) {
        planted plan = planted_begin(*state, layers * WIDTH, 6);
        for (uint32_t i = 0, cycle[MOST_LAYERS]; i < 7 * WIDTH; i++) {
            for (uint32_t layer = 0; layer < layers; layer++)
                cycle[layer] = layer * WIDTH +
                               (i < WIDTH ? i : (uint32_t)gsl_rng_uniform_int(plan.rng, WIDTH));
            plant_cycle(&plan, cycle, layers, 1);
        }
        expect_planted(&plan);
    }
}

static void stars(void **state) {
    for (uint32_t hubs = 1; hubs <= 9; hubs += 4) {
        planted plan = planted_begin(*state, 30000, 7);
        for (uint32_t leaf = hubs; leaf < plan.count; leaf++)
            for (uint32_t hub = 0; hub < hubs; hub++)
                plant_link(&plan, hub, leaf, 1);
        expect_planted(&plan);
    }
}

/* Short cycles among random nodes, their weights spread over up to 300 powers of ten. */
static void weights_of_every_size(void **state) {
    const double decades[] = {3, 10, 30, 100, 300};
    for (size_t i = 0; i < 3 * sizeof decades / sizeof *decades; i++) {
        planted plan = planted_begin(*state, (uint32_t[]){30, 400, 10000}[i % 3], i);
        plan.decades = decades[i / 3];
        for (uint32_t made = 0; made < 3 * plan.count; made++) {
            uint32_t cycle[3] = {made % plan.count, (made + 1) % plan.count};
            for (uint32_t at = made < plan.count ? 2 : 0; at < 3; at++)
                cycle[at] = (uint32_t)gsl_rng_uniform_int(plan.rng, plan.count);
            plant_cycle(&plan, cycle, 3, 1);
        }
        expect_planted(&plan);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(ring),
        context_test(path),
        context_test(grid),
        context_test(cube),
        context_test(random_graph),
        context_test(two_clusters),
        context_test(many_clusters),
        context_test(a_small_trap_in_a_large_cluster),
        context_test(periodic),
        context_test(stars),
        context_test(weights_of_every_size),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
