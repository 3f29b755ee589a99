/* The method `forest`: score, calibrate, answer. */
#include "model/forest/forest.h"

#include <math.h>

#include "model/forest/profile.h"

/* A graph that lacks some sharers altogether is a sample of a real platform, where accounts with
 * more followers start more of what spreads. So the prior moves from uniform toward the number of
 * followers, as far as the graph lacks the sharers. */
static void favour_the_followed(const hw_case *inquiry, hw_forest *forest) {
    double lacking = 1 - (double)inquiry->evidence.known / inquiry->evidence.count;
    for (uint32_t i = 0; lacking > 0 && i < forest->scores.count; i++)
        forest->scores.score[i] *=
            pow(1.0 + hw_out_degree(inquiry->graph, forest->node[i]), lacking);
}

hw_status hw_forest_run(hw_context *ctx, const hw_case *inquiry, hw_answer *answer) {
    if (!inquiry->evidence.known)
        return hw_case_refuse_unknown(ctx, inquiry);
    hw_forest forest;
    HW_TRY(hw_forest_score(ctx, inquiry, &forest, answer));
    double level;
    HW_TRY(hw_forest_calibrate(ctx, inquiry, &forest, &level, answer));
    favour_the_followed(inquiry, &forest);
    return hw_forest_answer(ctx, inquiry, &forest, level, answer);
}

hw_status hw_forest_detect(hw_context *ctx, hw_network *network, const hw_query *query,
                           hw_answer *answer) {
    hw_case inquiry;
    HW_TRY(hw_case_open(ctx, network, network->graph, query, &inquiry, answer));
    return hw_forest_run(ctx, &inquiry, answer);
}
