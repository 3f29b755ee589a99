/* Label propagation (Wang, Wang, Pei and Ye, "Multiple source detection without knowing the
 * underlying propagation model", 2017). Sharers are labelled Y = 1 and all others -1, and
 *
 *     G = a S G + (1 - a) Y,    S = D^(-1/2) W D^(-1/2),
 *
 * is iterated to its fixed point. The paper's graphs are undirected; here W = (A + A') / 2, with no
 * weights. Accounts beyond the neighbourhood keep the label -1. A sharer's score is exp(G). */
#include <math.h>

#include "methods/common/neighbourhood.h"
#include "methods/common/undirected.h"
#include "methods/scorers.h"

/* The paper's value of a. */
static const double alpha = 0.5;

enum {
    ROUNDS = 48 /* each at least halves the error */
};

hw_status hw_rule_lpsi(hw_context *ctx, const hw_case *inquiry, hw_scores *scores) {
    hw_neighbourhood around;
    hw_growth growth = {.followers = true, .others = HW_PEER_NEIGHBOURS};
    HW_TRY(hw_neighbourhood_grow(ctx, inquiry, growth, &around));
    size_t count = around.graph.count;
    double *root = hw_scratch(ctx, 4 * count, sizeof *root); /* of each degree */
    if (!root)
        return HW_ERR_MEMORY;
    double *own = root + count, *scaled = own + count, *inflow = scaled + count;
    for (size_t i = 0; i < count; i++)
        scaled[i] = 1;
    hw_undirected_multiply(&around.graph, scaled, inflow);
    for (size_t i = 0; i < count; i++) {
        double degree = hw_undirected_degree(inquiry->graph, around.node[i]);
        double beyond = degree > 0 ? 1 - inflow[i] / degree : 0;
        root[i] = degree > 0 ? sqrt(degree) : 1;
        own[i] = (1 - alpha) * (around.sharer[i] == HW_NO_NODE ? -1 : 1) - alpha * beyond;
        scaled[i] = own[i] / root[i];
    }
    for (int round = 0; round < ROUNDS; round++) {
        hw_undirected_multiply(&around.graph, scaled, inflow);
        for (size_t i = 0; i < count; i++)
            scaled[i] = (alpha * inflow[i] / root[i] + own[i]) / root[i];
        HW_TRY(hw_check(ctx));
    }
    double most = -INFINITY;
    for (size_t i = 0; i < count; i++)
        if (around.sharer[i] != HW_NO_NODE)
            most = fmax(most, scaled[i] * root[i]);
    for (size_t i = 0; i < count; i++)
        if (around.sharer[i] != HW_NO_NODE)
            scores->score[around.sharer[i]] = exp(scaled[i] * root[i] - most);
    return HW_OK;
}
