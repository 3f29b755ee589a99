#include "model/ongoing/ongoing.h"

#include <stdio.h>
#include <string.h>

#include "methods/common/undirected.h"

bool hw_ongoing_ignores_weights(const hw_graph *graph) {
    return !graph->value && (!graph->divisor || hw_graph_is_mutual(graph));
}

double hw_ongoing_gaps(const hw_case *inquiry) {
    return (inquiry->components.roots - 1.0) / inquiry->evidence.count;
}

void hw_warn_ongoing(const hw_graph *graph, const hw_query *query, hw_answer *answer) {
    static const char advice[] = "If the message was still spreading, set `ongoing`.";
    if (query->ongoing || answer->learned_from || answer->verdict == HW_CERTAIN ||
        !graph->edge_count)
        return;
    for (uint32_t i = 0; i < answer->warnings.count; i++) {
        hw_warning *warning = &answer->warnings.items[i];
        if (strcmp(warning->code, "tied") == 0) {
            size_t used = strlen(warning->message);
            snprintf(warning->message + used, sizeof warning->message - used, " %s", advice);
            return;
        }
    }
    if (hw_graph_is_mutual(graph))
        hw_warn(&answer->warnings, "may_be_ongoing",
                "Every edge of the graph runs both ways, so who shared a finished message says "
                "little of who began it. %s",
                advice);
}
