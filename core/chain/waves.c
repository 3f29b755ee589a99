#include "chain/waves.h"

#include <string.h>

#include "base/parallel.h"

enum {
    WAVES = 8,          /* a random graph then needs no more sweeps than row by row */
    STRIP_STATES = 256, /* long enough to stream, short enough to part a graph's neighbourhoods */
    ROUND_STATES = WAVES * STRIP_STATES,
    STRIPS_PER_STEP = 8
};

typedef struct wave {
    const hw_digraph *graph;
    const double *stay;
    hw_pair *mass, *fresh; /* `fresh` holds the wave's new masses, strip after strip */
    size_t first, strips;
} wave;

static size_t strip_length(const wave *self, size_t first) {
    size_t left = self->graph->count - first;
    return left < STRIP_STATES ? left : STRIP_STATES;
}

static void sweep_strip(const wave *self, size_t strip) {
    const hw_digraph graph = *self->graph;
    size_t first = self->first + strip * ROUND_STATES, length = strip_length(self, first);
    const double *stay = self->stay + first;
    const hw_pair *mass = self->mass;
    hw_pair *fresh = self->fresh + strip * STRIP_STATES;
    if (graph.start[graph.count] - graph.start[first + length] >= HW_EDGES_AHEAD)
        for (size_t i = 0; i < length; i++)
            fresh[i] = hw_pair_inflow(&graph, mass, first + i, HW_EDGES_AHEAD) * stay[i];
    else
        for (size_t i = 0; i < length; i++)
            fresh[i] = hw_pair_inflow(&graph, mass, first + i, 0) * stay[i];
}

static hw_status sweep_strips(hw_context *ctx, void *state, void *workspace, size_t step) {
    (void)ctx, (void)workspace;
    const wave *self = state;
    size_t first = step * STRIPS_PER_STEP;
    for (size_t strip = first; strip < first + STRIPS_PER_STEP && strip < self->strips; strip++)
        sweep_strip(self, strip);
    return HW_OK;
}

hw_status hw_waves_sweep(hw_context *ctx, const hw_digraph *graph, const double *stay,
                         hw_pair *mass) {
    hw_mark mark = hw_scratch_mark(ctx);
    wave next = {.graph = graph, .stay = stay, .mass = mass};
    next.fresh = hw_scratch(ctx, graph->count / WAVES + STRIP_STATES, sizeof *next.fresh);
    if (!next.fresh)
        return HW_ERR_MEMORY;
    for (; next.first < ROUND_STATES && next.first < graph->count; next.first += STRIP_STATES) {
        next.strips = (graph->count - next.first - 1) / ROUND_STATES + 1;
        size_t steps = (next.strips - 1) / STRIPS_PER_STEP + 1;
        HW_TRY(
            hw_parallel_for(ctx, &(hw_loop){.count = steps, .state = &next, .step = sweep_strips}));
        for (size_t strip = 0; strip < next.strips; strip++) {
            size_t first = next.first + strip * ROUND_STATES;
            memcpy(mass + first, next.fresh + strip * STRIP_STATES,
                   strip_length(&next, first) * sizeof *mass);
        }
    }
    hw_scratch_release(ctx, mark);
    return HW_OK;
}
