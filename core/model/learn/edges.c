#include "model/learn/edges.h"

void hw_edges_clear(hw_learned_edges *edges) {
    hw_graph_release(edges->senders);
    hw_free(edges->trials);
    *edges = (hw_learned_edges){0};
}

uint64_t hw_edges_bytes(const hw_learned_edges *edges) {
    if (!edges->senders)
        return 0;
    return hw_graph_summarise(edges->senders).bytes + hw_block_bytes(edges->trials);
}
