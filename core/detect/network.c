#include "headwater/network.h"

#include "headwater/history.h"

void hw_network_clear(hw_network *network) {
    for (size_t i = 0; i < HW_NETWORK_FITS; i++)
        hw_free(network->fits[i]);
    hw_model_release(network->model);
    hw_history_release(network->history);
    hw_graph_release(network->graph);
    *network = (hw_network){0};
}
