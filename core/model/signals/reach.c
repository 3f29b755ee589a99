/* A candidate's place in the whole graph. On real platforms, accounts with many followers start
 * most of what spreads. With g as in hw_graph_relevance for a sharer, and 1 for anyone else,
 *
 *     followers  = g log(1 + its followers)
 *     followees  = g log(1 + the accounts that it follows)
 *     weight_out = g log(1 + 10 times the sum of the probabilities of its edges). */
#include "model/signals/table.h"

/* Puts the bend of log(1 + x) at a tenth of an expected reshare. */
#define WEIGHT_SCALE 10

enum {
    FOLLOWERS,
    FOLLOWEES,
    WEIGHT_OUT
};

static const hw_column columns[] = {
    [FOLLOWERS] = {"followers", HW_OF_ANY, 0},
    [FOLLOWEES] = {"followees", HW_OF_ANY, 0},
    [WEIGHT_OUT] = {"weight_out", HW_OF_ANY, 0},
};

static hw_status measure(hw_context *ctx, const hw_candidates *candidates, double *const *values) {
    const hw_graph *graph = candidates->inquiry->graph;
    double relevance = hw_graph_relevance(candidates);
    for (uint32_t i = 0; i < candidates->count; i++) {
        uint32_t node = candidates->node[i];
        if (node == HW_NO_NODE)
            continue;
        double g = i < candidates->sharers ? relevance : 1;
        values[FOLLOWERS][i] = g * log1p(hw_out_degree(graph, node));
        values[FOLLOWEES][i] = g * log1p(hw_in_degree(graph, node));
        values[WEIGHT_OUT][i] = g * log1p(WEIGHT_SCALE * graph->out_weight[node]);
    }
    return hw_check(ctx);
}

static uint32_t most_followers(const hw_candidates *candidates) {
    uint32_t most = 1;
    for (uint32_t i = 0; i < candidates->sharers; i++) {
        uint32_t followers = hw_out_degree(candidates->inquiry->graph, candidates->node[i]);
        most = followers > most ? followers : most;
    }
    return most;
}

static void give_reasons(const hw_candidates *candidates, uint32_t candidate, hw_reasons *reasons) {
    uint32_t followers = hw_out_degree(candidates->inquiry->graph, candidates->node[candidate]);
    if (followers > 1 && followers >= most_followers(candidates))
        hw_reason_add(reasons, "many_followers",
                      "It has %u followers in the graph, and no sharer has more.", followers);
}

const hw_signal hw_signal_reach = {HW_COLUMNS(columns), .measure = measure,
                                   .give_reasons = give_reasons};
