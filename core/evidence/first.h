/* Who was first, when times are periods, may lack a zone, and may be wrong. */
#ifndef HW_EVIDENCE_FIRST_H
#define HW_EVIDENCE_FIRST_H

#include "evidence/order.h"

/* Sets order->first and order->timed from the rest of the order. O(sharers). */
hw_status hw_first_chances(hw_context *ctx, hw_order *order);

#endif
