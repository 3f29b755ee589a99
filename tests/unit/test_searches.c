/* The shortcuts of the graph searches, against all-pairs distances on seeded random graphs. */
#include <math.h>

#include "evaluate/hops.h"
#include "methods/common/reach.h"
#include "methods/scorers.h"
#include "spread/thin.h"
#include "support.h"

enum {
    NODES = 500,
    FAR = 30000
};

typedef uint16_t distances[NODES][NODES];

/* A ring of hopeless edges, so that every node has one, and `certain` edges of probability 1. */
static hw_graph *scatter(hw_context *ctx, uint32_t certain, bool ring) {
    gsl_rng *rng = hw_random_create(ctx, certain, 0);
    test_edge *edges = hw_scratch(ctx, certain + NODES, sizeof *edges);
    size_t count = 0;
    for (; count < certain; count++) {
        edges[count].source = (uint32_t)gsl_rng_uniform_int(rng, NODES);
        edges[count].target = (uint32_t)gsl_rng_uniform_int(rng, NODES);
        edges[count].weight = 1;
    }
    for (uint32_t node = 0; ring && node < NODES; node++)
        edges[count++] = (test_edge){node, (node + 1) % NODES, 1e-30};
    return make_graph(ctx, NODES, edges, count, HW_WEIGHTS_PROBABILITY);
}

/* Floyd and Warshall's distances along the certain edges. */
static distances *measure(hw_context *ctx, const hw_graph *graph, bool both_ways) {
    distances *hops = hw_scratch(ctx, 1, sizeof *hops);
    for (uint32_t from = 0; from < NODES; from++) {
        for (uint32_t to = 0; to < NODES; to++) {
            uint32_t edge = hw_graph_find_edge(graph, from, to);
            if (both_ways && edge == HW_NO_EDGE)
                edge = hw_graph_find_edge(graph, to, from);
            bool joined = edge != HW_NO_EDGE && hw_graph_weight(graph, edge) > 0.5;
            (*hops)[from][to] = from == to ? 0 : joined ? 1 : FAR;
        }
    }
    for (uint32_t via = 0; via < NODES; via++) {
        for (uint32_t from = 0; from < NODES; from++) {
            for (uint32_t to = 0; (*hops)[from][via] < FAR && to < NODES; to++)
                if ((*hops)[from][via] + (*hops)[via][to] < (*hops)[from][to])
                    (*hops)[from][to] = (uint16_t)((*hops)[from][via] + (*hops)[via][to]);
        }
    }
    return hops;
}

static hw_digraph whole(hw_context *ctx, const hw_graph *graph) {
    uint32_t nodes[NODES];
    for (uint32_t node = 0; node < NODES; node++)
        nodes[node] = node;
    hw_digraph all;
    assert_ok(ctx, hw_subgraph_induce(ctx, graph, nodes, NODES, 0, &all));
    return all;
}

static void reach_and_influence_count_descendants(void **state) {
    hw_context *ctx = *state;
    hw_graph *bare = scatter(ctx, 900, false), *ringed = scatter(ctx, 900, true);
    hw_digraph bare_edges = whole(ctx, bare), ringed_edges = whole(ctx, ringed);
    distances *hops = measure(ctx, bare, false);
    hw_hop_reach reach;
    assert_ok(ctx, hw_reach_measure(ctx, &bare_edges, &reach));
    hw_scores influence = {.score = hw_scratch_zero(ctx, NODES, sizeof *influence.score)};
    assert_ok(ctx, hw_score_influence(ctx, &ringed_edges, &(hw_query){0}, &influence, NULL));
    uint32_t most = 0;
    for (uint32_t from = 0; from < NODES; from++) {
        uint32_t size = 0, farthest = 0;
        for (uint32_t to = 0; to < NODES; to++) {
            size += (*hops)[from][to] < FAR;
            if ((*hops)[from][to] < FAR && (*hops)[from][to] > farthest)
                farthest = (*hops)[from][to];
        }
        assert_int_equal(reach.size[from], size);
        assert_int_equal(reach.eccentricity[from], farthest);
        assert_near(influence.score[from], 1000.0 * size, 0);
        most = size > most ? size : most;
    }
    assert_in_range(most, 300, NODES - 50); /* a giant component, and nodes outside it */
    hw_graph_release(bare);
    hw_graph_release(ringed);
}

static void hops_ignore_direction(void **state) {
    hw_context *ctx = *state;
    hw_graph *graph = scatter(ctx, 400, false);
    distances *expected = measure(ctx, graph, true);
    hw_hops hops;
    assert_ok(ctx, hw_hops_create(ctx, graph, &hops));
    for (uint32_t from = 0; from < NODES; from += 7) {
        for (uint32_t to = 0; to < NODES; to++) {
            double distance;
            assert_ok(ctx, hw_hops_between(ctx, &hops, from, to, &distance));
            assert_near(isnan(distance) ? FAR : distance, (*expected)[from][to], 0);
        }
    }
    hw_graph_release(graph);
}

/* On a complete graph under weighted-cascade, every edge has the probability 1 / (nodes - 1). */
static void thinning_keeps_a_share_of_the_edges_unchanged(void **state) {
    enum {
        SIDE = 100
    };
    hw_context *ctx = *state;
    test_edge *edges = hw_scratch(ctx, SIDE * SIDE, sizeof *edges);
    for (uint32_t i = 0; i < SIDE * SIDE; i++)
        edges[i] = (test_edge){i / SIDE, i % SIDE, 1};
    hw_graph *graph = make_graph(ctx, SIDE, edges, SIDE * SIDE, HW_WEIGHTS_CASCADE), *thinned;
    for (int both = 0; both < 2; both++) {
        graph->direction = both ? HW_DIRECTION_BOTH : HW_DIRECTION_FORWARD;
        assert_ok(ctx, hw_graph_thin(ctx, graph, 0.7, hw_random_create(ctx, 1, 0), &thinned));
        assert_near((double)thinned->edge_count / graph->edge_count, 0.7, 0.026);
        double mutual = 0;
        for (uint32_t node = 0; node < SIDE; node++) {
            for (uint32_t edge = thinned->start[node]; edge < thinned->start[node + 1]; edge++) {
                assert_near(hw_graph_weight(thinned, edge), 1.0 / (SIDE - 1), 0);
                mutual += hw_graph_find_edge(thinned, thinned->target[edge], node) != HW_NO_EDGE;
            }
        }
        assert_near(mutual / thinned->edge_count, both ? 1 : 0.7, both ? 0 : 0.03);
        hw_graph_release(thinned);
    }
    hw_graph_release(graph);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(reach_and_influence_count_descendants),
        context_test(hops_ignore_direction),
        context_test(thinning_keeps_a_share_of_the_edges_unchanged),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
