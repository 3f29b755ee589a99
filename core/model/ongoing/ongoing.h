/* What the signals and the training cases for a message that is still spreading agree on. */
#ifndef HW_MODEL_ONGOING_ONGOING_H
#define HW_MODEL_ONGOING_ONGOING_H

#include "evidence/case.h"

/* Whether all edges count as equally fast. Among friends, weights that were derived from degrees
 * would only make the scores follow degree. */
bool hw_ongoing_ignores_weights(const hw_graph *graph);

/* The share of the sharers who head a group that no other sharer leads to, not counting the first
 * such group: 0 for a complete list, and near 1 for scattered sightings. */
double hw_ongoing_gaps(const hw_case *inquiry);

/* If `ongoing` was not given, tells that it may apply: within the warning of a tie, or else in one
 * of its own if the graph is mutual. */
void hw_warn_ongoing(const hw_graph *graph, const hw_query *query, hw_answer *answer);

#endif
