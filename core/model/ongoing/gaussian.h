/* How well a source explains the times of some sightings, if delays are about normal. */
#ifndef HW_MODEL_ONGOING_GAUSSIAN_H
#define HW_MODEL_ONGOING_GAUSSIAN_H

#include "model/ongoing/hop_table.h"

enum {
    HW_MOST_SIGHTINGS = 40 /* the earliest tell the most, and the cost is cubic */
};

typedef struct hw_gaussian_fit {
    /* Log likelihoods, summed over the delays' spread: all spreads, and the narrow ones alone. */
    double any, narrow;
} hw_gaussian_fit;

/* One fit for each of `sources`. `time` has one for each of the table's targets, which are at least
 * 2, and they are not all equal. O(sources × (edges + targets^3)). */
hw_status hw_gaussian_fit_all(hw_context *ctx, const hw_digraph *graph, const hw_hop_table *table,
                              const double *time, const size_t *sources, size_t count,
                              hw_gaussian_fit *fits);

#endif
