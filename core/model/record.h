/* Each account's past: where it appears, and how often it started a message or came early. */
#ifndef HW_MODEL_RECORD_H
#define HW_MODEL_RECORD_H

#include "history/archive.h"
#include "model/era.h"

typedef struct hw_appearance {
    uint32_t cascade, share;
} hw_appearance;

/* A zeroed record is empty. Accounts are numbered as in the history, which it does not own. */
struct hw_activity {
    const hw_history *history;
    uint32_t *start; /* an account's appearances are start[account] to start[account + 1] */
    hw_appearance *appearances; /* ascending */
    /* Each is a ratio to what chance would give, and near 1 for an account seldom seen. */
    double *starting;  /* how often it was first */
    double *earliness; /* how many came after it, the more so if those are often early themselves */

    hw_eras inferred, dated; /* dated.of is NULL for a history with too few times */
};

/* O(shares). Clear the record after a failure too. */
hw_status hw_activity_build(hw_context *ctx, const hw_history *history, hw_activity *record);
void hw_activity_clear(hw_activity *record);

/* The number of cascades that an account is in; 0 for HW_NO_NODE. */
static inline uint32_t hw_activity_seen(const hw_activity *record, uint32_t account) {
    return account == HW_NO_NODE ? 0 : record->start[account + 1] - record->start[account];
}

/* How many of an account's latest appearances a request may read. */
static inline uint32_t hw_activity_latest(const hw_activity *record, uint32_t account) {
    uint32_t seen = hw_activity_seen(record, account);
    return seen < 256 ? seen : 256;
}

/* The account's share in that cascade, or HW_NO_NODE. O(log appearances). */
uint32_t hw_activity_find(const hw_activity *record, uint32_t account, uint32_t cascade);

/* How early each of `accounts` (HW_NO_NODE for a stranger) came against the others of them, in the
 * cascades where they met, as a ratio to chance. A cascade counts for more the more it resembles
 * this group. Reads a bounded number of each account's latest appearances. */
hw_status hw_activity_head_to_head(hw_context *ctx, const hw_activity *record,
                                   const uint32_t *accounts, uint32_t count, double *lead);

#endif
