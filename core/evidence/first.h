/* Who was first, when times are periods, may lack a zone, and may be wrong. */
#ifndef HW_EVIDENCE_FIRST_H
#define HW_EVIDENCE_FIRST_H

#include "evidence/order.h"

/* a and b in first.c's equation. They are a judgement: large enough for other signals to overrule a
 * time, and too small to matter otherwise. Where the times order the list, the ranker refits their
 * effect. */
#define HW_OTHER_CLOCK_WRONG 0.02
#define HW_OWN_CLOCK_WRONG 0.005

/* Sets order->first and order->timed from the rest of the order. O(sharers). */
hw_status hw_first_chances(hw_context *ctx, hw_order *order);

#endif
