/* How early each sharer came against the others of this list, in the cascades where they met. Where
 * m of the n sharers met in a cascade of size z, each divides one unit among those of them before
 * it, and the cascade has the weight w = (m - 1) / sqrt(n z), its likeness to the list. Then
 *
 *     lead(i) = (sum of w times what i got + c) / (sum of w (m - 1) / m + c). */
#include "base/sort.h"
#include "model/activity.h"
#include "model/signals/table.h"

/* c above. Chosen by cross-validation on the training cascades of twitter and christianity. */
#define MEETINGS_IMAGINED 0.05

static const hw_column columns[] = {{"head_to_head", HW_OF_LISTED, 0.25}};

/* The sharers' latest shares in the order of the history, each with its sharer's number. */
static hw_status gather_latest(hw_context *ctx, const hw_candidates *candidates, hw_keyed **latest,
                               uint32_t *total) {
    const hw_activity *activity = candidates->activity;
    size_t room = 0;
    for (uint32_t i = 0; i < candidates->sharers; i++)
        room += hw_activity_latest(activity, candidates->account[i]);
    *latest = hw_scratch(ctx, room, sizeof **latest);
    if (!*latest)
        return HW_ERR_MEMORY;
    *total = 0;
    for (uint32_t i = 0; i < candidates->sharers; i++) {
        uint32_t account = candidates->account[i];
        for (uint32_t back = hw_activity_latest(activity, account); back > 0; back--) {
            hw_appearance past = activity->appearances[activity->start[account + 1] - back];
            if (past.cascade != candidates->inquiry->cascade)
                (*latest)[(*total)++] = (hw_keyed){past.share, i};
        }
    }
    return hw_sort_keyed(ctx, *latest, *total);
}

/* The cascade that holds a share, known to be `from` or later. */
static uint32_t cascade_of(const hw_history *history, uint32_t share, uint32_t from) {
    for (uint32_t count = history->count - from; count > 1; count -= count / 2)
        from += history->start[from + count / 2] <= share ? count / 2 : 0;
    return from;
}

static hw_status measure(hw_context *ctx, const hw_candidates *candidates, double *const *values) {
    const hw_history *history = candidates->activity->history;
    uint32_t count = candidates->sharers, total, *shares = hw_scratch(ctx, count, sizeof *shares);
    double *credit = hw_scratch(ctx, count, sizeof *credit), *lead = values[0];
    double *expected = hw_scratch_zero(ctx, count, sizeof *expected);
    if (!shares || !credit || !expected)
        return HW_ERR_MEMORY;
    hw_keyed *latest;
    HW_TRY(gather_latest(ctx, candidates, &latest, &total));
    for (uint32_t at = 0, cascade = 0, met; at < total; at += met) {
        cascade = cascade_of(history, latest[at].key, cascade);
        for (met = 0; at + met < total && latest[at + met].key < history->start[cascade + 1];
             met++) {
            shares[met] = latest[at + met].key;
            credit[met] = 1;
        }
        hw_credit_earlier(history, cascade, shares, met, credit);
        double likeness = (met - 1) / sqrt((double)count * hw_history_size(history, cascade));
        for (uint32_t i = 0; i < met; i++) {
            lead[latest[at + i].value] += likeness * credit[i];
            expected[latest[at + i].value] += likeness * (met - 1) / met;
        }
    }
    for (uint32_t i = 0; i < count; i++)
        lead[i] = log((lead[i] + MEETINGS_IMAGINED) / (expected[i] + MEETINGS_IMAGINED));
    return hw_check(ctx);
}

const hw_signal hw_signal_head_to_head = {.needs = HW_HAS_HISTORY | HW_HAS_NO_TIMES,
                                          .past = true,
                                          HW_COLUMNS(columns),
                                          .measure = measure};
