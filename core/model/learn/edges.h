/* Edge probabilities as the history shows them; em.c has the equations. They are laid over the
 * uploaded graph and never copy it, so their memory follows the history. Every function here gives
 * the same result on any number of threads, and reports its progress within the stage in hand. */
#ifndef HW_MODEL_LEARN_EDGES_H
#define HW_MODEL_LEARN_EDGES_H

#include "base/codec.h"
#include "graph/csr.h"
#include "graph/digraph.h"
#include "model/activity.h"
#include "model/learn/delay.h"

/* Probabilities are kept above this, so that none vanishes from a chain. */
#define HW_LEAST_PROBABLE 1e-30

/* What holds for all accounts alike. */
typedef struct hw_em_parameters {
    double prior_trials; /* how many trials an uploaded weight is worth */
    double off_graph;    /* the part of all shares that come along no uploaded edge, in (0, 1] */
    hw_delay delay;
} hw_em_parameters;

/* Zeroed, it is empty. Clear it after a failure too. */
typedef struct hw_learned_edges {
    hw_em_parameters parameters;
    /* The edges between accounts that met in some cascade, turned round: a row holds an account's
     * senders. Only ids.count, edge_count, start, target and value are set. */
    hw_graph *senders;
    float *trials;    /* for each edge, the denominator of its probability */
    uint64_t changes; /* shares touched by updates since the parameters were fitted */
    /* Set by hw_edges_without alone. `senders` then has a row for each share of the cascade that is
     * left out, and all other rows are those of `whole`. */
    const struct hw_learned_edges *whole;
    uint32_t left_out;
} hw_learned_edges;

/* Fits the parameters, on a sample of the accounts that bounds the work. */
hw_status hw_em_fit(hw_context *ctx, const hw_graph *graph, const hw_activity *activity,
                    hw_em_parameters *parameters);
/* O(shares). */
hw_status hw_edges_learn(hw_context *ctx, const hw_graph *graph, const hw_activity *activity,
                         const hw_em_parameters *parameters, hw_learned_edges *edges);

/* Brings `old` up to a changed graph or history, under the old parameters. Only accounts whose
 * cascades or uploaded senders changed are learned again. When it is time to fit the parameters
 * afresh, `updated` is false and `edges` is empty. */
hw_status hw_edges_update(hw_context *ctx, const hw_graph *graph, const hw_activity *activity,
                          const hw_graph *old_graph, const hw_activity *old_activity,
                          const hw_learned_edges *old, hw_learned_edges *edges, bool *updated);
/* The edges as they would be, under the same parameters, had `cascade` not been in the history.
 * It learns that cascade's sharers again, and borrows the rest from `edges`. The result can only be
 * read with hw_edges_among. */
hw_status hw_edges_without(hw_context *ctx, const hw_graph *graph, const hw_activity *activity,
                           const hw_learned_edges *edges, uint32_t cascade,
                           hw_learned_edges *held_out);

/* The edges among distinct accounts, any of which may be HW_NO_NODE, in scratch. They are turned
 * round: row i holds the senders of accounts[i]. */
hw_status hw_edges_among(hw_context *ctx, const hw_activity *activity,
                         const hw_learned_edges *edges, const uint32_t *accounts, uint32_t count,
                         hw_digraph *senders);

void hw_edges_clear(hw_learned_edges *edges);
uint64_t hw_edges_bytes(const hw_learned_edges *edges);
void hw_edges_encode(hw_encoder *encoder, const hw_learned_edges *edges);
void hw_edges_decode(hw_decoder *decoder, const hw_history *history, hw_learned_edges *edges);

/* The probability of an edge into `account` (or HW_NO_NODE) that neither the graph nor the history
 * shows. Those who share often are the likelier to have one. */
static inline double hw_background_probability(const hw_graph *graph, const hw_activity *activity,
                                               const hw_em_parameters *parameters,
                                               uint32_t account) {
    const hw_history *history = activity->history;
    return parameters->off_graph * (hw_activity_seen(activity, account) + 1.0) /
           (1.0 + history->start[history->count] + history->accounts.count + graph->ids.count);
}

#endif
