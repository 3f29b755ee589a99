/* The list as a whole: how long it is, and how much of it the network knows and can explain. The
 * less it can, the likelier that the source is someone whom we cannot name. */
#include "model/signals/table.h"

enum {
    SIZE,
    IN_GRAPH,
    UNEXPLAINED_SHARE,
    UNEXPLAINED,
    ONE_UNEXPLAINED,
    UNLISTED,
    STRANGER
};

static const hw_column columns[] = {
    [SIZE] = {"list_size", HW_OF_CASE, 0},
    [IN_GRAPH] = {"list_in_graph", HW_OF_CASE, 0},
    [UNEXPLAINED_SHARE] = {"list_unexplained_share", HW_OF_CASE, 0},
    [UNEXPLAINED] = {"list_unexplained", HW_OF_CASE, 0},
    [ONE_UNEXPLAINED] = {"list_one_unexplained", HW_OF_CASE, 0},
    [UNLISTED] = {"list_unlisted_candidates", HW_OF_CASE, 0},
    /* An id that neither the graph nor the history knows, as a mistyped one is. */
    [STRANGER] = {"stranger", HW_OF_LISTED, -1},
};

static hw_status measure(hw_context *ctx, const hw_candidates *candidates, double *const *values) {
    double count = candidates->sharers;
    values[SIZE][0] = hw_relative_size(candidates);
    values[IN_GRAPH][0] = candidates->inquiry->evidence.known / count;
    values[UNEXPLAINED_SHARE][0] = candidates->order->unexplained_count / count;
    values[UNEXPLAINED][0] = log1p(candidates->order->unexplained_count);
    values[ONE_UNEXPLAINED][0] = candidates->order->unexplained_count == 1;
    values[UNLISTED][0] = log1p(candidates->count - candidates->sharers);
    for (uint32_t i = 0; i < candidates->sharers; i++)
        values[STRANGER][i] = hw_candidates_is_stranger(candidates, i);
    return hw_check(ctx);
}

const hw_signal hw_signal_list = {HW_COLUMNS(columns), .measure = measure};
