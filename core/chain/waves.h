/* A sweep over a chain too large for the cache, where one processor would mostly wait on memory.
 *
 * The states are dealt, in short strips, into a few waves. All states of a wave take their inflow
 * from the masses as they were before it, so they can be shared among threads. From wave to wave it
 * is a Gauss–Seidel sweep. The waves depend on the chain alone, and so does the result. */
#ifndef HW_CHAIN_WAVES_H
#define HW_CHAIN_WAVES_H

#include "graph/digraph.h"

/* A state's mass in each of two runs. */
typedef double hw_pair __attribute__((vector_size(16)));

enum {
    /* From here on a wave takes longer than the start of a thread, and has many strips. */
    HW_LEAST_WAVE_MOVES = 1 << 19,
    HW_LEAST_WAVE_STATES = 1 << 15
};

/* The flow into a state that has a move into it. Fetches the masses for `ahead` moves later, unless
 * that is 0. Two sums hide the latency of an addition, and an odd last move costs no branch. */
static inline hw_pair hw_pair_inflow(const hw_digraph *graph, const hw_pair *mass, size_t state,
                                     size_t ahead) {
    const uint32_t *from = graph->target;
    const double *rate = graph->weight;
    size_t move = graph->start[state], end = graph->start[state + 1];
    hw_pair even = {0, 0}, odd = {0, 0};
    for (; move + 1 < end; move += 2) {
        if (ahead) {
            __builtin_prefetch(&mass[from[move + ahead]]);
            __builtin_prefetch(&mass[from[move + ahead + 1]]);
        }
        even += rate[move] * mass[from[move]];
        odd += rate[move + 1] * mass[from[move + 1]];
    }
    if (ahead)
        __builtin_prefetch(&mass[from[end - 1 + ahead]]);
    int left = (int)(end - move);
    even += rate[end - 1] * left * mass[from[end - 1]];
    return even + odd;
}

/* One sweep. `stay` is 1 / each state's rate of leaving. It leaves the scratch space as it was. */
hw_status hw_waves_sweep(hw_context *ctx, const hw_digraph *graph, const double *stay,
                         hw_pair *mass);

#endif
