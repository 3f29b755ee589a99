/* Why a candidate ranks where it does. The signals speak in the order of what each adds to the
 * candidate's log odds against the mean of its nest. */
#include "detect/reasons.h"

enum {
    MOST_EXPLAINED = 100 /* candidates; a reason may take a pass over the whole list */
};

/* `candidate` is numbered among those that the ranker saw, or is HW_NO_NODE. */
static double contribution(const hw_ranking *ranking, const hw_signal *signal,
                           uint32_t first_column, uint32_t candidate) {
    const hw_candidates *candidates = &ranking->known;
    if (candidate == HW_NO_NODE)
        return 0;
    bool sharer = candidate < candidates->sharers;
    uint32_t first = sharer ? 0 : candidates->sharers;
    uint32_t end = sharer ? candidates->sharers : candidates->count;
    const double *coefficient =
        ranking->ranker->coefficient[sharer ? HW_AMONG_LISTED : HW_AMONG_UNLISTED];
    double sum = 0;
    for (uint32_t k = 0; k < signal->column_count; k++) {
        unsigned of = signal->columns[k].of;
        double weight = coefficient[first_column + k], mean = 0;
        if (of & HW_OF_CASE || weight == 0)
            continue;
        const double *values = ranking->measured->values[first_column + k];
        for (uint32_t i = first; i < end; i++)
            mean += values[i];
        sum += weight * (values[candidate] - mean / (end - first));
    }
    return sum;
}

static void ask_signals(const hw_ranking *ranking, uint32_t candidate, hw_reasons *reasons) {
    struct {
        const hw_signal *signal;
        double strength;
    } sorted[HW_MOST_COLUMNS];
    uint32_t count = 0, column = HW_OWN_COLUMNS, seen = HW_NO_NODE;
    hw_candidates all = ranking->candidates;
    all.has = ranking->measured ? ranking->known.has : all.has & ~(unsigned)HW_HAS_HISTORY;
    all.past_sources = ranking->known.past_sources;
    if (ranking->measured)
        seen = hw_candidates_place(&ranking->known, all.id[candidate]);
    for (size_t i = 0; hw_signal_at(i); column += hw_signal_at(i++)->column_count) {
        const hw_signal *signal = hw_signal_at(i);
        if (!signal->give_reasons || signal->needs & ~all.has)
            continue;
        double strength = contribution(ranking, signal, column, seen);
        uint32_t at = count++;
        for (; at && sorted[at - 1].strength < strength; at--)
            sorted[at] = sorted[at - 1];
        sorted[at].signal = signal;
        sorted[at].strength = strength;
    }
    for (uint32_t i = 0; i < count; i++)
        sorted[i].signal->give_reasons(&all, candidate, reasons);
}

static hw_reasons begin(hw_context *ctx) {
    hw_reason *items = hw_scratch(ctx, HW_MOST_REASONS, sizeof *items);
    return (hw_reasons){ctx, items, .failed = !items};
}

static hw_status hand_over(const hw_reasons *reasons, hw_candidate *candidate) {
    candidate->reasons = reasons->items;
    candidate->reason_count = reasons->count;
    return reasons->failed ? HW_ERR_MEMORY : hw_check(reasons->ctx);
}

hw_status hw_reasons_from_signals(hw_context *ctx, const hw_ranking *ranking, hw_answer *answer) {
    for (uint32_t i = 0; i < answer->listed && i < MOST_EXPLAINED; i++) {
        hw_reasons reasons = begin(ctx);
        ask_signals(ranking, hw_candidates_place(&ranking->candidates, answer->candidates[i].id),
                    &reasons);
        HW_TRY(hand_over(&reasons, &answer->candidates[i]));
    }
    return HW_OK;
}

hw_status hw_reasons_from_edges(hw_context *ctx, const hw_case *inquiry, hw_answer *answer) {
    const hw_digraph *graph = &inquiry->active;
    for (uint32_t i = 0; graph->count > 1 && i < answer->listed && i < MOST_EXPLAINED; i++) {
        hw_reasons reasons = begin(ctx);
        uint32_t sharer = hw_case_find(inquiry, answer->candidates[i].id);
        hw_reason_add_reached(&reasons, graph->count - 1, graph->count);
        hw_reason_add_followers(&reasons, graph->start[sharer + 1] - graph->start[sharer],
                                graph->count);
        HW_TRY(hand_over(&reasons, &answer->candidates[i]));
    }
    return HW_OK;
}
