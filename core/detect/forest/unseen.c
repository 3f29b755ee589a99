/* Missing edges are not spread evenly: an account with many known followers has many unknown ones
 * too. How much so is read off the graph by empirical Bayes: the part of the variance among nodes
 * that exceeds a Poisson's is real, and a node's own figure is trusted by that share. */
#include "detect/forest/unseen.h"

#include <math.h>

#include "base/random.h"

enum {
    SAMPLED_EDGES = 128
};

/* Even in the most uneven graph, a node with no known edge may have some. */
#define MOST_TRUST 0.93
/* The shape of the gamma distribution of how catching a message is for one account's followers.
 * A Poisson count would rule out every popular account on weights that are only rough. */
enum {
    SPREAD_SHAPE = 4
};

static uint32_t source_of(const hw_graph *graph, uint32_t edge) {
    uint32_t low = 0, high = graph->ids.count;
    while (high - low > 1) {
        uint32_t middle = low + (high - low) / 2;
        if (graph->start[middle] <= edge)
            low = middle;
        else
            high = middle;
    }
    return low;
}

static uint32_t in_degree(const hw_graph *graph, uint32_t node) {
    return graph->in_start[node + 1] - graph->in_start[node];
}

static double trust(double chance_variance, double variance) {
    return variance > chance_variance ? fmin(1 - chance_variance / variance, MOST_TRUST) : 0;
}

hw_unseen hw_unseen_measure(const hw_graph *graph) {
    hw_unseen unseen = {.graph = graph, .total_weight = 1, .mean_weight = 1};
    uint32_t edges = graph->edge_count, samples = edges < SAMPLED_EDGES ? edges : SAMPLED_EDGES;
    if (edges == 0)
        return unseen;
    /* Sampling edges rather than nodes cannot overlook the hubs. */
    double weight = 0, square = 0, out_moment = 0, in_moment = 0;
    for (uint32_t i = 0; i < samples; i++) {
        uint32_t edge = samples == edges ? i : (uint32_t)(hw_mix(i + 1) % edges);
        double probability = hw_graph_weight(graph, edge);
        weight += probability / samples;
        square += probability * probability / samples;
        out_moment += probability * graph->out_weight[source_of(graph, edge)] / samples;
        in_moment += (double)in_degree(graph, graph->target[edge]) / samples;
    }
    double degree = (double)edges / graph->ids.count;
    weight = fmax(weight, 1e-100);
    unseen.total_weight = weight * edges;
    unseen.mean_weight = weight * degree;
    unseen.out_trust = trust(square, out_moment - weight * unseen.mean_weight);
    /* Derived weights sum to 1 into every node, however many edges it has. */
    unseen.in_trust = graph->divisor ? 0 : trust(1, in_moment - degree);
    return unseen;
}

void hw_unseen_assume(hw_unseen *unseen, hw_completeness completeness) {
    unseen->completeness = completeness;
    unseen->missing = (1 - completeness.edges) / completeness.edges;
    /* The fixed point for a cascade that neither dies nor explodes: one reshare for each share. */
    unseen->silent = 0;
    for (int round = 0; round < 4; round++)
        unseen->silent = (1 - completeness.sharers) * exp(unseen->silent - 1);
}

static bool has_edges(const hw_graph *graph, uint32_t node) {
    return node != HW_NO_NODE &&
           (graph->start[node + 1] > graph->start[node] || in_degree(graph, node) > 0);
}

/* An account with no edges at all is a gap in the data, not one that hears from nobody. It is taken
 * to hear as others do and to have few followers, so being unexplained does not make it a source.
 */
double hw_unseen_sends(const hw_unseen *unseen, uint32_t node) {
    if (!has_edges(unseen->graph, node))
        return (1 - MOST_TRUST) * unseen->mean_weight;
    return unseen->out_trust * unseen->graph->out_weight[node] +
           (1 - unseen->out_trust) * unseen->mean_weight;
}

double hw_unseen_hears(const hw_unseen *unseen, uint32_t node) {
    const hw_graph *graph = unseen->graph;
    if (!has_edges(graph, node))
        return unseen->mean_weight;
    return unseen->in_trust * in_degree(graph, node) * unseen->total_weight / graph->edge_count +
           (1 - unseen->in_trust) * unseen->mean_weight;
}

double hw_unseen_quiet(const hw_unseen *unseen, double out_weight) {
    double noticed = (1 - unseen->silent) * (out_weight + fmin(unseen->missing, 1));
    double base = 1 + noticed / SPREAD_SHAPE;
    return (1 - unseen->completeness.sharers) / (base * base * base * base);
}
