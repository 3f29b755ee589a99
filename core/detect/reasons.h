/* Facts about the answer's candidates that a reader can check. */
#ifndef HW_DETECT_REASONS_H
#define HW_DETECT_REASONS_H

#include "detect/probability.h"

/* From the signals, for a ranking whose candidates are linked. */
hw_status hw_reasons_from_signals(hw_context *ctx, const hw_ranking *ranking, hw_answer *answer);
/* From the edges alone, for the paper's method. */
hw_status hw_reasons_from_edges(hw_context *ctx, const hw_case *inquiry, hw_answer *answer);

#endif
