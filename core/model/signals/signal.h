/* A signal is one file that measures something of every candidate, and one row in table.c. The
 * ranker weighs its columns, so a column is as a rule a logarithm, within about 10 of 0. */
#ifndef HW_MODEL_SIGNALS_SIGNAL_H
#define HW_MODEL_SIGNALS_SIGNAL_H

#include "model/signals/candidates.h"

/* Whom a column describes. Listed and unlisted candidates get separate coefficients. */
enum {
    HW_OF_LISTED = 1 << 0,
    HW_OF_UNLISTED = 1 << 1,
    HW_OF_ANY = HW_OF_LISTED | HW_OF_UNLISTED,
    /* One value for the whole case. It bears on whether the source is listed, and on whether it is
     * someone who cannot be named. */
    HW_OF_CASE = 1 << 2
};

typedef struct hw_column {
    const char *name; /* unique among all signals */
    unsigned of;
    /* The coefficient before any fit, toward which fits are shrunk. For HW_OF_CASE, it is on the
     * log odds that the source is listed. */
    double usual;
} hw_column;

enum {
    HW_MOST_COLUMNS = 128,           /* over all signals */
    HW_LONGEST_TRAINING_CASE = 1000, /* of a longer cascade, a fit takes so many first sharers */
    HW_MOST_REASONS = 5              /* for one candidate */
};

typedef struct hw_reasons {
    hw_context *ctx;
    hw_reason *items;
    uint32_t count;
    bool failed; /* memory ran out */
} hw_reasons;

/* Adds a sentence, unless the list is full. */
void hw_reason_add(hw_reasons *reasons, const char *code, const char *format, ...) HW_PRINTF(3, 4);

/* Two that the paper's method gives too. Neither adds anything for a count of 0. */
void hw_reason_add_reached(hw_reasons *reasons, uint32_t reached, uint32_t sharers);
void hw_reason_add_followers(hw_reasons *reasons, uint32_t followers, uint32_t sharers);

typedef struct hw_signal {
    unsigned needs; /* of HW_HAS_TIMES and the like */
    bool past;      /* it tells of the account's record, and not of how this message spread */
    const hw_column *columns;
    uint32_t column_count;
    /* Sets values[column][candidate], or values[column][0] for HW_OF_CASE, to finite numbers. All
     * start at 0. The scratch that it takes is released afterwards. */
    hw_status (*measure)(hw_context *ctx, const hw_candidates *candidates, double *const *values);
    /* Optional: adds the countable facts that speak for one candidate, strongest first. */
    void (*give_reasons)(const hw_candidates *candidates, uint32_t candidate, hw_reasons *reasons);
} hw_signal;

#define HW_COLUMNS(array) .columns = (array), .column_count = sizeof(array) / sizeof *(array)

/* Turns the likelihoods of the candidates from `first` to `end`, on any scale, into the logarithms
 * of their shares. A small floor keeps one wrong edge from outvoting all other signals. */
void hw_log_shares(double *values, uint32_t first, uint32_t end);
/* The same from finite log likelihoods. Returns the logarithm of their sum: -INFINITY for none. */
double hw_log_shares_of_logs(double *values, uint32_t first, uint32_t end);
/* The logarithm of the list's length over a usual one, within the range that fits have seen. */
double hw_relative_size(const hw_candidates *candidates);
/* How far the graph's signals count among the sharers, from 0 to 1. A fit that was made on other
 * networks cannot know whether this graph has anything to do with the message, so
 *
 *     g = min(1, max(exp(1.5 - m), log((1 + o) / (1 + e)) / 3)).
 *
 * o is the number of edges among the sharers, and e the number expected among any accounts of their
 * degrees. m is their mean of log(1 + followers): where followers are scarce, having many stands
 * out whatever o is. A fit on this very network needs no such guess. There g is 1 for simulations,
 * and 1/2 for a history, whose fit starts from the shipped coefficients. */
double hw_graph_relevance(const hw_candidates *candidates);
/* Log odds, which may be infinite, brought within a column's range. */
double hw_bounded_odds(double log_odds);

/* Accounts that a finder has met. One of `node` and `account` is NULL. */
typedef struct hw_proposals {
    uint32_t count;
    const uint32_t *node, *account;
    const double *merit;
} hw_proposals;

/* Adds the `most` of greatest merit, of those whose merit is above 0. */
hw_status hw_candidates_add_best(hw_context *ctx, hw_candidates *candidates, hw_proposals proposed,
                                 uint32_t most);

#endif
