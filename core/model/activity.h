/* Each account's past: where it appears, and how often it started a message or came early. */
#ifndef HW_MODEL_ACTIVITY_H
#define HW_MODEL_ACTIVITY_H

#include "history/archive.h"

typedef struct hw_appearance {
    uint32_t cascade, share;
} hw_appearance;

/* Over the cascades whose source is known. Sharers who tie for first have equal parts. */
typedef struct hw_starts {
    float started;  /* how many an account started */
    float expected; /* how many it would have, were each sharer as likely */
    float audience; /* the other sharers of those that it started */
} hw_starts;

enum {
    HW_MOST_PROLIFIC = 16,
    HW_LATEST_APPEARANCES = 256 /* a request reads no more of an account's, which bounds its cost */
};

enum {
    HW_ARRIVAL_BINS = 48 /* steps of the clock, finest where it is earliest */
};

/* When each account tends to share, on a clock common to all cascades. An account that is always
 * fairly early cannot beat one that is sometimes very early, and an average would miss that. One
 * clock is inferred from the order of sharing alone, so a history needs no times for it. Another
 * is read from the times, and tells which accounts were about before the others had come. */
typedef struct hw_arrival_bins {
    uint8_t *of;                      /* for each of the activity's appearances, from hw_alloc */
    double newcomer[HW_ARRIVAL_BINS]; /* the chance of each bin for an account with no past */
} hw_arrival_bins;

/* A zeroed activity is empty. Accounts are numbered as in the history, which it does not own. */
typedef struct hw_activity {
    const hw_history *history;
    uint32_t *start; /* an account's appearances are start[account] to start[account + 1] */
    hw_appearance *appearances; /* ascending */
    hw_starts *starting;
    uint32_t *source; /* for each cascade, the one account that started it, or HW_NO_NODE */
    bool *timed;      /* for each cascade, whether all its shares have times, in order */
    uint32_t prolific[HW_MOST_PROLIFIC],
        prolific_count; /* those who started most, and more than one */
    float *earliness;   /* see the source file; near 1 for an account seldom seen */
    /* What it takes to undo one cascade's part in the last round: the values before that round, in
     * the same block, and the mean by which the results were divided. */
    float *former_earliness;
    double mean_earliness;

    hw_arrival_bins inferred, dated; /* dated.of is NULL for a history with too few times */
} hw_activity;

/* O(shares). Clear the activity after a failure too. */
hw_status hw_activity_build(hw_context *ctx, const hw_history *history, hw_activity *activity);
void hw_activity_clear(hw_activity *activity);
uint64_t hw_activity_bytes(const hw_activity *activity);

/* The number of cascades that an account is in; 0 for HW_NO_NODE. */
static inline uint32_t hw_activity_seen(const hw_activity *activity, uint32_t account) {
    return account == HW_NO_NODE ? 0 : activity->start[account + 1] - activity->start[account];
}

/* How many of an account's latest appearances a request may read. */
static inline uint32_t hw_activity_latest(const hw_activity *activity, uint32_t account) {
    uint32_t seen = hw_activity_seen(activity, account);
    return seen < HW_LATEST_APPEARANCES ? seen : HW_LATEST_APPEARANCES;
}

/* The account's share in that cascade, or HW_NO_NODE. O(log appearances). */
uint32_t hw_activity_find(const hw_activity *activity, uint32_t account, uint32_t cascade);

/* The number of cascades that an account is in, apart from `left_out`, which may be HW_NO_NODE. */
static inline uint32_t hw_activity_seen_elsewhere(const hw_activity *activity, uint32_t account,
                                                  uint32_t left_out) {
    uint32_t seen = hw_activity_seen(activity, account);
    if (seen && left_out != HW_NO_NODE &&
        hw_activity_find(activity, account, left_out) != HW_NO_NODE)
        return seen - 1;
    return seen;
}

/* Likewise its starts. */
hw_starts hw_activity_starts(const hw_activity *activity, uint32_t account, uint32_t left_out);

/* Likewise the earliness of each of `accounts`, which may hold HW_NO_NODE. */
hw_status hw_activity_earliness(hw_context *ctx, const hw_activity *activity,
                                const uint32_t *accounts, uint32_t count, uint32_t left_out,
                                double *earliness);

/* Each of some ascending shares of a cascade divides its `credit` among those before it. On return
 * `credit` holds what each got. */
void hw_credit_earlier(const hw_history *history, uint32_t cascade, const uint32_t *shares,
                       uint32_t count, double *credit);

/* arrival.c. Both need the activity's appearances, and take O(shares). The second leaves `bins`
 * alone unless at least half of the shares can be dated. */
hw_status hw_arrival_infer(hw_context *ctx, const hw_activity *activity, hw_arrival_bins *bins);
hw_status hw_arrival_date(hw_context *ctx, const hw_activity *activity, hw_arrival_bins *bins);

#endif
