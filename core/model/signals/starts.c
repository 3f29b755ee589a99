/* An account's own record: how often it shared, how often it was first, and how early it came.
 *
 *     starting = (cascades started + c) / (the number expected by chance + c)
 *
 * Earliness is defined in model/activity.c. */
#include "model/activity.h"
#include "model/signals/table.h"

/* c above. Chosen by cross-validation on the training cascades of twitter and christianity. */
#define STARTS_IMAGINED 0.01

enum {
    STARTED,
    EVER_STARTED,
    STARTING,
    EARLINESS,
    EARLINESS_BY_SIZE,
    SEEN,
    NEVER_SEEN
};

static const hw_column columns[] = {
    [STARTED] = {"times_first", HW_OF_ANY, 0.45},
    [EVER_STARTED] = {"ever_first", HW_OF_ANY, 0},
    [STARTING] = {"starting", HW_OF_ANY, 0.25},
    [EARLINESS] = {"earliness", HW_OF_ANY, 0.25},
    [EARLINESS_BY_SIZE] = {"earliness_by_size", HW_OF_LISTED, 0},
    [SEEN] = {"times_seen", HW_OF_ANY, 0},
    [NEVER_SEEN] = {"never_seen", HW_OF_ANY, 0},
};

static hw_status measure(hw_context *ctx, const hw_candidates *candidates, double *const *values) {
    const hw_activity *activity = candidates->activity;
    uint32_t left_out = candidates->inquiry->cascade;
    double size = hw_relative_size(candidates), *earliness = values[EARLINESS];
    HW_TRY(hw_activity_earliness(ctx, activity, candidates->account, candidates->count, left_out,
                                 earliness));
    for (uint32_t i = 0; i < candidates->count; i++) {
        uint32_t seen = hw_activity_seen_elsewhere(activity, candidates->account[i], left_out);
        earliness[i] = seen ? log(earliness[i]) : 0;
        values[NEVER_SEEN][i] = !seen;
        if (!seen)
            continue;
        hw_starts starts = hw_activity_starts(activity, candidates->account[i], left_out);
        values[STARTED][i] = log1p((double)starts.started);
        values[EVER_STARTED][i] = fmin(starts.started, 1);
        values[STARTING][i] =
            log((starts.started + STARTS_IMAGINED) / (starts.expected + STARTS_IMAGINED));
        values[EARLINESS_BY_SIZE][i] = earliness[i] * size;
        values[SEEN][i] = log1p(seen);
    }
    return hw_check(ctx);
}

static void give_reasons(const hw_candidates *candidates, uint32_t candidate, hw_reasons *reasons) {
    const hw_activity *activity = candidates->activity;
    uint32_t account = candidates->account[candidate], left_out = candidates->inquiry->cascade;
    uint32_t started = 0, seen = hw_activity_seen(activity, account);
    for (uint32_t i = 0; i < seen; i++) {
        hw_appearance past = activity->appearances[activity->start[account] + i];
        if (past.cascade != left_out && activity->source[past.cascade] == account)
            started++;
    }
    if (started)
        hw_reason_add(reasons, "started_before", "It was first in %u of its %u other cascades.",
                      started, hw_activity_seen_elsewhere(activity, account, left_out));
}

const hw_signal hw_signal_starts = {.needs = HW_HAS_HISTORY,
                                    .past = true,
                                    HW_COLUMNS(columns),
                                    .measure = measure,
                                    .give_reasons = give_reasons};
