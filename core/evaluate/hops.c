/* Breadth-first from both ends, always widening the smaller front, so that in a small world the two
 * meet long before either has seen much of the graph. */
#include "evaluate/hops.h"

#include <assert.h>
#include <math.h>

enum {
    NODES_PER_CHECK = 256
};

typedef struct side {
    uint32_t *queue, next, end;
    uint64_t mark;
} side;

hw_status hw_hops_create(hw_context *ctx, const hw_graph *graph, hw_hops *hops) {
    size_t nodes = graph->ids.count;
    *hops = (hw_hops){.graph = graph,
                      .met = hw_scratch_zero(ctx, nodes, sizeof *hops->met),
                      .queue = {hw_scratch(ctx, nodes, sizeof **hops->queue),
                                hw_scratch(ctx, nodes, sizeof **hops->queue)}};
    return hops->met && hops->queue[0] && hops->queue[1] ? HW_OK : HW_ERR_MEMORY;
}

/* Queues a row's nodes, and tells whether the other side has met one of them. */
static bool meets(uint64_t *met, side *near, const uint32_t *row, const uint32_t *end) {
    for (; row < end; row++) {
        if (met[*row] == (near->mark ^ 1))
            return true;
        if (met[*row] != near->mark)
            near->queue[near->end++] = *row;
        met[*row] = near->mark;
    }
    return false;
}

hw_status hw_hops_between(hw_context *ctx, hw_hops *hops, uint32_t one, uint32_t other,
                          double *distance) {
    const hw_graph *graph = hops->graph;
    assert(one < graph->ids.count && other < graph->ids.count);
    hops->search += 2; /* one mark for each side */
    side sides[] = {{hops->queue[0], 0, 1, hops->search}, {hops->queue[1], 0, 1, hops->search + 1}};
    sides[0].queue[0] = one;
    sides[1].queue[0] = other;
    hops->met[one] = sides[0].mark;
    hops->met[other] = sides[1].mark;
    uint32_t levels = 0;
    for (bool joined = one == other; !joined; levels++) {
        bool second_smaller = sides[1].end - sides[1].next < sides[0].end - sides[0].next;
        side *near = second_smaller ? &sides[1] : &sides[0];
        if (near->next == near->end) {
            *distance = NAN;
            return HW_OK;
        }
        for (uint32_t level_end = near->end; !joined && near->next < level_end;) {
            uint32_t node = near->queue[near->next++];
            joined = meets(hops->met, near, graph->target + graph->start[node],
                           graph->target + graph->start[node + 1]) ||
                     meets(hops->met, near, graph->in_source + graph->in_start[node],
                           graph->in_source + graph->in_start[node + 1]);
            if (near->next % NODES_PER_CHECK == 0)
                HW_TRY(hw_check(ctx));
        }
    }
    *distance = levels;
    return HW_OK;
}
