/* The chance that each sharer comes first, if each arrives at a moment drawn from its own past ones
 * on a clock of model/arrival.c. With f(i, b) the chance that i arrives in bin b, and S(i, b) that
 * it arrives after the middle of that bin, these are competing risks:
 *
 *     P(i is first) = sum over b of f(i, b) prod over j != i of S(j, b). */
#include "model/activity.h"
#include "model/signals/table.h"

/* Chosen by cross-validation on the training cascades of twitter and christianity. */
#define BLUR 0.25           /* what a share counts for in the next bin, against its own */
#define NEWCOMER_SHARES 0.1 /* imagined for every account, and spread as a newcomer's are */

enum {
    BY_ORDER,
    BY_DATE
};

static const hw_column columns[] = {
    [BY_ORDER] = {"first_arrival", HW_OF_LISTED, 0.1},
    [BY_DATE] = {"first_arrival_by_date", HW_OF_LISTED, 0},
};

typedef struct distribution {
    double within[HW_ARRIVAL_BINS], later[HW_ARRIVAL_BINS]; /* f and S */
} distribution;

static void estimate(const hw_candidates *candidates, const hw_arrival_bins *bins, uint32_t account,
                     distribution *own) {
    const hw_activity *activity = candidates->activity;
    double counts[HW_ARRIVAL_BINS], carried = 0, total = 0;
    for (int bin = 0; bin < HW_ARRIVAL_BINS; bin++)
        counts[bin] = NEWCOMER_SHARES * bins->newcomer[bin];
    for (uint32_t back = hw_activity_latest(activity, account); back > 0; back--) {
        uint32_t past = activity->start[account + 1] - back;
        if (activity->appearances[past].cascade != candidates->inquiry->cascade)
            counts[bins->of[past]]++;
    }
    for (int bin = 0; bin < HW_ARRIVAL_BINS; bin++) {
        carried = counts[bin] + BLUR * carried;
        own->within[bin] = carried;
    }
    carried = 0;
    for (int bin = HW_ARRIVAL_BINS; bin-- > 0;) {
        own->within[bin] += BLUR * carried;
        carried = counts[bin] + BLUR * carried;
        own->later[bin] = total + own->within[bin] / 2;
        total += own->within[bin];
    }
    double scale = 1 / total;
    for (int bin = 0; bin < HW_ARRIVAL_BINS; bin++) {
        own->within[bin] *= scale;
        own->later[bin] *= scale;
    }
}

static void fill(const hw_candidates *candidates, const hw_arrival_bins *bins, double *column) {
    double all_later[HW_ARRIVAL_BINS];
    distribution own, newcomer;
    estimate(candidates, bins, HW_NO_NODE, &newcomer);
    for (int bin = 0; bin < HW_ARRIVAL_BINS; bin++)
        all_later[bin] = 1;
    for (int pass = 0; pass < 2; pass++) {
        for (uint32_t i = 0; i < candidates->sharers; i++) {
            bool known = candidates->account[i] != HW_NO_NODE;
            if (known)
                estimate(candidates, bins, candidates->account[i], &own);
            const distribution *used = known ? &own : &newcomer;
            for (int bin = 0; bin < HW_ARRIVAL_BINS && all_later[bin] > 1e-200; bin++) {
                if (pass == 0)
                    all_later[bin] *= used->later[bin];
                else
                    column[i] += used->within[bin] / used->later[bin] * all_later[bin];
            }
        }
    }
    hw_log_shares(column, 0, candidates->sharers);
}

static hw_status measure(hw_context *ctx, const hw_candidates *candidates, double *const *values) {
    const hw_activity *activity = candidates->activity;
    fill(candidates, &activity->inferred, values[BY_ORDER]);
    if (activity->dated.of)
        fill(candidates, &activity->dated, values[BY_DATE]);
    return hw_check(ctx);
}

const hw_signal hw_signal_first_arrival = {.needs = HW_HAS_HISTORY | HW_HAS_NO_TIMES,
                                           .past = true,
                                           HW_COLUMNS(columns),
                                           .measure = measure};
