/* The table of signals and finders. Each row is defined in the file of its name. */
#ifndef HW_MODEL_SIGNALS_TABLE_H
#define HW_MODEL_SIGNALS_TABLE_H

#include "model/signals/signal.h"

/* The table's signals in order; NULL past the last. */
const hw_signal *hw_signal_at(size_t index);
/* Given the candidates' first five fields, runs the forest if it is needed, and the table's
 * finders. Cost follows the sharers, and not the graph. */
hw_status hw_candidates_find(hw_context *ctx, hw_candidates *candidates);

extern const hw_signal hw_signal_order;
extern const hw_signal hw_signal_centre;
extern const hw_signal hw_signal_snapshot_likelihood;
extern const hw_signal hw_signal_delays;
extern const hw_signal hw_signal_list;
extern const hw_signal hw_signal_followers;
extern const hw_signal hw_signal_reach;
extern const hw_signal hw_signal_timed_likelihood;
extern const hw_signal hw_signal_untimed_likelihood;
extern const hw_signal hw_signal_forest;
extern const hw_signal hw_signal_learned_trees;
extern const hw_signal hw_signal_learned_followers;
extern const hw_signal hw_signal_starts;
extern const hw_signal hw_signal_past_sources;
extern const hw_signal hw_signal_head_to_head;
extern const hw_signal hw_signal_first_arrival;

hw_finder hw_find_followees;
hw_finder hw_find_forest_roots; /* in forest.c */
hw_finder hw_find_upstream;
hw_finder hw_find_past_sources;

#endif
