/* The methods that answer with the ranker, and the steps of such an answer. */
#ifndef HW_DETECT_RANKED_H
#define HW_DETECT_RANKED_H

#include "methods/common/method.h"
#include "model/ranker/measure.h"

/* The chance beforehand that the source is listed, if a request gives no hint of it. */
#define HW_USUALLY_LISTED 0.8
/* With this many held-out cascades behind it, a fit on history is believed in full. With fewer, the
 * answer moves toward it in proportion from the answer without history. */
#define HW_ENOUGH_CASCADES 50.0

/* `forest` goes by the uploaded graph alone, and `learned` by the history too. */
hw_detector hw_detect_forest, hw_detect_learned;

/* The chance beforehand that the query states, or implies. */
double hw_source_listed(const hw_query *query);

/* Whether the paper's model holds as it stands: the evidence is a list with nothing said to be
 * missing, in which some sharer that the prior allows reaches all the others. */
bool hw_is_complete(const hw_case *inquiry);
/* Whether a graph's weights were given as probabilities, and so can be simulated. */
bool hw_has_probabilities(const hw_graph *graph);
/* Makes the verdict `certain` if, and only if, the first candidate's probability is 0.99. */
void hw_verdict_settle(hw_answer *answer);

typedef enum hw_known_to {
    HW_KNOWN_TO_BOTH, /* or the graph and the history are of the same accounts */
    HW_KNOWN_TO_GRAPH,
    HW_KNOWN_TO_HISTORY
} hw_known_to;

/* overlap.c. Where the graph and the history are of different accounts, which one has the list. */
hw_known_to hw_list_known_to(const hw_case *inquiry, const hw_model *model);

/* The answer to an open case. `model` may be NULL. */
hw_status hw_ranked_answer(hw_context *ctx, const hw_case *inquiry, const hw_model *model,
                           hw_answer *answer);

/* A case, ranked. All of it is in scratch. */
typedef struct hw_ranking {
    hw_candidates candidates;
    hw_measured *measured;
    const hw_ranker *ranker;
    double *probability; /* of each candidate; with `unknown`, they sum to 1 */
    double *past;        /* the factor in each of those that the account's record makes */
    double unknown;
} hw_ranking;

/* Whether a candidate is one of the sharers that the request listed. */
static inline bool hw_is_listed(const hw_candidates *candidates, uint32_t candidate) {
    const bool *named = candidates->order->named;
    return candidate < candidates->sharers && !(named && named[candidate]);
}

/* chances.c. Given its candidates' first group of fields and its ranker, fills in the rest. It
 * reads answer->source_listed, and changes that, with a warning, if the `via` contradict it. */
hw_status hw_ranking_make(hw_context *ctx, hw_ranking *ranking, hw_answer *answer);
/* Multiplies in the request's `prior`. Fails with `all_ruled_out`. */
hw_status hw_ranking_apply_prior(hw_context *ctx, hw_ranking *ranking, double source_listed);

/* reasons.c. These give reasons to the answer's candidates: from the signals, or from the edges
 * alone for the paper's method. */
hw_status hw_reasons_from_signals(hw_context *ctx, const hw_ranking *ranking, hw_answer *answer);
hw_status hw_reasons_from_edges(hw_context *ctx, const hw_case *inquiry, hw_answer *answer);

/* spread_tree.c. Sets the answer's origins, if the sharers fall into several groups, and with
 * `explain` its tree from the candidate `root`, unless that is HW_NO_NODE. The candidates have a
 * forest. */
hw_status hw_spread_tree_find(hw_context *ctx, const hw_ranking *ranking, uint32_t root,
                              hw_answer *answer);

/* assumptions.c. Leaves in answer->unknown the ids that neither the graph nor the model knows, and
 * warns of them. Fails with `unknown_nodes` if there is then nothing to go by. */
hw_status hw_unknown_report(hw_context *ctx, const hw_case *inquiry, const hw_model *model,
                            hw_answer *answer);
/* Sets the answer's completeness and solver from the forest's, and warns of what was assumed. */
void hw_assumptions_report(const hw_candidates *candidates, hw_answer *answer);

#endif
