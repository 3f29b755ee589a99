/* What an id and a weight must be, wherever they come from. Each takes the line to blame, or 0. */
#ifndef HW_GRAPH_CHECKS_H
#define HW_GRAPH_CHECKS_H

#include "headwater/graph.h"

/* Counts within these bounds can be summed and divided without reaching infinity or 0. */
#define HW_LARGEST_WEIGHT 1e100
#define HW_SMALLEST_COUNT 1e-200

/* `id` is trimmed. Fails with `invalid_id` or `id_too_long`. */
hw_status hw_id_check(hw_context *ctx, hw_text id, uint64_t line);
/* Fails with `nan_weight`, `negative_weight` or `invalid_weight`. */
hw_status hw_weight_check(hw_context *ctx, double weight, hw_weighting weighting, uint64_t line);

#endif
