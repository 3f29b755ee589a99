#include "model/signals/nonsharers.h"

#include <assert.h>

enum {
    MOST_SCANNED = 48 /* with more followers each p is small, and 1 - q p is near exp(-q p) */
};

static double log_nonsharers(const hw_candidates *candidates, uint32_t candidate, double noticed) {
    const hw_graph *graph = candidates->inquiry->graph;
    const hw_digraph *among = &candidates->graph;
    uint32_t node = candidates->node[candidate];
    if (node == HW_NO_NODE)
        return 0;
    bool scanned = hw_out_degree(graph, node) <= MOST_SCANNED;
    double product = 1, weight = graph->out_weight[node];
    for (uint32_t edge = graph->start[node]; scanned && edge < graph->start[node + 1]; edge++)
        product *= 1 - noticed * hw_graph_weight(graph, edge);
    for (uint32_t edge = among->start[candidate]; edge < among->start[candidate + 1]; edge++) {
        if (among->target[edge] >= candidates->sharers)
            continue;
        weight -= among->weight[edge];
        if (scanned)
            product /= 1 - noticed * among->weight[edge];
    }
    return scanned ? log(product) : -noticed * weight;
}

void hw_add_nonsharers(const hw_candidates *candidates, double noticed, double *values) {
    assert(noticed < 1);
    const hw_digraph *among = &candidates->graph;
    for (uint32_t i = candidates->sharers; i < candidates->count; i++)
        values[i] += log_nonsharers(candidates, i, noticed);
    for (uint32_t edge = 0; edge < among->start[candidates->sharers]; edge++)
        if (among->target[edge] >= candidates->sharers)
            values[among->target[edge]] -= log1p(-noticed * among->weight[edge]);
}
