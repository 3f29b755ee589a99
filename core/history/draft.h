/* Collects shares, with those of different cascades in any order, and makes a history of them.
 * Every new cascade is made here, so the readers and the grouping of posts share one set of rules.
 */
#ifndef HW_HISTORY_DRAFT_H
#define HW_HISTORY_DRAFT_H

#include "history/archive.h"

/* As an account or a `via`: someone whom the data cannot name, such as [deleted]. */
#define HW_UNKNOWN_PERSON (HW_NO_NODE - 1)

typedef struct hw_draft_share {
    double time;      /* or NAN */
    float span;       /* as hw_sharer's */
    uint32_t account; /* among the draft's accounts */
    uint32_t via;     /* the account that it reshared, or HW_NO_NODE */
    uint32_t cascade : 30;
    uint32_t zoneless : 1; /* as hw_sharer's */
    uint32_t source : 1;   /* stated to be the source; at most one account in a cascade is */
    bool reshare;          /* it is known to be one, even if `via` is not */
} hw_draft_share;

static inline hw_draft_share hw_draft_share_of(uint32_t cascade, uint32_t account, double time,
                                               bool source) {
    return (hw_draft_share){time,  0,      account, HW_NO_NODE, cascade & HW_MOST_SHARES,
                            false, source, false};
}

typedef struct hw_draft_cascade {
    uint32_t name; /* among the draft's names, or HW_NO_NODE */
    bool unsure;   /* the order of its shares does not tell who started it */
    hw_cascade_origin origin;
} hw_draft_cascade;

/* A zeroed draft is empty. Callers add to `accounts` themselves. */
typedef struct hw_draft {
    hw_ids accounts, names;
    uint32_t cascade_count;
    hw_draft_cascade *cascades;
    hw_draft_share *shares;
    size_t share_count, share_capacity, cascade_capacity;
} hw_draft;

/* Opens the next cascade, with no id. */
hw_status hw_draft_open(hw_context *ctx, hw_draft *draft, uint32_t *cascade);
/* Gives it an id, unless `id` is empty or a label made by HW_UNNAMED. */
hw_status hw_draft_name(hw_context *ctx, hw_draft *draft, uint32_t cascade, hw_text id);
hw_status hw_draft_add(hw_context *ctx, hw_draft *draft, hw_draft_share share);

/* Of cascades with one id the last is kept, and each is put in order as order.h tells. One that
 * names nobody is left out. `warnings` may be NULL. O(shares log longest cascade). */
hw_status hw_draft_finish(hw_context *ctx, const hw_draft *draft, hw_history **history,
                          hw_warnings *warnings);
void hw_draft_clear(hw_draft *draft);

/* Tells of `count` cascades that replaced others with their ids, if there are any. */
void hw_warn_replaced(hw_warnings *warnings, uint32_t count);

#endif
