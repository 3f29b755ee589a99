/* A case as the ranker sees it: every signal measured, and set out as the features of its logits.
 */
#ifndef HW_MODEL_RANKER_FEATURES_H
#define HW_MODEL_RANKER_FEATURES_H

#include "model/ranker/logit.h"
#include "model/signals/table.h"

/* The logits of ranker.c. The first two choose within a nest of candidates. */
typedef enum hw_logit_number {
    HW_AMONG_LISTED,
    HW_AMONG_UNLISTED,
    HW_WHETHER_STRANGER,
    HW_WHETHER_LISTED,
    HW_LOGITS,
    HW_NESTS = HW_WHETHER_STRANGER
} hw_logit_number;

/* Columns are numbered through the table of signals, after these, which are the ranker's own. */
enum {
    HW_CONSTANT,
    HW_LOG_UNKNOWN,
    HW_STRANGERS_FIRST,
    HW_STRANGERS_SHARE,
    HW_RESHARES,
    HW_OWN_COLUMNS
};

/* A column has a coefficient in each logit; in the last, a second one for the unlisted. */
enum {
    HW_WHETHER_BY_UNLISTED = HW_LOGITS,
    HW_RANKER_PARTS
};

typedef struct hw_term {
    uint16_t part, column;
} hw_term;

/* The features of each logit, in order:
 *   among the listed:   the columns of the listed
 *   among the unlisted: the case's columns, HW_CONSTANT first; then those of the unlisted
 *   whether a stranger: HW_CONSTANT, the columns of the listed, and some of the ranker's own
 *   whether listed:     all those of the second, all those of the first, and some of its own */
typedef struct hw_terms {
    uint32_t width[HW_LOGITS], case_width;
    hw_term term[HW_LOGITS][2 * HW_MOST_COLUMNS];
} hw_terms;

/* All that the ranker reads of a case. */
typedef struct hw_choices {
    /* The sharers; and "someone we cannot name" followed by the unlisted candidates. */
    hw_choice_set sets[HW_NESTS];
    double strangers_first; /* as in hw_candidates */
    uint32_t tree;          /* how many are listed, if all lead to one author; else 0 */
} hw_choices;

/* All of it is in scratch. */
typedef struct hw_measured {
    hw_terms terms;
    double *values[HW_MOST_COLUMNS]; /* by column number; NULL for one that does not apply */
    hw_choices choices;
} hw_measured;

/* The column of that number, or NULL past the last. `signal`, unless NULL, receives the one that it
 * belongs to, which is NULL for the ranker's own. O(signals). */
const hw_column *hw_column_at(uint32_t number, const hw_signal **signal);

/* The terms for candidates whose `has` is this. */
void hw_terms_list(unsigned has, hw_terms *terms);

/* For candidates that have been found. */
hw_status hw_measure(hw_context *ctx, const hw_candidates *candidates, hw_measured **measured);

#endif
