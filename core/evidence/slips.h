/* Ids that nobody knows, but which are one slip of the hand from an account that is known. */
#ifndef HW_EVIDENCE_SLIPS_H
#define HW_EVIDENCE_SLIPS_H

#include "evidence/case.h"

/* Sets the answer's suggestions for its unknown ids and for those in `inactive`, `prior` and `via`,
 * and warns of them. It tries a bounded number of ids, and its cost does not follow the graph. */
hw_status hw_slips_find(hw_context *ctx, const hw_case *inquiry, hw_answer *answer);

#endif
