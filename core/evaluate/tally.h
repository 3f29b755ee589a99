/* Puts cascades with a known source to every method of an evaluation, and keeps the score. */
#ifndef HW_EVALUATE_TALLY_H
#define HW_EVALUATE_TALLY_H

#include "headwater/spread.h"

/* An evaluation's streams of random numbers. Keeping them apart gives the same cascades whichever
 * methods are compared and whatever is hidden from them. */
enum {
    HW_STREAM_CASCADES,
    HW_STREAM_TALLY,
    HW_STREAM_EDGES
};

typedef struct hw_tally hw_tally;

/* In scratch. Hops are measured on `graph`. O(nodes). */
hw_status hw_tally_create(hw_context *ctx, const hw_graph *graph, const hw_evaluation *evaluation,
                          hw_report *report, hw_tally **tally);

/* One trial, on sharers in order of sharing. Hides what the evaluation says, shuffles the rest
 * (both in place), and asks each method on `network`. A method that refuses or runs out of time
 * misses. Counts report->trials, and leaves the scratch space as it found it. */
hw_status hw_tally_trial(hw_context *ctx, hw_tally *tally, hw_network *network, hw_sharer *active,
                         size_t count, bool ongoing);

/* Fills in report->accuracy, and warns of refusals. */
void hw_tally_finish(const hw_tally *tally);

/* What feeds a tally: simulated cascades, or the network's history. Each reports progress, and may
 * add to the report's discards and warnings. */
typedef hw_status hw_trials(hw_context *ctx, hw_network *network, const hw_evaluation *evaluation,
                            hw_tally *tally, hw_report *report);
hw_trials hw_trials_simulated, hw_trials_history;

/* Quick checks of what hw_trials_history would refuse. */
hw_status hw_trials_history_check(hw_context *ctx, const hw_network *network,
                                  const hw_evaluation *evaluation);

#endif
