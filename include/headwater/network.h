/* All that is known about one version of a named graph. Any number of threads may use it at once.
 */
#ifndef HEADWATER_NETWORK_H
#define HEADWATER_NETWORK_H

#include "headwater/graph.h"

typedef struct hw_history hw_history;
typedef struct hw_model hw_model;

enum {
    HW_NETWORK_FITS = 1048
};

/* Its owner zeroes it, fills in the first three, and in the end calls hw_network_clear. */
typedef struct hw_network {
    hw_graph *graph;
    hw_history *history; /* past cascades, or NULL */
    hw_model *model;     /* learned from the two above, or NULL */
    /* Rankers fitted by simulation, each one block from hw_alloc, made on first use and published
     * by compare-and-swap. A fit depends on the network alone, so it does not matter who wins. */
    _Atomic(void *) fits[HW_NETWORK_FITS];
} hw_network;

/* Makes the fits that the usual kinds of request need, so that none of them waits. It may run
 * beside detections, and be cancelled. */
hw_status hw_network_prepare(hw_context *ctx, hw_network *network);

/* Releases all that the network holds. */
void hw_network_clear(hw_network *network);

#endif
