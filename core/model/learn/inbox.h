/* The evidence on the edges into one account. Given a few figures that all accounts share, no
 * other edge bears on these, so accounts are learned one at a time, in the cache, and the pairs of
 * a whole history are never held at once. */
#ifndef HW_MODEL_LEARN_INBOX_H
#define HW_MODEL_LEARN_INBOX_H

#include "graph/csr.h"
#include "model/learn/delay.h"
#include "model/learn/influence.h"

/* An account that may pass messages to the one at hand. */
typedef struct hw_sender {
    uint32_t account;
    bool uploaded, met;    /* the graph has the edge; the two were in some cascade together */
    double prior, weight;  /* the probability that is shrunk toward, and in how many trials */
    double unheeded;       /* its cascades that the receiver stayed out of */
    double passed, failed; /* expected trials of each outcome, `unheeded` included */
} hw_sender;

/* A sender's share that came before one of the receiver's. */
typedef struct hw_chance {
    uint32_t sender, bin;
    double passed, failed; /* its part in the sender's totals */
} hw_chance;

/* One share by the receiver. Its chances run from the end of the previous one's. */
typedef struct hw_receipt {
    size_t end;
    double stray; /* the chance that it came from an earlier sharer who is not among the senders */
} hw_receipt;

typedef struct hw_inbox {
    const hw_graph *graph;
    const hw_activity *record;
    const bool *timed; /* for each cascade */

    hw_sender *senders;
    hw_chance *chances;
    hw_receipt *receipts;
    uint32_t sender_count, receipt_count;
    size_t chance_count;

    /* Private. */
    size_t chance_capacity;
    uint32_t *account_of; /* for each node of the graph */
    uint32_t *slot;       /* for each account, 1 + its place among the senders, or 0 */
    uint32_t *touched;
    float *precedence;
} hw_inbox;

/* All is in scratch but `chances`, which the caller frees, after a failure too. */
hw_status hw_inbox_open(hw_context *ctx, const hw_graph *graph, const hw_activity *record,
                        hw_inbox *inbox);
/* Gathers the evidence for `receiver`. Its senders are those in the graph, and a bounded number of
 * others that most often came shortly before it. Each of its shares costs a constant plus its
 * senders, however long the cascade. */
hw_status hw_inbox_fill(hw_context *ctx, hw_inbox *inbox, const hw_habits *habits,
                        const hw_delay *delay, uint32_t receiver);

/* What a pass over many accounts adds up. */
typedef struct hw_inbox_totals {
    hw_delay_counts delays;
    double receipts, unlisted; /* shares, and those that came along no edge of the graph */
    double fit;                /* the log-likelihood of each trial, as the others foretell it */
} hw_inbox_totals;

/* Settles the senders' `passed` and `failed`, in at most `rounds`. `totals` may be NULL. */
hw_status hw_inbox_settle(hw_context *ctx, hw_inbox *inbox, const hw_delay *delay, uint32_t rounds,
                          hw_inbox_totals *totals);

static inline double hw_sender_probability(const hw_sender *sender, double passed, double failed) {
    return (passed + sender->weight * sender->prior) / (passed + failed + sender->weight);
}

#endif
