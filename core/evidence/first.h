/* Who was first, when times are periods, may lack a zone, and may be wrong. */
#ifndef HW_EVIDENCE_FIRST_H
#define HW_EVIDENCE_FIRST_H

#include "evidence/order.h"

/* Local time runs from 12 hours behind UTC to 14 ahead. In seconds. */
#define HW_ZONE_BEHIND (12 * 3600.0)
#define HW_ZONE_AHEAD (14 * 3600.0)

/* Sets order->first and order->timed from the rest of the order. O(sharers). */
hw_status hw_first_chances(hw_context *ctx, hw_order *order);

#endif
