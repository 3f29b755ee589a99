/* The default method and its two halves, which choose between the paper's method and the ranker. */
#include <math.h>

#include "detect/finding.h"
#include "detect/ranked.h"
#include "evidence/slips.h"
#include "methods/common/undirected.h"
#include "model/model.h"

double hw_source_listed(const hw_query *query) {
    if (!isnan(query->source_listed))
        return query->source_listed;
    double sharers = query->completeness.sharers;
    return (1 - query->late_start) * (isnan(sharers) ? HW_USUALLY_LISTED : sharers);
}

bool hw_is_complete(const hw_case *inquiry) {
    const hw_evidence *evidence = &inquiry->evidence;
    const hw_components *components = &inquiry->components;
    const hw_query *query = inquiry->query;
    if (components->roots > 1 || !evidence->known || evidence->time || evidence->has_via ||
        query->completeness.sharers < 1 || query->completeness.edges < 1 || query->inactive_count ||
        query->ongoing || query->sources != 1 || query->late_start > 0)
        return false;
    bool stated_weights = hw_has_probabilities(inquiry->graph);
    if (!isnan(query->source_listed) && !(query->source_listed == 1 && stated_weights))
        return false;
    for (uint32_t i = 0; evidence->odds && i < evidence->count; i++)
        if (!components->entered[components->of[i]] && evidence->odds[i] > 0)
            return true;
    return !evidence->odds;
}

/* `forest` leaves out the candidates that the prior rules out. They rank last. */
static void drop_ruled_out(const hw_case *inquiry, hw_answer *answer) {
    const hw_components *components = &inquiry->components;
    for (uint32_t i = 0; inquiry->evidence.odds && i < inquiry->evidence.count; i++)
        if (!components->entered[components->of[i]] && inquiry->evidence.odds[i] == 0)
            answer->candidate_count--;
    if (answer->listed > answer->candidate_count)
        answer->listed = answer->candidate_count;
}

/* The scores of `no-loops`, which are the forest's too when nothing is missing. The model has no
 * place for an unlisted source, so the chance of one stays as it was. */
static hw_status answer_complete(hw_context *ctx, const hw_case *inquiry, bool as_forest,
                                 hw_answer *answer) {
    double listed = answer->source_listed = hw_source_listed(inquiry->query);
    answer->source = (hw_source_chances){listed, 0, 1 - listed};
    HW_TRY(hw_method_run(ctx, hw_method_find(hw_text_of("no-loops")), inquiry, answer));
    if (as_forest) {
        answer->method = "forest";
        answer->completeness = (hw_completeness){1, 1};
        answer->completeness_estimated = isnan(inquiry->query->completeness.sharers) ||
                                         isnan(inquiry->query->completeness.edges);
        drop_ruled_out(inquiry, answer);
        hw_verdict_settle(answer);
    }
    HW_TRY(hw_slips_find(ctx, inquiry, answer));
    HW_TRY(hw_finding_make(ctx, inquiry, NULL, answer));
    return inquiry->query->explain ? hw_reasons_from_edges(ctx, inquiry, answer) : HW_OK;
}

/* On real messages that are still spreading, a fit on real finished ones beats the fit that is
 * simulated for `ongoing` (docs/ongoing.md). So that one serves only where those have little to go
 * by: with little history, on a graph of probabilities or of friendships. */
static bool is_simulated_as_ongoing(const hw_graph *graph, const hw_model *model) {
    if (model && model->fits.cascades >= HW_ENOUGH_CASCADES)
        return false;
    return hw_has_probabilities(graph) || hw_graph_is_mutual(graph);
}

static hw_status detect(hw_context *ctx, hw_network *network, const hw_query *query,
                        const hw_model *model, bool as_forest, hw_answer *answer) {
    hw_case inquiry;
    HW_TRY(hw_case_open(ctx, network, network->graph, query, &inquiry, answer));
    if (model && hw_list_known_to(&inquiry, model) == HW_KNOWN_TO_GRAPH) {
        model = NULL;
        hw_warn(&answer->warnings, "history_unrelated",
                "The past cascades were not used, since hardly any of their accounts are in the "
                "graph or among these sharers. Check that both files name accounts in the same "
                "way, by handle or by number.");
    }
    if (query->ongoing && is_simulated_as_ongoing(network->graph, model)) {
        model = NULL;
    } else if (query->ongoing) {
        hw_query *finished = hw_scratch(ctx, 1, sizeof *finished);
        if (!finished)
            return HW_ERR_MEMORY;
        *finished = *inquiry.query; /* as resolved: a stored cascade may lack its source */
        finished->ongoing = false;
        finished->source_listed = hw_source_listed(finished); /* which rules out `no-loops` */
        inquiry.query = finished;
    }
    if (!model && hw_is_complete(&inquiry))
        return answer_complete(ctx, &inquiry, as_forest, answer);
    return hw_ranked_answer(ctx, &inquiry, model, answer);
}

hw_status hw_detect_auto(hw_context *ctx, hw_network *network, const hw_query *query,
                         hw_answer *answer) {
    return detect(ctx, network, query, network->model, query->prior_count && !query->steps, answer);
}

hw_status hw_detect_forest(hw_context *ctx, hw_network *network, const hw_query *query,
                           hw_answer *answer) {
    return detect(ctx, network, query, NULL, true, answer);
}

hw_status hw_detect_learned(hw_context *ctx, hw_network *network, const hw_query *query,
                            hw_answer *answer) {
    if (!network->model)
        return hw_fail_field(ctx, HW_ERR_UNPROCESSABLE, "no_history", "method",
                             "`learned` needs past cascades, and the graph has none. Upload some, "
                             "or use the method `auto`.");
    return hw_detect_auto(ctx, network, query, answer);
}
