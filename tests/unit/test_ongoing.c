/* The kernels for a spreading message and for several starters, against enumeration. */
#include <math.h>

#include "model/ongoing/gaussian.h"
#include "model/ongoing/propagation.h"
#include "model/starters/sampler.h"
#include "support.h"

enum {
    NODES = 4,
    STEPS = 15 /* as in propagation.c; the state after the last is "not yet" */
};

/* The edges must be in order of source. */
static hw_digraph digraph_of(hw_context *ctx, uint32_t nodes, const test_edge *edges,
                             uint32_t count) {
    hw_digraph graph;
    assert_ok(ctx, hw_digraph_create(ctx, nodes, count, &graph));
    for (uint32_t node = 0, edge = 0; node < nodes; node++) {
        for (; edge < count && edges[edge].source == node; edge++) {
            graph.target[edge] = edges[edge].target;
            graph.weight[edge] = edges[edge].weight;
        }
        graph.start[node + 1] = edge;
    }
    return graph;
}

/* Plays the epidemic one step at a time. Returns the chance of those steps and of what was seen,
 * and for each node the part of it in which that node began unprompted. */
static double chance_of_steps(const hw_snapshot *seen, const int *step, double *unprompted) {
    const hw_digraph *graph = &seen->graph;
    double chance = 1;
    for (int now = 0; now < STEPS; now++) {
        double spared[NODES] = {1, 1, 1, 1};
        for (uint32_t from = 0; from < NODES; from++)
            for (uint32_t edge = graph->start[from]; edge < graph->start[from + 1]; edge++)
                spared[graph->target[edge]] *= step[from] < now ? 1 - graph->weight[edge] : 1;
        for (int node = 0; node < NODES; node++) {
            if (step[node] > now)
                chance *= spared[node];
            if (step[node] != now)
                continue;
            double shared = 1 - spared[node] * (1 - seen->seed);
            double outsider =
                exp(-seen->outside_hazard[node] / seen->outsiders[node] * (STEPS - 1 - now));
            chance *= shared * pow(1 - (1 - outsider) * (1 - seen->missed), seen->outsiders[node]);
            unprompted[node] = spared[node] * seen->seed / shared;
        }
    }
    for (uint32_t node = 0; node < NODES; node++) {
        if (node < seen->listed)
            chance *= step[node] < STEPS;
        else if (step[node] < STEPS)
            chance *= seen->missed;
    }
    return chance;
}

static void propagation_is_exact_on_a_tree(void **state) {
    hw_context *ctx = *state;
    const test_edge edges[] = {{0, 1, 0.3}, {1, 0, 0.1}, {1, 2, 0.2}, {1, 3, 0.4}, {3, 1, 0.25}};
    hw_snapshot seen = {digraph_of(ctx, NODES, edges, 5),
                        .listed = 3,
                        .missed = 0.1,
                        .seed = 1e-3,
                        (double[]){1, 3, 2, 1},
                        (double[]){0.1, 0.9, 0.2, 0.3}};
    double found[NODES], expected[NODES] = {0}, total = 0;
    assert_ok(ctx, hw_propagate(ctx, &seen, found));
    for (int code = 0; code < 1 << 4 * NODES; code++) {
        int step[NODES] = {code & 15, code >> 4 & 15, code >> 8 & 15, code >> 12};
        double unprompted[NODES] = {0}, chance = chance_of_steps(&seen, step, unprompted);
        total += chance;
        for (int node = 0; node < NODES; node++)
            expected[node] += chance * unprompted[node];
    }
    for (int node = 0; node < NODES; node++)
        assert_near(found[node], expected[node] / total, 1e-9);
}

/* A path of 9 nodes, seen at all but 3 and 5, with times that are exactly the hops from 3. */
static void gaussian_fit_finds_the_source_in_any_unit(void **state) {
    hw_context *ctx = *state;
    test_edge edges[16];
    for (uint32_t i = 0; i < 16; i++)
        edges[i] = i % 2 ? (test_edge){i / 2 + 1, i / 2, 1} : (test_edge){i / 2, i / 2 + 1, 1};
    hw_digraph graph = digraph_of(ctx, 9, edges, 16);
    hw_hop_table table = {(uint32_t[]){0, 1, 2, 4, 6, 7, 8}, .targets = 7};
    assert_ok(ctx, hw_hop_table_fill(ctx, &graph, 9, &table));
    assert_memory_equal(hw_hop_row(&table, 3), ((uint8_t[]){3, 2, 1, 1, 3, 4, 5}), 7);
    const double hops[] = {3, 2, 1, 1, 3, 4, 5}, clock[] = {280, 220, 160, 160, 280, 340, 400};
    hw_gaussian_fit plain[2], scaled[2];
    assert_ok(ctx, hw_gaussian_fit_all(ctx, &graph, &table, hops, (size_t[]){3, 5}, 2, plain));
    assert_ok(ctx, hw_gaussian_fit_all(ctx, &graph, &table, clock, (size_t[]){3, 5}, 2, scaled));
    assert_true(plain[0].any > plain[1].any + log(100) && plain[0].narrow > plain[0].any - 0.1);
    /* Six differences of times, each in a unit 60 times smaller. */
    for (int i = 0; i < 2; i++)
        assert_near(scaled[i].any, plain[i].any - 6 * log(60), 1e-6);
}

/* The weight of one forest as sampler.c's opening comment defines it. A choice of NODES means
 * "started it", and NODES + 1 "from a gap". */
static double forest_weight(const hw_causes *causes, const int *choice, bool *started) {
    double weight = 1, size[NODES] = {0};
    for (uint32_t node = 0; node < causes->sharers; node++) {
        double own = choice[node] == NODES + 1 ? causes->gap_rate * causes->gap[node] : 0;
        for (uint32_t at = causes->parents.start[node]; at < causes->parents.start[node + 1]; at++)
            own += (int)causes->parents.target[at] == choice[node] ? causes->parents.weight[at] : 0;
        weight *= choice[node] == NODES ? 1 : own;
        int root = (int)node;
        for (int hops = 0; hops < NODES && choice[root] < NODES; hops++)
            root = choice[root];
        weight *= choice[root] >= NODES;
        size[root]++;
    }
    for (int node = 0, count = 0; node < NODES; node++) {
        started[node] = choice[node] == NODES && size[node] > 0;
        count += started[node];
        if (started[node])
            weight *= (count == 1 ? 1e9 : 8 * count) * causes->start[node] /
                      (1 + pow(16 / size[node], 3));
    }
    return weight;
}

static void starters_are_drawn_as_often_as_their_forests_weigh(void **state) {
    hw_context *ctx = *state;
    const test_edge parents[] = {{0, 1, 0.1}, {0, 3, 0.5}, {1, 0, 0.4}, {1, 2, 0.2},
                                 {2, 0, 0.1}, {2, 1, 0.3}, {2, 3, 0.6}};
    hw_causes causes = {3,
                        digraph_of(ctx, NODES, parents, 7),
                        (double[]){8, 20, 12, 4},
                        (double[]){0.3, 0.1, 0.2},
                        0.5,
                        HW_SOURCES_AUTO};
    double expected[NODES] = {0}, found[NODES] = {0}, total = 0, count = 0;
    for (int code = 0; code < 6 * 6 * 6; code++) {
        bool started[NODES];
        double weight =
            forest_weight(&causes, (int[]){code % 6, code / 6 % 6, code / 36, NODES}, started);
        total += weight;
        for (int node = 0; node < NODES; node++)
            expected[node] += started[node] * weight;
    }
    for (uint64_t seed = 0; seed < 100; seed++) {
        hw_draws draws;
        assert_ok(ctx, hw_causes_sample(ctx, &causes, seed, &draws));
        count += draws.count;
        for (uint32_t at = 0; at < draws.count * NODES; at++)
            found[at % NODES] += draws.starter[at] == at % NODES;
    }
    for (int node = 0; node < NODES; node++)
        assert_near(found[node] / count, expected[node] / total, 0.015);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(propagation_is_exact_on_a_tree),
        context_test(gaussian_fit_finds_the_source_in_any_unit),
        context_test(starters_are_drawn_as_often_as_their_forests_weigh),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
