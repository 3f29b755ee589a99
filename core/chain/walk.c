/* The paper's estimate of a stationary vector: the share of a random walk spent in each state. */
#include <assert.h>
#include <math.h>
#include <string.h>

#include "base/random.h"
#include "chain/chain.h"

enum {
    STEPS_PER_CHECK = 4096
};

/* Turns each row's weights into running sums, and returns the largest total. */
static double accumulate(hw_digraph *moves) {
    double most = 0;
    for (uint32_t state = 0; state < moves->count; state++) {
        for (uint32_t edge = moves->start[state] + 1; edge < moves->start[state + 1]; edge++)
            moves->weight[edge] += moves->weight[edge - 1];
        most = fmax(most, moves->weight[moves->start[state + 1] - 1]);
    }
    return most;
}

/* The state whose running sum first passes `draw`; past the last is the self-loop. */
static uint32_t step(const hw_digraph *moves, uint32_t state, double draw) {
    uint32_t low = moves->start[state], count = moves->start[state + 1] - low;
    if (draw > moves->weight[low + count - 1])
        return state;
    for (; count > 1; count -= count / 2)
        low += moves->weight[low + count / 2 - 1] <= draw ? count / 2 : 0;
    return moves->target[low];
}

hw_status hw_chain_walk(hw_context *ctx, const hw_digraph *graph, hw_walk walk, double *share,
                        hw_solver_report *report) {
    assert(graph->count > 1 && walk.steps > 0);
    hw_mark mark = hw_scratch_mark(ctx);
    hw_digraph moves;
    HW_TRY(hw_digraph_reverse(ctx, graph, &moves, NULL));
    gsl_rng *random = hw_random_create(ctx, walk.seed, 0);
    if (!random)
        return HW_ERR_MEMORY;
    double most = accumulate(&moves);
    memset(share, 0, graph->count * sizeof *share);
    uint32_t state = (uint32_t)gsl_rng_uniform_int(random, graph->count);
    for (uint64_t taken = 0; taken < walk.steps; taken++) {
        if (taken % STEPS_PER_CHECK == 0)
            HW_TRY(hw_check(ctx));
        double total = walk.loops ? most : moves.weight[moves.start[state + 1] - 1];
        state = step(&moves, state, gsl_rng_uniform(random) * total);
        share[state]++;
    }
    for (uint32_t i = 0; i < graph->count; i++)
        share[i] /= (double)walk.steps;
    *report = (hw_solver_report){"random-walk", NAN, walk.steps};
    hw_scratch_release(ctx, mark);
    return HW_OK;
}
