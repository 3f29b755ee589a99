#include "small_graphs.h"

#include <math.h>

#include "base/random.h"

hw_digraph small_strong_graph(hw_context *ctx, uint64_t seed, uint64_t nodes, uint64_t chords,
                              double certainty) {
    gsl_rng *rng = hw_random_create(ctx, seed, 1);
    assert_non_null(rng);
    bool linked[SMALL_NODES][SMALL_NODES] = {0};
    for (uint64_t node = 0; node < nodes; node++)
        linked[node][(node + 1) % nodes] = true;
    for (uint64_t i = 0; i < chords; i++) {
        unsigned long source = gsl_rng_uniform_int(rng, nodes);
        linked[source][gsl_rng_uniform_int(rng, nodes)] = true;
    }
    hw_digraph graph;
    assert_ok(ctx, hw_digraph_create(ctx, (uint32_t)nodes, nodes + chords, &graph));
    for (uint32_t source = 0, edge = 0; source < nodes; source++) {
        for (uint32_t target = 0; target < nodes; target++) {
            if (!linked[source][target] || source == target)
                continue;
            graph.target[edge] = target;
            graph.weight[edge++] = gsl_rng_uniform(rng) < certainty ? 1 : gsl_rng_uniform_pos(rng);
        }
        graph.start[source + 1] = edge;
    }
    return graph;
}

hw_digraph two_way_path(hw_context *ctx, uint32_t nodes, double onward, double back) {
    hw_digraph path;
    assert_ok(ctx, hw_digraph_create(ctx, nodes, 2 * (size_t)nodes, &path));
    for (uint32_t node = 0, edge = 0; node < nodes; node++) {
        if (node > 0) {
            path.target[edge] = node - 1;
            path.weight[edge++] = back;
        }
        if (node + 1 < nodes) {
            path.target[edge] = node + 1;
            path.weight[edge++] = onward;
        }
        path.start[node + 1] = edge;
    }
    return path;
}

static bool spans(const hw_digraph *graph, uint32_t live, uint32_t root) {
    uint32_t reached = 1U << root;
    for (uint32_t before = 0; before != reached;) {
        before = reached;
        for (uint32_t node = 0; node < graph->count; node++)
            for (uint32_t edge = graph->start[node]; edge < graph->start[node + 1]; edge++)
                if (reached >> node & live >> edge & 1)
                    reached |= 1U << graph->target[edge];
    }
    return reached == (1U << graph->count) - 1;
}

double enumerate_best_tree(const hw_digraph *graph, uint32_t root) {
    uint32_t edges = graph->start[graph->count];
    double best = 0;
    for (uint32_t live = 0; live < 1U << edges; live++) {
        if ((uint32_t)__builtin_popcount(live) != graph->count - 1 || !spans(graph, live, root))
            continue;
        double product = 1;
        for (uint32_t edge = 0; edge < edges; edge++)
            product *= live >> edge & 1 ? graph->weight[edge] : 1;
        best = fmax(best, product);
    }
    return best;
}

void enumerate_posterior(const hw_digraph *graph, double *posterior) {
    uint32_t edges = graph->start[graph->count];
    long double sum[SMALL_NODES] = {0}, total = 0;
    for (uint32_t live = 0; live < 1U << edges; live++) {
        long double chance = 1;
        for (uint32_t edge = 0; edge < edges; edge++)
            chance *= live >> edge & 1 ? graph->weight[edge] : 1 - graph->weight[edge];
        for (uint32_t root = 0; root < graph->count; root++) {
            if (spans(graph, live, root)) {
                sum[root] += chance;
                total += chance;
            }
        }
    }
    for (uint32_t root = 0; root < graph->count; root++)
        posterior[root] = (double)(sum[root] / total);
}
