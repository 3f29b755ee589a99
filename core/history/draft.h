/* Collects shares, with those of different cascades in any order, and makes a history of them.
 * Every history is made here, so a reader, a decoder and a merge cannot disagree on the rules. */
#ifndef HW_HISTORY_DRAFT_H
#define HW_HISTORY_DRAFT_H

#include "history/archive.h"

typedef struct hw_draft_share {
    double time;      /* or NAN */
    uint32_t account; /* among the draft's accounts */
    uint32_t cascade : 31;
    uint32_t source : 1; /* stated to be the source; at most one account in a cascade is */
} hw_draft_share;

static inline hw_draft_share hw_draft_share_of(uint32_t cascade, uint32_t account, double time,
                                               bool source) {
    return (hw_draft_share){time, account, cascade & INT32_MAX, source};
}

/* A zeroed draft is empty. Callers add to `accounts` themselves. */
typedef struct hw_draft {
    hw_ids accounts, names;
    uint32_t cascade_count;
    uint32_t *name; /* for each cascade, or HW_NO_NODE */
    hw_draft_share *shares;
    size_t share_count, share_capacity, name_capacity;
} hw_draft;

/* Opens the next cascade, with no id. */
hw_status hw_draft_open(hw_context *ctx, hw_draft *draft, uint32_t *cascade);
/* Gives it an id, unless `id` is empty or a label made by HW_UNNAMED. */
hw_status hw_draft_name(hw_context *ctx, hw_draft *draft, uint32_t cascade, hw_text id);
hw_status hw_draft_add(hw_context *ctx, hw_draft *draft, hw_draft_share share);

/* Of cascades with one id the last is kept. In each, a repeated sharer counts once, at its earliest
 * time; timed sharers are sorted among the places they hold, and untimed ones keep theirs; a stated
 * source goes first. `warnings` may be NULL. O(shares log longest cascade). */
hw_status hw_draft_finish(hw_context *ctx, const hw_draft *draft, hw_history **history,
                          hw_warnings *warnings);
/* Tells how many of the draft's cascades the finished history has dropped, if any. */
void hw_draft_warn_replaced(const hw_draft *draft, const hw_history *history,
                            hw_warnings *warnings);
void hw_draft_clear(hw_draft *draft);

#endif
