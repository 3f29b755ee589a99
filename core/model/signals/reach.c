/* A candidate's place in the whole graph. On real platforms, accounts with many followers start
 * most of what spreads, and the more so the larger the cascade. */
#include "model/signals/table.h"

/* Puts the bend of log(1 + x) at a tenth of an expected reshare. */
#define WEIGHT_SCALE 10
/* Gives a share about the range of the other columns. */
#define SHARE_SCALE 4

enum {
    FOLLOWERS,
    FOLLOWERS_BY_SIZE,
    AGAINST_MOST,
    FOLLOWEES,
    WEIGHT_OUT,
    DOMINANCE,
    FOLLOWERS_ONE_WAY,
    FOLLOWERS_IN_SAMPLE
};

static const hw_column columns[] = {
    [FOLLOWERS] = {"followers", HW_OF_ANY, 0},
    [FOLLOWERS_BY_SIZE] = {"followers_by_size", HW_OF_LISTED, 0},
    [AGAINST_MOST] = {"followers_against_most", HW_OF_LISTED, 0},
    [FOLLOWEES] = {"followees", HW_OF_ANY, 0},
    [WEIGHT_OUT] = {"weight_out", HW_OF_ANY, 0},
    /* Followers say more where one sharer has most of them, where follows are not returned, and
     * where the graph lacks some sharers, as a sample around the popular accounts does. The last
     * one's usual coefficient was chosen on the training cascades of twitter. */
    [DOMINANCE] = {"share_of_all_followers", HW_OF_LISTED, 0},
    [FOLLOWERS_ONE_WAY] = {"followers_where_one_way", HW_OF_LISTED, 0},
    [FOLLOWERS_IN_SAMPLE] = {"followers_where_sampled", HW_OF_LISTED, 1},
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
    double followers = 1, follows = 1, unequal = 0;
    for (uint32_t i = 0; i < candidates->sharers; i++) {
        double out = hw_out_degree(graph, candidates->node[i]),
               in = hw_in_degree(graph, candidates->node[i]);
        followers += out;
        follows += out + in;
        unequal += fabs(out - in);
    }
    double lacking = 1 - (double)candidates->inquiry->evidence.known / candidates->sharers;
    for (uint32_t i = 0; i < candidates->count; i++) {
        uint32_t node = candidates->node[i];
        if (node == HW_NO_NODE)
            continue;
        values[FOLLOWERS][i] = log1p(hw_out_degree(graph, node));
        values[FOLLOWERS_BY_SIZE][i] = values[FOLLOWERS][i] * size;
        values[AGAINST_MOST][i] = hw_out_degree(graph, node) / most;
        values[DOMINANCE][i] = SHARE_SCALE * (hw_out_degree(graph, node) / followers);
        values[FOLLOWERS_ONE_WAY][i] = values[FOLLOWERS][i] * unequal / follows;
        values[FOLLOWERS_IN_SAMPLE][i] = values[FOLLOWERS][i] * lacking;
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
