/* When each account tends to share, on a clock common to all cascades. An account that is always
 * fairly early cannot beat one that is sometimes very early, and an average would miss that. One
 * clock is inferred from the order of sharing alone, so a history needs no times for it. Another
 * is read from the times, and tells which accounts were about before the others had come. */
#ifndef HW_MODEL_ARRIVAL_H
#define HW_MODEL_ARRIVAL_H

#include "headwater/context.h"

enum {
    HW_ARRIVAL_BINS = 48 /* steps of the clock, finest where it is earliest */
};

typedef struct hw_activity hw_activity;

typedef struct hw_arrival_bins {
    uint8_t *of;                      /* for each of the activity's appearances, from hw_alloc */
    double newcomer[HW_ARRIVAL_BINS]; /* the chance of each bin for an account with no past */
} hw_arrival_bins;

/* Both need the activity's appearances, and take O(shares). The second leaves `bins` alone unless
 * at least half of the shares can be dated. */
hw_status hw_arrival_infer(hw_context *ctx, const hw_activity *activity, hw_arrival_bins *bins);
hw_status hw_arrival_date(hw_context *ctx, const hw_activity *activity, hw_arrival_bins *bins);

#endif
