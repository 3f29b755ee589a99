/* What an answer by the ranker had to assume, told to its reader. */
#include "detect/ranked.h"
#include "graph/spelling.h"
#include "model/forest/forest.h"
#include "model/model.h"

/* Times or reshares can be ranked with no help from the network. But ids that a graph with edges
 * lacks altogether are more likely to be the wrong ids, so there times alone are not enough. */
static bool stands_alone(const hw_case *inquiry) {
    return inquiry->evidence.has_via || inquiry->cascade != HW_NO_NODE ||
           (inquiry->evidence.time && !inquiry->graph->edge_count);
}

hw_status hw_unknown_report(hw_context *ctx, const hw_case *inquiry, const hw_model *model,
                            hw_answer *answer) {
    hw_text *unknown = hw_scratch(ctx, answer->unknown_count, sizeof *unknown);
    uint32_t count = 0, placeholders = 0;
    if (!unknown)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < answer->unknown_count; i++) {
        hw_text id = answer->unknown[i];
        if (hw_id_is_placeholder(id)) {
            placeholders++;
            hw_warn(&answer->warnings, "placeholder_ids",
                    "\"%.*s\" stands for people who cannot be named, and is no candidate.",
                    HW_QUOTE(id));
        } else if (!model || hw_ids_find(&model->history->accounts, id) == HW_NO_NODE) {
            unknown[count++] = id;
        }
    }
    answer->unknown = unknown;
    answer->unknown_count = count;
    if (count + placeholders == answer->active_count && !stands_alone(inquiry))
        return hw_case_refuse_unknown(ctx, inquiry);
    if (count)
        hw_warn(&answer->warnings, "unknown_nodes",
                "The graph %s %u of the %u sharers, such as \"%.*s\". They count as sharers with "
                "no known edges.",
                model ? "and its history lack" : "lacks", count, answer->active_count,
                HW_QUOTE(unknown[0]));
    return HW_OK;
}

void hw_assumptions_report(const hw_candidates *candidates, hw_answer *answer) {
    const hw_forest *forest = candidates->forest;
    answer->solver = forest->solver;
    if (candidates->inquiry->query->steps)
        hw_warn(&answer->warnings, "solver_ignored",
                "This evidence calls for `%s`, which has no random-walk solver and was solved "
                "directly.",
                answer->method);
    if (!candidates->inquiry->graph->edge_count)
        return; /* completeness is estimated from the edges */
    answer->completeness = forest->completeness;
    answer->completeness_estimated = isnan(forest->stated.sharers) || isnan(forest->stated.edges);
    if (forest->contradicted)
        hw_warn(&answer->warnings, "completeness_contradicted",
                "`completeness` says that nothing is missing, yet no possible source reaches all "
                "the sharers. Both shares were estimated instead.");
    if (answer->completeness_estimated && !forest->whole)
        hw_warn(&answer->warnings, "completeness_estimated",
                "It looks as if about %.0f%% of the sharers are listed and %.0f%% of the edges "
                "known. State both in `completeness` if you know better.",
                100 * forest->completeness.sharers, 100 * forest->completeness.edges);
}
