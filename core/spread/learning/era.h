/* When each account tends to share, on a clock common to all cascades. An account that is always
 * fairly early cannot beat one that is sometimes very early, and an average would miss that. The
 * clock is inferred from the order of sharing alone, so a history needs no times for it. */
#ifndef HW_LEARNING_ERA_H
#define HW_LEARNING_ERA_H

#include "headwater/context.h"

enum {
    HW_ERAS = 48 /* steps of the clock, finest where it is earliest */
};

typedef struct hw_record hw_record;

/* Fills in the record's `era` and `newcomer` from its appearances. O(shares). */
hw_status hw_era_infer(hw_context *ctx, hw_record *record);

/* In proportion to the chance that each of `accounts` (HW_NO_NODE for a stranger) comes first, if
 * each shares in an era drawn from its own latest ones. */
void hw_era_race(const hw_record *record, const uint32_t *accounts, uint32_t count, double *first);

#endif
