/* A depth-first search waits on memory at every step. Passes over the rows in order do not, and on
 * a social graph a few of them settle who reaches whom. */
#include "evidence/giant.h"

enum {
    MOST_PASSES = 12,
    FOLLOWED = 4 /* a mark for the reached nodes whose edges have been followed */
};

static bool spread_forward(const hw_digraph *graph, uint8_t *marks) {
    const uint32_t *start = graph->start, *target = graph->target;
    bool changed = false;
    for (uint32_t node = 0, count = graph->count; node < count; node++) {
        if ((marks[node] & (HW_REACHED | FOLLOWED)) != HW_REACHED)
            continue;
        marks[node] |= FOLLOWED;
        changed = true;
        for (uint32_t edge = start[node], end = start[node + 1]; edge < end; edge++)
            marks[target[edge]] |= HW_REACHED;
    }
    return changed;
}

static bool spread_back(const hw_digraph *graph, uint8_t *marks) {
    const uint32_t *start = graph->start, *target = graph->target;
    uint8_t changed = 0;
    for (uint32_t node = 0, count = graph->count; node < count; node++) {
        if (marks[node] & HW_REACHING)
            continue;
        uint8_t ahead = 0;
        for (uint32_t edge = start[node], end = start[node + 1]; edge < end; edge++)
            ahead |= marks[target[edge]];
        marks[node] |= ahead & HW_REACHING;
        changed |= ahead & HW_REACHING;
    }
    return changed;
}

bool hw_giant_mark(const hw_digraph *graph, uint8_t *marks) {
    const uint32_t *start = graph->start;
    uint32_t pivot = 0;
    for (uint32_t node = 1; node < graph->count; node++)
        if (start[node + 1] - start[node] > start[pivot + 1] - start[pivot])
            pivot = node;
    marks[pivot] = HW_IN_GIANT;
    for (int pass = 0; spread_forward(graph, marks); pass++)
        if (pass == MOST_PASSES)
            return false;
    for (int pass = 0; spread_back(graph, marks); pass++)
        if (pass == MOST_PASSES)
            return false;
    for (uint32_t node = 0; node < graph->count; node++)
        marks[node] &= HW_IN_GIANT;
    return true;
}
