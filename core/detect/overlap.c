/* A graph and a history may have no accounts in common, as when one has numbers for ids and the
 * other handles. The fit on that history then never saw an uploaded edge. Its probabilities hold
 * neither for a list that only the graph knows, nor for a candidate whom only the graph suggests.
 */
#include "base/random.h"
#include "detect/ranked.h"
#include "model/model.h"

/* Both are judgements: the share of a history that the graph must have for the two to be related,
 * and the share of a list that a history must have to say anything of it. */
#define LEAST_IN_GRAPH 0.02
#define LEAST_IN_HISTORY 0.1

enum {
    SHARES_SAMPLED = 256
};

static bool are_related(const hw_history *history, const hw_graph *graph) {
    uint64_t shares = history->start[history->count];
    uint32_t found = 0;
    for (uint32_t i = 0; shares && i < SHARES_SAMPLED; i++) {
        uint32_t account = history->account[hw_mix(i) % shares];
        found += hw_ids_find(&graph->ids, hw_ids_text(&history->accounts, account)) != HW_NO_NODE;
        if (found >= LEAST_IN_GRAPH * SHARES_SAMPLED)
            return true;
    }
    return false;
}

hw_known_to hw_list_known_to(const hw_case *inquiry, const hw_model *model) {
    const hw_evidence *evidence = &inquiry->evidence;
    if (!inquiry->graph->edge_count || are_related(model->history, inquiry->graph))
        return HW_KNOWN_TO_BOTH;
    uint32_t in_history = 0;
    for (uint32_t i = 0; i < evidence->count; i++)
        in_history += hw_ids_find(&model->history->accounts, evidence->id[i]) != HW_NO_NODE;
    if (in_history > evidence->known)
        return HW_KNOWN_TO_HISTORY;
    if (in_history < evidence->known && in_history < LEAST_IN_HISTORY * evidence->count)
        return HW_KNOWN_TO_GRAPH;
    return HW_KNOWN_TO_BOTH;
}
