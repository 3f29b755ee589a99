/* Missing edges are not spread evenly. An account with many known followers has many unknown ones,
 * follows are returned, and an edge's weight depends on how many others its ends have. How much so
 * differs from graph to graph, so each is measured and none is assumed:
 *
 *     log weight(u→v) = c + a log followers(u) + b log followees(v)       by ridge regression,
 *     likely degree   = t (known degree + 1/2) + (1 - t) mean degree      by empirical Bayes,
 *
 * where t is the part of the degrees' variance that exceeds a Poisson's. */
#include "model/forest/profile.h"

#include <math.h>

#include "base/random.h"

enum {
    SAMPLES = 256
};

typedef struct sample {
    uint32_t count;
    double weight[SAMPLES], out_degree[SAMPLES], in_degree[SAMPLES];
} sample;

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

static double mean_of(const double *values, uint32_t count) {
    double sum = 0;
    for (uint32_t i = 0; i < count; i++)
        sum += values[i];
    return sum / count;
}

static void centre_logs(const double *values, uint32_t count, double *logs) {
    for (uint32_t i = 0; i < count; i++)
        logs[i] = log(values[i]);
    double mean = mean_of(logs, count);
    for (uint32_t i = 0; i < count; i++)
        logs[i] -= mean;
}

static double dot(const double *left, const double *right, uint32_t count) {
    double sum = 0;
    for (uint32_t i = 0; i < count; i++)
        sum += left[i] * right[i];
    return sum;
}

/* Ridge regression of log weight on the two log degrees. */
static void fit_slopes(const sample *edges, hw_profile *profile) {
    double weight[SAMPLES], out[SAMPLES], in[SAMPLES];
    uint32_t count = edges->count;
    centre_logs(edges->weight, count, weight);
    centre_logs(edges->out_degree, count, out);
    centre_logs(edges->in_degree, count, in);
    double outs = dot(out, out, count) + 1, ins = dot(in, in, count) + 1;
    double both = dot(out, in, count), determinant = outs * ins - both * both;
    double by_out = dot(weight, out, count), by_in = dot(weight, in, count);
    profile->out.slope = fmin(fmax((ins * by_out - both * by_in) / determinant, -1), 0);
    profile->in.slope = fmin(fmax((outs * by_in - both * by_out) / determinant, -1), 0);
}

/* Empirical Bayes: a Poisson's variance is its mean, and only what exceeds that is real. The mean
 * degree at the end of an edge is the nodes' mean plus their variance over their mean. */
static void fit_side(const double *degrees, uint32_t count, double mean_degree, hw_side *side) {
    double dispersion = mean_of(degrees, count) - mean_degree;
    side->trust = dispersion > 1 ? 1 - 1 / dispersion : 0;
    side->scale = 0;
    for (uint32_t i = 0; i < count; i++)
        side->scale += pow(degrees[i], side->slope) / count;
}

hw_profile hw_profile_measure(const hw_graph *graph) {
    hw_profile profile = {graph, 1, 1, 1, 0, {.scale = 1}, {.scale = 1}};
    uint32_t total = graph->edge_count;
    if (total == 0)
        return profile;
    /* Sampling edges rather than nodes cannot overlook the hubs. */
    sample edges = {.count = total < SAMPLES ? total : SAMPLES};
    for (uint32_t i = 0; i < edges.count; i++) {
        uint32_t edge = edges.count == total ? i : (uint32_t)(hw_mix(i + 1) % total);
        uint32_t source = source_of(graph, edge), target = graph->target[edge];
        edges.weight[i] = fmax(hw_graph_weight(graph, edge), 1e-50);
        edges.out_degree[i] = hw_out_degree(graph, source);
        edges.in_degree[i] = hw_in_degree(graph, target);
        profile.reciprocity += hw_graph_find_edge(graph, target, source) != HW_NO_EDGE;
    }
    profile.reciprocity /= edges.count;
    profile.mean_degree = (double)total / graph->ids.count;
    profile.edge_weight = mean_of(edges.weight, edges.count);
    profile.total_weight = profile.edge_weight * total;
    fit_slopes(&edges, &profile);
    fit_side(edges.out_degree, edges.count, profile.mean_degree, &profile.out);
    fit_side(edges.in_degree, edges.count, profile.mean_degree, &profile.in);
    return profile;
}

double hw_profile_strength(const hw_profile *profile, const hw_side *side, uint32_t degree) {
    double likely =
        side->trust * (degree + HW_LEAST_DEGREE) + (1 - side->trust) * profile->mean_degree;
    return profile->edge_weight * pow(likely, 1 + side->slope) / side->scale;
}

double hw_profile_weight(const hw_profile *profile, uint32_t out_degree, uint32_t in_degree) {
    double by_out = pow(out_degree + 1.0, profile->out.slope) / profile->out.scale;
    double by_in = pow(in_degree + 1.0, profile->in.slope) / profile->in.scale;
    return fmin(profile->edge_weight * by_out * by_in, 1);
}
