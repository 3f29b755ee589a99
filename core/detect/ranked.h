/* From an open case to a whole answer, by the ranker. */
#ifndef HW_DETECT_RANKED_H
#define HW_DETECT_RANKED_H

#include "evidence/case.h"

/* `model` may be NULL. With `from_history_alone`, the graph suggests no candidates. */
hw_status hw_ranked_answer(hw_context *ctx, const hw_case *inquiry, const hw_model *model,
                           bool from_history_alone, hw_answer *answer);

/* Makes the verdict `certain` if, and only if, the first candidate's probability is 0.99. */
void hw_verdict_settle(hw_answer *answer);

#endif
