/* When each account tends to share, on a clock common to all cascades. An account that is always
 * fairly early cannot beat one that is sometimes very early, and an average would miss that. One
 * clock is inferred from the order of sharing alone, so a history needs no times for it. Another
 * is read from the times, and tells which accounts were about before the others had come. */
#ifndef HW_MODEL_ERA_H
#define HW_MODEL_ERA_H

#include "headwater/context.h"

enum {
    HW_ERAS = 48 /* steps of the clock, finest where it is earliest */
};

typedef struct hw_activity hw_activity;

typedef struct hw_eras {
    uint8_t *of;              /* for each of the record's appearances, from hw_alloc */
    double newcomer[HW_ERAS]; /* the chance of each era for an account with no past */
} hw_eras;

/* Both need the record's appearances, and take O(shares). The second leaves `eras` alone unless
 * at least half of the shares can be dated. */
hw_status hw_era_infer(hw_context *ctx, const hw_activity *record, hw_eras *eras);
hw_status hw_era_date(hw_context *ctx, const hw_activity *record, hw_eras *eras);

/* In proportion to the chance that each of `accounts` (HW_NO_NODE for a stranger) comes first, if
 * each shares in an era drawn from its own latest ones. */
void hw_era_race(const hw_activity *record, const hw_eras *eras, const uint32_t *accounts,
                 uint32_t count, double *first);

#endif
