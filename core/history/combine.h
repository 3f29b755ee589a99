/* A new history from whole cascades of others. Nothing is put in order again, and when no cascade
 * of the first is dropped the cost is that of copying its arrays. */
#ifndef HW_HISTORY_COMBINE_H
#define HW_HISTORY_COMBINE_H

#include "history/archive.h"

typedef struct hw_history_part {
    const hw_history *history; /* or NULL */
    const bool *dropped;       /* for each cascade; NULL to keep all */
    bool has_idle_accounts;    /* some of its accounts may have no share, and are to go */
    const uint32_t *order;     /* its cascades in the order that they are to have; or NULL */
    /* Optional: a cascade that was sent by hand takes its note from the one of its id here. */
    const hw_history *labelled;
} hw_history_part;

/* The kept cascades of `older`, then those of `added`, which must have other ids. An unnamed
 * cascade of `added` is given a number that `older` has never used. O(shares).
 */
hw_status hw_history_combine(hw_context *ctx, hw_history_part older, hw_history_part added,
                             hw_history **combined);

#endif
