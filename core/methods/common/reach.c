/* Breadth-first search from 64 nodes at once, one bit of a word for each. */
#include "methods/common/reach.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

enum {
    BATCH = 64,
    NODES_PER_CHECK = 256
};

/* Merits are raised to this, so that there is room below them for the nodes of lesser reach. */
static const double least_merit = 1e-280;

typedef struct visitors {
    uint64_t seen, front, arriving; /* the searches that were, are now, and will next be here */
} visitors;

typedef struct searcher {
    const hw_digraph *graph;
    visitors *at;
    uint32_t *front, *next, *touched;
    uint32_t next_count, touched_count, expanded;
} searcher;

static void arrive(searcher *work, uint32_t node, uint64_t searches) {
    visitors *at = &work->at[node];
    searches &= ~at->seen;
    if (!searches)
        return;
    if (!at->seen)
        work->touched[work->touched_count++] = node;
    if (!at->arriving)
        work->next[work->next_count++] = node;
    at->seen |= searches;
    at->arriving |= searches;
}

/* Takes every search one hop on, and gives those that had anywhere to start from. */
static hw_status advance(hw_context *ctx, searcher *work, uint64_t *searches) {
    uint32_t *front = work->next, count = work->next_count;
    work->next = work->front;
    work->front = front;
    work->next_count = 0;
    *searches = 0;
    for (uint32_t i = 0; i < count; i++) {
        visitors *at = &work->at[front[i]];
        at->front = at->arriving;
        *searches |= at->front;
        at->arriving = 0;
    }
    const hw_digraph *graph = work->graph;
    for (uint32_t i = 0; i < count; i++) {
        uint64_t here = work->at[front[i]].front;
        for (uint32_t edge = graph->start[front[i]]; edge < graph->start[front[i] + 1]; edge++)
            arrive(work, graph->target[edge], here);
        if (++work->expanded % NODES_PER_CHECK == 0)
            HW_TRY(hw_check(ctx));
    }
    return HW_OK;
}

static hw_status measure_batch(hw_context *ctx, searcher *work, uint32_t first,
                               hw_hop_reach *reach) {
    for (uint32_t bit = 0; bit < BATCH && bit < work->graph->count - first; bit++)
        arrive(work, first + bit, UINT64_C(1) << bit);
    for (uint32_t hops = 0; work->next_count; hops++) {
        uint64_t searches;
        HW_TRY(advance(ctx, work, &searches));
        for (; searches; searches &= searches - 1)
            reach->eccentricity[first + (uint32_t)__builtin_ctzll(searches)] = hops;
    }
    while (work->touched_count) {
        visitors *at = &work->at[work->touched[--work->touched_count]];
        for (; at->seen; at->seen &= at->seen - 1)
            reach->size[first + (uint32_t)__builtin_ctzll(at->seen)]++;
    }
    return HW_OK;
}

hw_status hw_reach_measure(hw_context *ctx, const hw_digraph *graph, hw_hop_reach *reach) {
    reach->size = hw_scratch_zero(ctx, graph->count, sizeof *reach->size);
    reach->eccentricity = hw_scratch(ctx, graph->count, sizeof *reach->eccentricity);
    searcher work = {.graph = graph,
                     .at = hw_scratch_zero(ctx, graph->count, sizeof *work.at),
                     .front = hw_scratch(ctx, graph->count, sizeof *work.front),
                     .next = hw_scratch(ctx, graph->count, sizeof *work.next),
                     .touched = hw_scratch(ctx, graph->count, sizeof *work.touched)};
    if (!reach->size || !reach->eccentricity || !work.at || !work.front || !work.next ||
        !work.touched)
        return HW_ERR_MEMORY;
    for (size_t first = 0; first < graph->count; first += BATCH)
        HW_TRY(measure_batch(ctx, &work, (uint32_t)first, reach));
    return HW_OK;
}

typedef struct ranked {
    uint32_t node, size;
    double merit;
} ranked;

static int best_first(const void *left, const void *right) {
    const ranked *one = left, *other = right;
    if (one->size != other->size)
        return one->size > other->size ? -1 : 1;
    return (one->merit < other->merit) - (one->merit > other->merit);
}

hw_status hw_reach_score(hw_context *ctx, const hw_hop_reach *reach, uint32_t count,
                         double *score) {
    ranked *order = hw_scratch(ctx, count, sizeof *order);
    if (!order)
        return HW_ERR_MEMORY;
    for (uint32_t node = 0; node < count; node++)
        order[node] = (ranked){node, reach->size[node], score[node]};
    qsort(order, count, sizeof *order, best_first);
    assert(count > 0);
    double lowest = 1;
    for (uint32_t i = 0, ahead = 0; i < count; i++) {
        if (order[i].size != order[ahead].size ||
            exp(order[i].merit - order[ahead].merit) < HW_TIE_RATIO)
            ahead = i;
        bool leads = order[i].size == order[0].size;
        if (leads)
            lowest = fmax(exp(order[i].merit - order[0].merit), least_merit);
        score[order[i].node] = leads ? lowest : lowest / (ahead + 1.0);
    }
    return HW_OK;
}
