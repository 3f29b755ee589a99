/* How much of the list a candidate would explain along the learned edges. With h(v) the sum of the
 * probabilities into v from sharers who may have come earlier, plus the background rate,
 *
 *     gain(s) = sum over the sharers v that s sends to of log(1 + p(s→v) / h(v)),
 *
 * which is to first order what the log likelihood gains if an unlisted s had the message. */
#include "model/signals/learned_graph.h"
#include "model/signals/table.h"

enum {
    GAIN,
    GAIN_SHARE,
    EARLY
};

static const hw_column columns[] = {
    [GAIN] = {"learned_gain", HW_OF_UNLISTED, 0.5},
    [GAIN_SHARE] = {"learned_gain_share", HW_OF_UNLISTED, 0},
    [EARLY] = {"learned_early_gain", HW_OF_ANY, 0}, /* each term over its sharer's rank */
};

static hw_status measure(hw_context *ctx, const hw_candidates *candidates, double *const *values) {
    uint32_t listed = candidates->sharers;
    hw_learned_graph learned;
    HW_TRY(hw_learned_graph_make(ctx, candidates, &candidates->graph, candidates->id + listed,
                                 &learned));
    const hw_digraph *graph = &learned.graph;
    double *heard = hw_scratch_zero(ctx, graph->count, sizeof *heard);
    if (!heard)
        return HW_ERR_MEMORY;
    for (uint32_t edge = 0; edge < graph->start[listed]; edge++)
        heard[graph->target[edge]] += graph->weight[edge];
    for (uint32_t i = 0; i < graph->count; i++) {
        double gain = 0, early = 0;
        for (uint32_t edge = graph->start[i]; edge < graph->start[i + 1]; edge++) {
            uint32_t to = graph->target[edge];
            if (to >= listed)
                continue;
            double own = i < listed ? graph->weight[edge] : 0;
            double others = fmax(heard[to] - own, 0) + learned.background[to];
            double term = log1p(graph->weight[edge] / others);
            gain += term;
            early += term / candidates->order->rank[to];
        }
        values[GAIN][i] = log1p(gain);
        values[GAIN_SHARE][i] = gain;
        values[EARLY][i] = log1p(early);
    }
    hw_log_shares_of_logs(values[GAIN_SHARE], listed, graph->count);
    return hw_check(ctx);
}

const hw_signal hw_signal_learned_followers = {
    .needs = HW_HAS_HISTORY, HW_COLUMNS(columns), .measure = measure};
