/* The trees that the sharers' `via` make. */
#ifndef HW_EVIDENCE_RESHARES_H
#define HW_EVIDENCE_RESHARES_H

#include "evidence/order.h"

/* Sets the order's via, descendants and named, given its periods, and moves the period of an
 * account that was reshared to before its reshares. O(sharers log sharers). */
hw_status hw_reshares_find(hw_context *ctx, const hw_case *inquiry, size_t listed_rows,
                           hw_order *order, hw_warnings *warnings);

#endif
