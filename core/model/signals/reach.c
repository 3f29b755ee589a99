/* A candidate's place in the whole graph. On real platforms, accounts with many followers start
 * most of what spreads, and the more so the larger the cascade. */
#include "model/signals/table.h"

/* Puts the bend of log(1 + x) at a tenth of an expected reshare. */
#define WEIGHT_SCALE 10

enum {
    FOLLOWERS,
    FOLLOWERS_BY_SIZE,
    AGAINST_MOST,
    FOLLOWEES,
    WEIGHT_OUT
};

static const hw_column columns[] = {
    [FOLLOWERS] = {"followers", HW_OF_ANY, 0},
    [FOLLOWERS_BY_SIZE] = {"followers_by_size", HW_OF_LISTED, 0},
    [AGAINST_MOST] = {"followers_against_most", HW_OF_LISTED, 0},
    [FOLLOWEES] = {"followees", HW_OF_ANY, 0},
    [WEIGHT_OUT] = {"weight_out", HW_OF_ANY, 0},
};

static uint32_t most_followers(const hw_candidates *candidates) {
    uint32_t most = 1;
    for (uint32_t i = 0; i < candidates->sharers; i++) {
        uint32_t followers = hw_out_degree(candidates->inquiry->graph, candidates->node[i]);
        most = followers > most ? followers : most;
    }
    return most;
}

static hw_status measure(hw_context *ctx, const hw_candidates *candidates, double *const *values) {
    const hw_graph *graph = candidates->inquiry->graph;
    double size = hw_relative_size(candidates), most = most_followers(candidates);
    for (uint32_t i = 0; i < candidates->count; i++) {
        uint32_t node = candidates->node[i];
        if (node == HW_NO_NODE)
            continue;
        values[FOLLOWERS][i] = log1p(hw_out_degree(graph, node));
        values[FOLLOWERS_BY_SIZE][i] = values[FOLLOWERS][i] * size;
        values[AGAINST_MOST][i] = hw_out_degree(graph, node) / most;
        values[FOLLOWEES][i] = log1p(hw_in_degree(graph, node));
        values[WEIGHT_OUT][i] = log1p(WEIGHT_SCALE * graph->out_weight[node]);
    }
    return hw_check(ctx);
}

static void give_reasons(const hw_candidates *candidates, uint32_t candidate, hw_reasons *reasons) {
    uint32_t followers = hw_out_degree(candidates->inquiry->graph, candidates->node[candidate]);
    if (followers > 1 && followers >= most_followers(candidates))
        hw_reason_add(reasons, "many_followers",
                      "It has %u followers in the graph, and no sharer has more.", followers);
}

const hw_signal hw_signal_reach = {HW_COLUMNS(columns), .measure = measure,
                                   .give_reasons = give_reasons};
