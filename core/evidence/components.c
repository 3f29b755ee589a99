/* Tarjan's algorithm with an explicit stack. As in Pearce's variant, one word a node serves as both
 * its visit number and its low link, and then marks it as finished. */
#include <string.h>

#include "evidence/case.h"
#include "evidence/giant.h"

#define FINISHED UINT32_MAX

enum {
    LARGE_EDGES = 1 << 17 /* from here on the search no longer runs in the cache */
};

typedef struct frame {
    uint32_t node, edge, number, low;
} frame;

typedef struct search {
    const hw_digraph *graph;
    hw_components *components;
    frame *frames;
    uint32_t *number; /* 0 until visited */
    uint32_t *open;   /* visited nodes not yet in a component */
    uint32_t visited, open_count;
} search;

static frame enter(search *state, uint32_t node) {
    uint32_t number = ++state->visited;
    state->number[node] = number;
    state->open[state->open_count++] = node;
    return (frame){node, state->graph->start[node], number, number};
}

static void close_component(search *state, uint32_t head) {
    uint32_t node;
    do {
        node = state->open[--state->open_count];
        state->number[node] = FINISHED;
        state->components->of[node] = state->components->count;
    } while (node != head);
    state->components->count++;
}

static void explore(search *state, uint32_t root) {
    const uint32_t *start = state->graph->start, *target = state->graph->target;
    uint32_t depth = 0;
    frame top = enter(state, root);
    for (;;) {
        uint32_t end = start[top.node + 1];
        for (; top.edge < end; top.edge++) {
            uint32_t seen = state->number[target[top.edge]];
            if (!seen)
                break;
            top.low = seen < top.low ? seen : top.low;
        }
        if (top.edge < end) {
            uint32_t child = target[top.edge++];
            state->frames[depth++] = top;
            top = enter(state, child);
            continue;
        }
        if (top.low == top.number)
            close_component(state, top.node);
        if (!depth)
            return;
        uint32_t low = top.low;
        top = state->frames[--depth];
        top.low = low < top.low ? low : top.low;
    }
}

/* Numbers the giant component as the search would: after all that lies downstream of it. */
static hw_status take_giant(hw_context *ctx, search *state) {
    uint32_t count = state->graph->count;
    uint8_t *marks = hw_scratch_zero(ctx, count, sizeof *marks);
    if (!marks)
        return HW_ERR_MEMORY;
    bool settled;
    HW_TRY(hw_giant_mark(ctx, state->graph, marks, &settled));
    if (!settled)
        return HW_OK;
    for (uint32_t node = 0; node < count; node++)
        if (marks[node] == HW_REACHED && !state->number[node])
            explore(state, node);
    for (uint32_t node = 0; node < count; node++)
        if (marks[node] == HW_IN_GIANT)
            state->open[state->open_count++] = node;
    close_component(state, state->open[0]);
    return HW_OK;
}

static void mark_entered(const hw_digraph *graph, hw_components *components) {
    const uint32_t *of = components->of;
    memset(components->entered, 0, components->count);
    /* Component 0 has no edge out of it. */
    for (uint32_t node = 0; node < graph->count; node++)
        for (uint32_t edge = graph->start[node]; of[node] && edge < graph->start[node + 1]; edge++)
            if (of[graph->target[edge]] != of[node])
                components->entered[of[graph->target[edge]]] = true;
    for (uint32_t i = 0; i < components->count; i++)
        components->roots += !components->entered[i];
}

hw_status hw_components_find(hw_context *ctx, const hw_digraph *graph, hw_components *components) {
    *components = (hw_components){0};
    components->of = hw_scratch(ctx, graph->count, sizeof *components->of);
    components->entered = hw_scratch(ctx, graph->count, sizeof *components->entered);
    hw_mark mark = hw_scratch_mark(ctx);
    search state = {.graph = graph, .components = components};
    state.frames = hw_scratch(ctx, graph->count, sizeof *state.frames);
    state.number = hw_scratch_zero(ctx, graph->count, sizeof *state.number);
    state.open = hw_scratch(ctx, graph->count, sizeof *state.open);
    if (!components->of || !components->entered || !state.frames || !state.number || !state.open)
        return HW_ERR_MEMORY;
    if (graph->start[graph->count] >= LARGE_EDGES)
        HW_TRY(take_giant(ctx, &state));
    for (uint32_t node = 0; node < graph->count; node++)
        if (!state.number[node])
            explore(&state, node);
    mark_entered(graph, components);
    hw_scratch_release(ctx, mark);
    return hw_check(ctx);
}

hw_status hw_components_roots(hw_context *ctx, const hw_digraph *graph,
                              const hw_components *components, hw_digraph *roots,
                              uint32_t **members) {
    uint32_t *place = hw_scratch(ctx, graph->count, sizeof *place);
    uint32_t *member = *members = hw_scratch(ctx, graph->count, sizeof *member);
    if (!place || !member)
        return HW_ERR_MEMORY;
    uint32_t count = 0, edges = 0;
    for (uint32_t node = 0; node < graph->count; node++) {
        bool kept = !components->entered[components->of[node]];
        place[node] = kept ? count : HW_NO_NODE;
        member[count] = node;
        count += kept;
        edges += kept ? graph->start[node + 1] - graph->start[node] : 0;
    }
    if (count == graph->count) {
        *roots = *graph;
        return HW_OK;
    }
    HW_TRY(hw_digraph_create(ctx, count, edges, roots));
    for (uint32_t i = 0, made = 0; i < count; i++) {
        for (uint32_t edge = graph->start[member[i]]; edge < graph->start[member[i] + 1]; edge++) {
            roots->target[made] = place[graph->target[edge]];
            roots->weight[made] = graph->weight[edge];
            made += roots->target[made] != HW_NO_NODE;
        }
        roots->start[i + 1] = made;
    }
    return HW_OK;
}
