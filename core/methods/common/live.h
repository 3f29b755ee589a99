/* A random choice of live edges, the ones that would carry a message, for the sampling methods. */
#ifndef HW_METHODS_COMMON_LIVE_H
#define HW_METHODS_COMMON_LIVE_H

#include "base/random.h"
#include "methods/common/method.h"

/* All in scratch. Node u's live edges are edge[graph.start[u]] and the degree[u] - 1 after it. */
typedef struct hw_live {
    hw_digraph graph;
    gsl_rng *rng;
    uint32_t *edge, *degree;
    double *hazard; /* along each row, the running sum of -log(1 - p) */

    uint32_t *found, found_count; /* the nodes that the latest search met, its start first */
    uint64_t *met, search;        /* for each node, the number of the last search that met it */
    uint64_t work, checked_at;    /* nodes and edges handled */
} hw_live;

/* With no edge live. Every node of `graph` has an out-edge. */
hw_status hw_live_create(hw_context *ctx, const hw_digraph *graph, uint64_t seed, hw_live *live);
/* On the reverse of a strongly connected graph, so that a row holds a node's incoming edges and a
 * search finds who reaches it. Live are the certain edges and a tree from a uniform root. */
hw_status hw_live_create_spanned(hw_context *ctx, const hw_digraph *graph, uint64_t seed,
                                 hw_live *live, uint32_t *root);

/* The chance that some edge of the row is live. */
double hw_live_chance(const hw_live *live, uint32_t node);
/* Draws a row afresh, in time that follows its live edges. `chance` is 1 for a plain draw, or
 * hw_live_chance for one given that some edge is live. */
void hw_live_draw(hw_live *live, uint32_t node, double chance);

/* Follows live edges from `from`, never entering a node that `barrier` marks (it may be NULL). With
 * `stop` it ends at the first such node. Returns whether it came to one. */
bool hw_live_search(hw_live *live, uint32_t from, const bool *barrier, bool stop);

/* Counts a step, and calls hw_check when enough work has been done since it last did. */
static inline hw_status hw_live_check(hw_context *ctx, hw_live *live) {
    if (++live->work - live->checked_at < 1 << 14)
        return HW_OK;
    live->checked_at = live->work;
    return hw_check(ctx);
}

/* Sets the solver report of a sampler, and warns if its root moved too seldom to be trusted. */
void hw_live_report(const hw_live *live, const char *solver, uint64_t steps, uint64_t moves,
                    hw_answer *answer);

#endif
