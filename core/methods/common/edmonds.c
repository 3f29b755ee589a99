/* Tarjan's form of the algorithm: follow best incoming edges backwards, and merge each cycle into
 * a group. A group's incoming edges are a pairing heap whose keys are stored relative to their
 * parents, so taking the best edge leaves the others' costs reduced by it, as Edmonds requires. */
#include "methods/common/edmonds.h"

#include <assert.h>
#include <math.h>

enum {
    EDGES_PER_CHECK = 1024,
    NODES_PER_CHECK = 256
};

typedef struct heap_item {
    double key;
    uint32_t child, sibling, source;
} heap_item;

typedef enum visit {
    FRESH,
    ON_PATH,
    SETTLED
} visit;

typedef struct contractor {
    hw_contraction *groups;
    heap_item *items; /* one for each edge */
    uint32_t *heap;   /* each group's incoming edges */
    uint32_t *outer;  /* union-find over the groups */
    uint32_t *path;
    uint8_t *visit;
    uint32_t taken; /* edges taken from heaps */
} contractor;

static uint32_t meld(heap_item *items, uint32_t one, uint32_t other) {
    if (one == HW_NO_EDGE || other == HW_NO_EDGE)
        return one == HW_NO_EDGE ? other : one;
    uint32_t top = items[other].key < items[one].key ? other : one;
    uint32_t under = top == one ? other : one;
    items[under].key -= items[top].key;
    items[under].sibling = items[top].child;
    items[top].child = under;
    return top;
}

/* The heap that is left without `top`, its keys lower by top's. */
static uint32_t remove_top(heap_item *items, uint32_t top) {
    uint32_t pairs = HW_NO_EDGE, rest = HW_NO_EDGE;
    for (uint32_t first = items[top].child; first != HW_NO_EDGE;) {
        uint32_t second = items[first].sibling;
        uint32_t next = second == HW_NO_EDGE ? HW_NO_EDGE : items[second].sibling;
        uint32_t pair = meld(items, first, second);
        items[pair].sibling = pairs;
        pairs = pair;
        first = next;
    }
    while (pairs != HW_NO_EDGE) {
        uint32_t next = items[pairs].sibling;
        rest = meld(items, rest, pairs);
        pairs = next;
    }
    return rest;
}

static uint32_t outermost(uint32_t *outer, uint32_t group) {
    while (outer[group] != group) {
        outer[group] = outer[outer[group]]; /* halves the path */
        group = outer[group];
    }
    return group;
}

static uint32_t add_group(contractor *work) {
    uint32_t group = work->groups->count++;
    work->groups->holder[group] = HW_NO_NODE;
    work->groups->entry[group] = work->heap[group] = HW_NO_EDGE;
    work->groups->cost[group] = 0;
    work->outer[group] = group;
    work->visit[group] = FRESH;
    return group;
}

/* Gives the group its best edge from outside, if it has one. */
static hw_status choose_entry(hw_context *ctx, contractor *work, uint32_t group) {
    double cost = 0;
    while (work->heap[group] != HW_NO_EDGE) {
        if (++work->taken % EDGES_PER_CHECK == 0)
            HW_TRY(hw_check(ctx));
        uint32_t edge = work->heap[group];
        cost += work->items[edge].key;
        work->heap[group] = remove_top(work->items, edge);
        if (outermost(work->outer, work->items[edge].source) != group) {
            work->groups->entry[group] = edge;
            work->groups->cost[group] = cost;
            break;
        }
    }
    return HW_OK;
}

/* Makes a group of the end of the path, back to and including `first`. */
static uint32_t merge_cycle(contractor *work, uint32_t *length, uint32_t first) {
    uint32_t group = add_group(work), member;
    do {
        member = work->path[--*length];
        work->groups->holder[member] = work->outer[member] = group;
        work->heap[group] = meld(work->items, work->heap[group], work->heap[member]);
    } while (member != first);
    return group;
}

static hw_status settle(hw_context *ctx, contractor *work, uint32_t group) {
    uint32_t length = 0;
    while (work->visit[group] == FRESH) {
        work->visit[group] = ON_PATH;
        work->path[length++] = group;
        HW_TRY(choose_entry(ctx, work, group));
        uint32_t entry = work->groups->entry[group];
        if (entry == HW_NO_EDGE)
            break;
        group = outermost(work->outer, work->items[entry].source);
        if (work->visit[group] == ON_PATH)
            group = merge_cycle(work, &length, group);
    }
    while (length > 0)
        work->visit[work->path[--length]] = SETTLED;
    return HW_OK;
}

/* Visits the nodes within the root's reach, or all, with `path` as the queue. */
static hw_status fill_heaps(hw_context *ctx, contractor *work, const hw_digraph *graph,
                            uint32_t root) {
    uint32_t *queue = work->path, queued = 0;
    for (uint32_t node = 0; node < graph->count; node++)
        if (root == HW_NO_NODE || node == root)
            queue[queued++] = node;
    for (uint32_t i = 0; i < queued; i++) {
        if (i % NODES_PER_CHECK == 0)
            HW_TRY(hw_check(ctx));
        uint32_t node = queue[i];
        for (uint32_t edge = graph->start[node]; edge < graph->start[node + 1]; edge++) {
            uint32_t target = graph->target[edge];
            if (target == root)
                continue;
            if (root != HW_NO_NODE && work->heap[target] == HW_NO_EDGE)
                queue[queued++] = target;
            work->items[edge] =
                (heap_item){-log(graph->weight[edge]), HW_NO_EDGE, HW_NO_EDGE, node};
            work->heap[target] = meld(work->items, work->heap[target], edge);
        }
    }
    return HW_OK;
}

static hw_status contract(hw_context *ctx, const hw_digraph *graph, uint32_t root,
                          hw_contraction *groups) {
    size_t most = 2 * (size_t)graph->count;
    contractor work = {.groups = groups,
                       .items = hw_scratch(ctx, graph->start[graph->count], sizeof *work.items),
                       .heap = hw_scratch(ctx, most, sizeof *work.heap),
                       .outer = hw_scratch(ctx, most, sizeof *work.outer),
                       .path = hw_scratch(ctx, graph->count, sizeof *work.path),
                       .visit = hw_scratch(ctx, most, sizeof *work.visit)};
    if (!work.items || !work.heap || !work.outer || !work.path || !work.visit)
        return HW_ERR_MEMORY;
    for (uint32_t node = 0; node < graph->count; node++)
        add_group(&work);
    HW_TRY(fill_heaps(ctx, &work, graph, root));
    for (uint32_t node = 0; node < graph->count; node++)
        HW_TRY(settle(ctx, &work, node));
    return HW_OK;
}

hw_status hw_contract(hw_context *ctx, const hw_digraph *graph, uint32_t root,
                      hw_contraction *groups) {
    assert(root == HW_NO_NODE || root < graph->count);
    size_t most = 2 * (size_t)graph->count;
    *groups = (hw_contraction){.holder = hw_scratch(ctx, most, sizeof *groups->holder),
                               .entry = hw_scratch(ctx, most, sizeof *groups->entry),
                               .cost = hw_scratch(ctx, most, sizeof *groups->cost)};
    if (!groups->holder || !groups->entry || !groups->cost)
        return HW_ERR_MEMORY;
    hw_mark mark = hw_scratch_mark(ctx);
    hw_status status = contract(ctx, graph, root, groups);
    hw_scratch_release(ctx, mark);
    return status;
}
