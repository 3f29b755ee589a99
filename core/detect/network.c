#include "headwater/network.h"

void hw_network_clear(hw_network *network) {
    for (size_t i = 0; i < HW_NETWORK_FITS; i++)
        hw_free(network->fits[i]);
    hw_graph_release(network->graph);
    *network = (hw_network){0};
}
