#include "headwater/network.h"

#include <math.h>

#include "headwater/history.h"
#include "model/forest/forest.h"

void hw_network_clear(hw_network *network) {
    for (size_t i = 0; i < HW_NETWORK_FITS; i++)
        hw_free(network->fits[i]);
    hw_model_release(network->model);
    hw_history_release(network->history);
    hw_graph_release(network->graph);
    *network = (hw_network){0};
}

hw_status hw_network_prepare(hw_context *ctx, hw_network *network) {
    hw_query query = hw_query_default();
    hw_case inquiry = {.network = network, .query = &query};
    hw_forest forest = {.stated = {NAN, NAN}, .completeness = {0.8, 1}, .virality = 1};
    hw_answer answer = {0};
    double level;
    if (network->model || !network->graph->edge_count)
        return HW_OK;
    return hw_forest_calibrate(ctx, &inquiry, &forest, &level, &answer);
}
