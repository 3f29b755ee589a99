/* A history as a base and an increment, much as Redis keeps a snapshot and a file of later changes.
 * A change copies only the increment. Folding it into the base, and learning from that, takes time
 * in proportion to the base, so it waits until the increment is a set part of the base. Each
 * changed share then costs the same on average, however large the history is. */
#ifndef HW_HISTORY_RECENT_H
#define HW_HISTORY_RECENT_H

#include "history/combine.h"

/* `older`, which may be NULL, without the cascades that are `dropped`, and then those of `added`,
 * whose ids it must not hold by then. O(shares in the increment). */
hw_status hw_history_revise(hw_context *ctx, hw_history *older, const uint32_t *dropped,
                            size_t dropped_count, hw_history_part added, hw_history **newer);

/* A history over `base`, whose increment is yet to be filled in; or NULL. */
hw_history *hw_history_over(hw_context *ctx, hw_history *base);

#endif
