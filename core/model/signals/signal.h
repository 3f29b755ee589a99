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
    HW_MOST_COLUMNS = 128, /* over all signals */
    HW_MOST_REASONS = 5    /* for one candidate */
};

typedef struct hw_reasons {
    hw_context *ctx;
    hw_reason *items;
    uint32_t count;
    bool failed; /* memory ran out */
} hw_reasons;

/* Adds a sentence, unless the list is full. */
void hw_reason_add(hw_reasons *reasons, const char *code, const char *format, ...) HW_PRINTF(3, 4);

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

/* The table's signals in order; NULL past the last. */
const hw_signal *hw_signal_at(size_t index);

/* Turns the likelihoods of the candidates from `first` to `end`, on any scale, into the logarithms
 * of their shares. A small floor keeps one wrong edge from outvoting all other signals. */
void hw_log_shares(double *values, uint32_t first, uint32_t end);

#endif
