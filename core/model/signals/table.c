/* The table of signals, and of the finders of unlisted candidates. A new one is a file in this
 * folder and a row here. The same order is followed when reasons are equally strong. */
#include "model/signals/table.h"

static const hw_signal *const signals[] = {
    &hw_signal_order,
    &hw_signal_centre,
    &hw_signal_snapshot_likelihood,
    &hw_signal_delays,
    &hw_signal_list,
    &hw_signal_followers,
    &hw_signal_reach,
    &hw_signal_timed_likelihood,
    &hw_signal_untimed_likelihood,
    &hw_signal_forest,
    &hw_signal_learned_trees,
    &hw_signal_learned_followers,
    &hw_signal_starts,
    &hw_signal_past_sources,
    &hw_signal_head_to_head,
    &hw_signal_first_arrival,
};

static const struct {
    hw_finder *find;
    unsigned needs;
} finders[] = {
    {hw_find_followees, 0},
    {hw_find_forest_roots, HW_HAS_NO_TIMES | HW_HAS_FINISHED},
    {hw_find_upstream, HW_HAS_ONGOING},
    {hw_find_past_sources, HW_HAS_HISTORY},
};

const hw_signal *hw_signal_at(size_t index) {
    return index < sizeof signals / sizeof(const hw_signal *) ? signals[index] : NULL;
}

hw_status hw_candidates_find(hw_context *ctx, hw_candidates *candidates) {
    HW_TRY(hw_candidates_begin(ctx, candidates));
    if (candidates->has & HW_HAS_NO_TIMES && candidates->has & HW_HAS_FINISHED)
        HW_TRY(hw_candidates_grow_forest(ctx, candidates));
    for (size_t i = 0; i < sizeof finders / sizeof *finders; i++)
        if (!(finders[i].needs & ~candidates->has) &&
            (finders[i].needs & HW_HAS_HISTORY || !candidates->from_history_alone))
            HW_TRY(finders[i].find(ctx, candidates));
    return hw_candidates_link(ctx, candidates);
}
