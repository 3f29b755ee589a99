/* A depth-first search waits on memory at every step. Passes over the rows in order do not, and on
 * a social graph a few of them settle who reaches whom. The two directions are independent, so each
 * can have a thread. */
#include "evidence/giant.h"

#include "base/parallel.h"

enum {
    MOST_PASSES = 12
};

typedef struct reach {
    const hw_digraph *graph;
    uint8_t *reached, *reaching;
    uint8_t *followed; /* the reached nodes whose edges have been followed */
    bool settled[2];   /* forward, and back */
} reach;

static bool spread_forward(const reach *self) {
    const uint32_t *start = self->graph->start, *target = self->graph->target;
    uint8_t *reached = self->reached, *followed = self->followed;
    bool changed = false;
    for (uint32_t node = 0, count = self->graph->count; node < count; node++) {
        if (reached[node] == followed[node])
            continue;
        followed[node] = 1;
        changed = true;
        for (uint32_t edge = start[node], end = start[node + 1]; edge < end; edge++)
            reached[target[edge]] = 1;
    }
    return changed;
}

static bool spread_back(const reach *self) {
    const uint32_t *start = self->graph->start, *target = self->graph->target;
    uint8_t *reaching = self->reaching;
    bool changed = false;
    for (uint32_t node = 0, count = self->graph->count; node < count; node++) {
        if (reaching[node])
            continue;
        uint32_t edge = start[node], end = start[node + 1];
        while (edge < end && !reaching[target[edge]])
            edge++;
        reaching[node] = edge < end;
        changed |= edge < end;
    }
    return changed;
}

static hw_status spread(hw_context *ctx, void *state, void *workspace, size_t back) {
    (void)ctx, (void)workspace;
    reach *self = state;
    for (int pass = 0; pass <= MOST_PASSES && !self->settled[back]; pass++)
        self->settled[back] = !(back ? spread_back(self) : spread_forward(self));
    return HW_OK;
}

hw_status hw_giant_mark(hw_context *ctx, const hw_digraph *graph, uint8_t *marks, bool *settled) {
    reach self = {.graph = graph,
                  .reached = marks,
                  .reaching = hw_scratch_zero(ctx, graph->count, 1),
                  .followed = hw_scratch_zero(ctx, graph->count, 1)};
    if (!self.reaching || !self.followed)
        return HW_ERR_MEMORY;
    const uint32_t *start = graph->start;
    uint32_t pivot = 0;
    for (uint32_t node = 1; node < graph->count; node++)
        if (start[node + 1] - start[node] > start[pivot + 1] - start[pivot])
            pivot = node;
    self.reached[pivot] = self.reaching[pivot] = 1;
    if (graph->count >= HW_LARGE_NODES)
        HW_TRY(hw_parallel_for(ctx, &(hw_loop){.count = 2, .state = &self, .step = spread}));
    else
        for (size_t back = 0; back < 2; back++)
            HW_TRY(spread(ctx, &self, NULL, back));
    for (uint32_t node = 0; node < graph->count; node++)
        marks[node] =
            (uint8_t)(self.reached[node] * HW_REACHED | self.reaching[node] * HW_REACHING);
    *settled = self.settled[0] && self.settled[1];
    return HW_OK;
}
