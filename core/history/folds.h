/* Splits a history into cascades to score and cascades to learn from. */
#ifndef HW_HISTORY_FOLDS_H
#define HW_HISTORY_FOLDS_H

#include "history/archive.h"

typedef struct hw_folds {
    /* For each cascade: whether it is to be scored, and the fold in which it is held out, or
     * HW_NO_NODE. */
    bool *scored;
    uint32_t *fold;
    uint32_t dealt; /* how many are to be scored */
} hw_folds;

/* Given in `scored` the cascades that may be, draws at most `most` of them and deals them round
 * `count` folds. Copies of one long cascade, as come of sending a file twice, would give each other
 * away: they are held out together, and scored once. `fold` is in scratch. O(shares). */
hw_status hw_folds_deal(hw_context *ctx, const hw_history *history, uint32_t count, uint32_t most,
                        uint64_t seed, hw_folds *folds);

#endif
