/* The ranker's coefficients, and which of them a kind of request uses. */
#ifndef HW_MODEL_RANKER_TERMS_H
#define HW_MODEL_RANKER_TERMS_H

#include "model/signals/signal.h"

/* The three logits of ranker.c. */
typedef enum hw_logit_number {
    HW_AMONG_LISTED,
    HW_AMONG_UNLISTED,
    HW_WHETHER_LISTED,
    HW_LOGITS
} hw_logit_number;

/* Columns are numbered through the table of signals, after these, which are the ranker's own. */
enum {
    HW_CONSTANT,
    HW_LISTED_ENTROPY,
    HW_UNLISTED_ENTROPY,
    HW_LOG_UNKNOWN,
    HW_OWN_COLUMNS
};

/* A column has a coefficient in each logit; in the third, a second one for the unlisted. */
enum {
    HW_WHETHER_BY_UNLISTED = HW_LOGITS,
    HW_RANKER_PARTS
};

/* Plain numbers. */
typedef struct hw_ranker {
    double coefficient[HW_RANKER_PARTS][HW_MOST_COLUMNS];
    uint32_t cascades; /* how many it was fitted on */
    bool simulated;    /* those were finished cascades of the model that the likelihoods assume */
} hw_ranker;

typedef struct hw_term {
    uint16_t part, column;
} hw_term;

/* The features of each logit, in order:
 *   among the listed:   the columns of the listed
 *   among the unlisted: the case's columns, HW_CONSTANT first; then those of the unlisted
 *   whether listed:     all those of the second, all those of the first, and the ranker's own */
typedef struct hw_terms {
    uint32_t width[HW_LOGITS], case_width;
    hw_term term[HW_LOGITS][2 * HW_MOST_COLUMNS];
} hw_terms;

/* The column of that number, or NULL past the last. `signal`, unless NULL, receives the one that it
 * belongs to, which is NULL for the ranker's own. O(signals). */
const hw_column *hw_column_at(uint32_t number, const hw_signal **signal);

/* The terms for candidates whose `has` is this. */
void hw_terms_list(unsigned has, hw_terms *terms);
/* Copies out the coefficients of one logit. */
void hw_terms_gather(const hw_terms *terms, hw_logit_number logit, const hw_ranker *ranker,
                     double *coefficients);

/* The ranker before any fit: each column's `usual`. */
void hw_ranker_usual(hw_ranker *ranker);

#endif
