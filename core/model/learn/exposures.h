/* The evidence on the edges into one account, the receiver. Given the parameters that all accounts
 * share, no other edge bears on these. So accounts are learned one at a time, in the cache and on
 * any thread, and the pairs of a whole history are never held at once. */
#ifndef HW_MODEL_LEARN_EXPOSURES_H
#define HW_MODEL_LEARN_EXPOSURES_H

#include "model/learn/edges.h"

/* What is learned from. All threads share it. */
typedef struct hw_em_problem {
    const hw_graph *graph;
    const hw_activity *activity;
    const hw_em_parameters *parameters;
    uint32_t left_out;    /* a cascade to ignore, or HW_NO_NODE; each receiver must be in it */
    uint32_t *account_of; /* for each node of the graph; NULL to look each one up by its id */
} hw_em_problem;

/* An account that may pass messages to the receiver. */
typedef struct hw_sender {
    uint32_t account;
    bool uploaded, met;         /* the graph has the edge; the two were in some cascade together */
    double prior, prior_trials; /* the probability that is shrunk toward, and its weight */
    double sure_failures;       /* its cascades that the receiver stayed out of */
    double successes, failures; /* expected counts, the sure failures included */
} hw_sender;

/* A sender's share that came before one of the receiver's: one trial of its edge. */
typedef struct hw_exposure {
    uint32_t sender, bin;    /* its place among the senders; the lag between the two shares */
    double success, failure; /* its part in the sender's counts */
} hw_exposure;

/* One share by the receiver. Its exposures run from the end of the previous one's. */
typedef struct hw_activation {
    size_t end;
    double background; /* the hazard from earlier sharers who are not among the senders */
    uint32_t via;      /* the sender that it is known to have reshared, or HW_NO_NODE */
} hw_activation;

typedef struct hw_receiver {
    hw_sender *senders;
    hw_exposure *exposures;
    hw_activation *activations;
    uint32_t sender_count, activation_count;
    size_t exposure_count;
} hw_receiver;

/* One thread's tables, each with an entry for every account. They are zero between calls. */
typedef struct hw_em_workspace {
    uint32_t *slot; /* 1 + the account's place among the senders */
    uint32_t *touched;
    float *precedence;
} hw_em_workspace;

/* A problem starts with no `account_of`, and nothing left out. */
hw_em_problem hw_em_problem_of(const hw_graph *graph, const hw_activity *activity,
                               const hw_em_parameters *parameters);
/* Each node's account, or HW_NO_NODE, in scratch; NULL when out of memory. O(nodes + accounts). */
uint32_t *hw_em_match_accounts(hw_context *ctx, const hw_graph *graph, const hw_ids *accounts);
/* An hw_loop's `open`, for a state that begins with an hw_em_problem. */
hw_status hw_em_workspace_open(hw_context *ctx, void *problem, void **workspace);

/* Lists the senders of `account`, in scratch, and gives them their slots: those in the graph, those
 * that it reshared, and a bounded number of others that most often came shortly before it. */
hw_status hw_receiver_choose_senders(hw_context *ctx, const hw_em_problem *problem,
                                     hw_em_workspace *workspace, uint32_t account,
                                     hw_receiver *receiver);
/* Gathers all the evidence for `account`, in scratch. Each of its shares costs a constant plus its
 * senders, however long the cascade. */
hw_status hw_receiver_gather(hw_context *ctx, const hw_em_problem *problem,
                             hw_em_workspace *workspace, uint32_t account, hw_receiver *receiver);

enum {
    /* A share's window is its cascade's first few shares and those just before it. Senders that the
     * graph lacks are looked for there alone, so that a share costs 64 steps at most. */
    HW_WINDOW_FIRST = 8,
    HW_WINDOW_LAST = 56
};

/* The share after `at` in the window of `share`, whose cascade begins at `first`. */
static inline uint32_t hw_window_next(uint32_t first, uint32_t at, uint32_t share) {
    bool skips = at + 1 == first + HW_WINDOW_FIRST && share - at > HW_WINDOW_LAST;
    return skips ? share - HW_WINDOW_LAST : at + 1;
}

/* The number of cascades that an account is in, but for one left out. */
static inline uint32_t hw_em_seen(const hw_em_problem *problem, uint32_t account) {
    uint32_t seen = hw_activity_seen(problem->activity, account);
    bool in_left_out =
        problem->left_out != HW_NO_NODE &&
        hw_activity_find(problem->activity, account, problem->left_out) != HW_NO_NODE;
    return seen - in_left_out;
}

/* hw_background_probability, but for a cascade left out. */
static inline double hw_em_background(const hw_em_problem *problem, uint32_t account) {
    double kept =
        (hw_em_seen(problem, account) + 1.0) / (hw_activity_seen(problem->activity, account) + 1.0);
    return kept * hw_background_probability(problem->graph, problem->activity, problem->parameters,
                                            account);
}

#endif
