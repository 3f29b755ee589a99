#include "detect/auto.h"

#include "base/random.h"
#include "detect/finding.h"
#include "detect/ranked.h"
#include "detect/reasons.h"
#include "evidence/slips.h"
#include "methods/common/undirected.h"
#include "methods/markov.h"
#include "model/model.h"

/* Both are judgements: the share of a history that the graph must have for the two to be related,
 * and the share of a list that a history must have to say anything of it. */
#define LEAST_IN_GRAPH 0.02
#define LEAST_IN_HISTORY 0.1

enum {
    SHARES_SAMPLED = 256,
    SHORT_SNAPSHOT = 15 /* sharers */
};

/* A graph and a history may have no accounts in common, as when one has numbers for ids and the
 * other handles. The fit on that history then never saw an uploaded edge. Its probabilities hold
 * neither for a list that only the graph knows, nor for a candidate whom only the graph suggests.
 */
typedef enum known_to {
    KNOWN_TO_BOTH, /* or the graph and the history are of the same accounts */
    KNOWN_TO_GRAPH,
    KNOWN_TO_HISTORY
} known_to;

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

static known_to who_knows(const hw_case *inquiry, const hw_model *model) {
    const hw_evidence *evidence = &inquiry->evidence;
    if (!inquiry->graph->edge_count || are_related(model->history, inquiry->graph))
        return KNOWN_TO_BOTH;
    uint32_t in_history = 0;
    for (uint32_t i = 0; i < evidence->count; i++)
        in_history += hw_ids_find(&model->history->accounts, evidence->id[i]) != HW_NO_NODE;
    if (in_history > evidence->known)
        return KNOWN_TO_HISTORY;
    if (in_history < evidence->known && in_history < LEAST_IN_HISTORY * evidence->count)
        return KNOWN_TO_GRAPH;
    return KNOWN_TO_BOTH;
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
    static const hw_method paper = {"no-loops", .score = hw_score_no_loops, .walks = true,
                                    .probabilistic = true};
    double listed = answer->source_listed = hw_source_listed(inquiry->query);
    answer->source = (hw_source_chances){listed, 0, 1 - listed};
    HW_TRY(hw_method_run(ctx, &paper, inquiry, answer));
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
 * by: with little history, on a graph of probabilities or of friendships. On friendships, an
 * untimed list that is short or in pieces cannot show that it spread as a simulated epidemic does.
 */
static bool is_simulated_as_ongoing(const hw_case *inquiry, const hw_model *model) {
    const hw_evidence *evidence = &inquiry->evidence;
    if (model && model->fits.cascades >= HW_ENOUGH_CASCADES)
        return false;
    if (hw_has_probabilities(inquiry->graph))
        return true;
    uint32_t pieces = inquiry->components.roots - (evidence->count - evidence->known);
    return hw_graph_is_mutual(inquiry->graph) &&
           (evidence->time || (evidence->known >= SHORT_SNAPSHOT && pieces == 1));
}

static hw_status detect(hw_context *ctx, hw_network *network, const hw_query *query,
                        const hw_model *model, bool as_forest, hw_answer *answer) {
    hw_case inquiry;
    /* With several sources there is no one to condition on, so `inactive` just leave the list. */
    HW_TRY(query->sources == 1
               ? hw_case_open_whole(ctx, network, query, &inquiry, answer)
               : hw_case_open(ctx, network, network->graph, query, &inquiry, answer));
    known_to known = model ? who_knows(&inquiry, model) : KNOWN_TO_BOTH;
    if (known == KNOWN_TO_GRAPH) {
        model = NULL;
        hw_warn(&answer->warnings, "history_unrelated",
                "The past cascades were not used, since hardly any of their accounts are in the "
                "graph or among these sharers. Check that both files name accounts in the same "
                "way, by handle or by number.");
    }
    if (query->ongoing && is_simulated_as_ongoing(&inquiry, model)) {
        model = NULL;
    } else if (query->ongoing) {
        hw_query *finished = hw_scratch(ctx, 1, sizeof *finished);
        if (!finished)
            return HW_ERR_MEMORY;
        *finished = *inquiry.query;
        finished->ongoing = false;
        if (query->late_start == 0)
            finished->source_listed = hw_source_listed(finished); /* which rules out `no-loops` */
        inquiry.query = finished;
    }
    if (!model && !query->inactive_count && hw_is_complete(&inquiry))
        return answer_complete(ctx, &inquiry, as_forest, answer);
    return hw_ranked_answer(ctx, &inquiry, model, model && known == KNOWN_TO_HISTORY, answer);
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
