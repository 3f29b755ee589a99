/* Edge probabilities as the history shows them. They are laid over the uploaded graph and never
 * copy it, so their memory follows the history. */
#ifndef HW_MODEL_LEARN_INFLUENCE_H
#define HW_MODEL_LEARN_INFLUENCE_H

#include "evidence/case.h"
#include "model/learn/delay.h"
#include "model/record.h"

/* Probabilities are kept above this, so that none vanishes from a chain. */
#define HW_LEAST_PROBABLE 1e-30

/* What holds for all accounts alike. */
typedef struct hw_habits {
    double trials;   /* how many trials an uploaded weight is worth */
    double unlisted; /* the part of all shares that come along no edge of the graph, in (0, 1] */
} hw_habits;

/* Fits the habits and the delays, on a sample of the accounts that bounds the work. */
hw_status hw_habits_fit(hw_context *ctx, const hw_graph *graph, const hw_activity *record,
                        hw_habits *habits, hw_delay *delay);

/* The probability of an edge into `account` (or HW_NO_NODE) that neither the graph nor the history
 * shows. Those who share often are the likelier to have one. */
static inline double hw_stray_probability(const hw_graph *graph, const hw_activity *record,
                                          const hw_habits *habits, uint32_t account) {
    const hw_history *history = record->history;
    return habits->unlisted * (hw_activity_seen(record, account) + 1.0) /
           (1.0 + history->start[history->count] + history->accounts.count + graph->ids.count);
}

/* The edges between accounts that met in some cascade, turned round: a row holds an account's
 * senders. Only ids.count, edge_count, start, target and value are set. Release it after a failure
 * too. */
hw_status hw_influence_learn(hw_context *ctx, const hw_graph *graph, const hw_activity *record,
                             const hw_habits *habits, const hw_delay *delay, hw_graph **senders);

#endif
