/* How long a message takes to cross an edge. Without this, an account that shared long before
 * would take credit from the one that shared just before, and no amount of history would mend it.
 *
 * A lag is counted in ticks: of the history's finest time step in a cascade where every share has
 * a time, and otherwise of places in the order. Places pass faster as a cascade grows, so those
 * lags are of several kinds, by how late the sender came. Each kind has its own bins, two to a
 * doubling. */
#ifndef HW_MODEL_LEARN_DELAY_H
#define HW_MODEL_LEARN_DELAY_H

#include "history/archive.h"

/* In seconds. It keeps the longest lag, twice HW_END_OF_TIME, within the bins. */
#define HW_FINEST_TIME_STEP 1e-3

enum {
    HW_TIMED_KIND = 10, /* those before it are for places */
    HW_LAG_KINDS,
    HW_LAG_BINS = 100, /* of one kind */
    HW_DELAY_BINS = HW_LAG_KINDS * HW_LAG_BINS
};

typedef struct hw_delay {
    double ticks_per_second;
    uint32_t used[HW_LAG_KINDS]; /* how many bins of each kind the history can fill */
    /* The chance that a message which does cross takes less than a bin's middle lag, and exactly
     * that lag. */
    double sooner[HW_DELAY_BINS], exactly[HW_DELAY_BINS];
} hw_delay;

/* Expected numbers of messages: that arrived at each lag, and that were still on their way. */
typedef struct hw_delay_counts {
    double arrived[HW_DELAY_BINS], pending[HW_DELAY_BINS];
} hw_delay_counts;

/* Sets the scale from the history, with all bins equally likely. O(shares). */
void hw_delay_begin(const hw_history *history, const bool *timed, hw_delay *delay);
/* Does the same for those kinds of lag that `delay` has never met. */
void hw_delay_extend(const hw_history *history, const bool *timed, hw_delay *delay);
/* Estimates the distribution of each kind. */
void hw_delay_fit(const hw_delay_counts *counts, hw_delay *delay);

static inline uint32_t hw_lag_bin(uint64_t ticks) {
    if (ticks < 4)
        return (uint32_t)ticks;
    uint32_t doublings = 63 - (uint32_t)__builtin_clzll(ticks);
    return 2 * doublings + (uint32_t)(ticks >> (doublings - 1) & 1);
}

/* The bin of the lag between two shares of a cascade whose first share is `first`. */
static inline uint32_t hw_delay_bin(const hw_delay *delay, const hw_history *history, bool timed,
                                    uint32_t first, uint32_t earlier, uint32_t later) {
    if (!timed || !history->time) {
        uint32_t kind = 31 - (uint32_t)__builtin_clz(2 * (earlier - first) + 1);
        kind = kind < HW_TIMED_KIND ? kind : HW_TIMED_KIND - 1;
        return kind * HW_LAG_BINS + hw_lag_bin(later - earlier);
    }
    double ticks = (history->time[later] - history->time[earlier]) * delay->ticks_per_second;
    return HW_TIMED_KIND * HW_LAG_BINS + hw_lag_bin((uint64_t)(int64_t)(ticks + 0.5));
}

#endif
