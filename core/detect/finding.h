/* Which kind of finding an answer amounts to. wording.c puts it into words. */
#ifndef HW_DETECT_FINDING_H
#define HW_DETECT_FINDING_H

#include "evidence/order.h"

/* Sets answer->finding from its candidates and suggestions, and the `if_missing` that is already
 * there. `order` is NULL for a bare list. */
hw_status hw_finding_make(hw_context *ctx, const hw_case *inquiry, const hw_order *order,
                          hw_answer *answer);

#endif
