#include "headwater/network.h"

#include "headwater/history.h"
#include "model/ranker/simulation_fits.h"

void hw_network_clear(hw_network *network) {
    for (size_t i = 0; i < HW_NETWORK_FITS; i++)
        hw_free(network->fits[i]);
    hw_model_release(network->model);
    hw_history_release(network->history);
    hw_graph_release(network->graph);
    *network = (hw_network){0};
}

hw_status hw_network_prepare(hw_context *ctx, hw_network *network) {
    if (network->model || !hw_has_probabilities(network->graph))
        return HW_OK; /* its fits were learned with the model, or are shipped */
    return hw_simulation_fits_prepare(ctx, network);
}
