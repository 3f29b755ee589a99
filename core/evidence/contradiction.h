/* Whether the times and the graph would agree far better under another reading of one of them. */
#ifndef HW_EVIDENCE_CONTRADICTION_H
#define HW_EVIDENCE_CONTRADICTION_H

#include "evidence/order.h"

/* Warns `times_contradict_graph` if the edges turned round, or some times moved by whole hours,
 * would give clearly more sharers an earlier one to have heard from. O(edges among the sharers). */
hw_status hw_order_check(hw_context *ctx, const hw_case *inquiry, const hw_order *order,
                         hw_warnings *warnings);

#endif
