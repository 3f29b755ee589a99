/* Runs one cascade after another on a graph. Time and memory follow the sharers' out-edges, never
 * the size of the graph. */
#ifndef HW_SPREAD_SPREADER_H
#define HW_SPREAD_SPREADER_H

#include "base/map.h"
#include "base/random.h"
#include "graph/csr.h"
#include "headwater/spread.h"
#include "spread/arrivals.h"

/* Its owner zeroes it, fills in the first group, and in the end calls hw_spreader_clear. Its arrays
 * are lasting memory, so scratch may be marked and released freely between cascades. */
typedef struct hw_spreader {
    const hw_graph *graph;
    hw_spread_model model;
    gsl_rng *rng;
    hw_delay_law delay; /* optional, as are the rest of this group */
    double recovery;    /* for SIR, in (0, 1] */
    uint32_t stop_at;   /* a cascade is stopped at this size */
    bool whole_steps;   /* but those who share in that same step are still let in */
    double rate;        /* for SI and SIR: if above 0, every edge's probability */
    double tries;       /* for Independent Cascade: each edge is tried this often, not once */

    hw_share *shares; /* the latest cascade, in order of sharing; valid until the next */
    uint32_t size;
    bool stopped;                  /* by `stop_at` */
    uint64_t too_small, too_large; /* cascades that hw_spreader_draw has discarded */
    uint64_t work;                 /* sharers and edges visited, over all cascades */

    /* Private. */
    hw_map exposed;     /* each node that the message has reached, to its place in `resistance` */
    double *resistance; /* its threshold less the weight that it has received */
    hw_arrivals arrivals;
    size_t share_capacity, resistance_capacity;
    uint64_t checked_at;
} hw_spreader;

void hw_spreader_clear(hw_spreader *spreader);

/* One cascade from `source`, or from a uniform node if that is HW_NO_NODE. It is cut short on
 * passing `max_size` (0 for no limit), so a size of max_size + 1 means "too large". */
hw_status hw_spreader_run(hw_context *ctx, hw_spreader *spreader, uint32_t source,
                          uint32_t max_size);

/* An amount of work that takes about a second. */
#define HW_SPREAD_PATIENCE UINT64_C(100000000)

/* Runs cascades until one has a size within the bounds. Fails with `no_cascade` once it has spent
 * `patience` work, so whether it gives up does not depend on the clock. */
hw_status hw_spreader_draw(hw_context *ctx, hw_spreader *spreader, uint32_t source,
                           uint32_t min_size, uint32_t max_size, uint64_t patience);

/* Refuses bounds that no cascade on the graph could meet. O(1). */
hw_status hw_spread_check_sizes(hw_context *ctx, const hw_graph *graph, uint32_t min_size,
                                uint32_t max_size);

#endif
