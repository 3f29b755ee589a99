/* A cascade as someone who saw only part of it would list it. thin.h hides edges. */
#ifndef HW_SPREAD_HIDE_H
#define HW_SPREAD_HIDE_H

#include "spread/spreader.h"

/* A zeroed one hides nothing. */
typedef struct hw_hiding {
    double source;  /* the chance that the source is left out */
    double sharers; /* the chance that each other sharer is */
    double early;   /* the share of the others, from the first on, that came before anyone looked */
    bool times;     /* no time is given */
    bool keep_via;  /* each `via` stays, unless it names a source that is left out */
} hw_hiding;

/* The spreader's latest cascade in order of sharing, with times, in scratch; NULL when out of
 * memory. */
hw_sharer *hw_spreader_sharers(hw_context *ctx, const hw_spreader *spreader);

/* Takes `count` sharers in order of sharing, the source first, and moves those that stay listed to
 * the front, in order. Returns their number, which is at least 1. */
size_t hw_hide(gsl_rng *rng, hw_hiding hiding, hw_sharer *sharers, size_t count);

#endif
