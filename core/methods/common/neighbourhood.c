/* Each member passes half of its weight on to its neighbours in equal parts, as in the push method
 * for personalised PageRank (Andersen, Chung and Lang 2006), and the heaviest of those who wait
 * become members, a batch at a time. */
#include "methods/common/neighbourhood.h"

#include <math.h>
#include <string.h>

#include "base/map.h"
#include "base/sort.h"

enum {
    BATCHES = 6,
    /* A longer row would give each of its accounts next to nothing, and is not read. */
    LONGEST_ROW = 5000,
    /* At most this many accounts wait for each place, however dense the graph. */
    WAITING_PER_PLACE = 24
};

typedef struct visit {
    uint32_t node;
    float weight;
    bool member;
} visit;

typedef struct grower {
    const hw_graph *graph;
    hw_map place; /* of each node in `visits` */
    visit *visits;
    hw_keyed *waiting;
    uint32_t *members; /* places, in order of admission */
    uint32_t member_count, most_visits;
} grower;

static void add_weight(grower *work, uint32_t node, float weight) {
    uint32_t count = (uint32_t)work->place.count;
    uint32_t place = count < work->most_visits ? hw_map_add(&work->place, node, count)
                                               : hw_map_get(&work->place, node);
    if (place == count)
        work->visits[place] = (visit){node, weight, false};
    else if (place != HW_MAP_ABSENT)
        work->visits[place].weight += weight;
}

static void pass_on(grower *work, const uint32_t *row, uint32_t length, float weight) {
    for (uint32_t i = 0; length <= LONGEST_ROW && i < length; i++)
        add_weight(work, row[i], weight / (float)(2 * length));
}

static void admit(grower *work, uint32_t place) {
    work->visits[place].member = true;
    work->members[work->member_count++] = place;
}

/* The bits of a float that is not negative sort as the float does. */
static hw_status admit_heaviest(hw_context *ctx, grower *work, uint32_t most) {
    uint32_t count = 0;
    for (uint32_t place = 0; place < work->place.count; place++) {
        uint32_t bits;
        memcpy(&bits, &work->visits[place].weight, sizeof bits);
        if (!work->visits[place].member)
            work->waiting[count++] = (hw_keyed){~bits, place};
    }
    if (count > most)
        HW_TRY(hw_sort_keyed(ctx, work->waiting, count));
    for (uint32_t i = 0; i < count && i < most; i++)
        admit(work, work->waiting[i].value);
    return hw_check(ctx);
}

static hw_status grow(hw_context *ctx, grower *work, hw_growth growth) {
    const hw_graph *graph = work->graph;
    bool followers = growth.followers && graph->direction != HW_DIRECTION_BOTH;
    uint32_t full = work->member_count + growth.others, batch = growth.others / BATCHES + 1;
    for (uint32_t next = 0; next < work->member_count && work->member_count < full;) {
        for (; next < work->member_count; next++) {
            visit from = work->visits[work->members[next]];
            pass_on(work, graph->in_source + graph->in_start[from.node],
                    hw_in_degree(graph, from.node), from.weight);
            if (followers)
                pass_on(work, graph->target + graph->start[from.node],
                        hw_out_degree(graph, from.node), from.weight);
        }
        uint32_t room = full - work->member_count;
        HW_TRY(admit_heaviest(ctx, work, room < batch ? room : batch));
    }
    return HW_OK;
}

/* Fills around->node and around->sharer, which have room, and counts them. */
static hw_status choose(hw_context *ctx, const hw_case *inquiry, hw_growth growth,
                        hw_neighbourhood *around, uint32_t *count) {
    const hw_evidence *evidence = &inquiry->evidence;
    uint32_t most = (uint32_t)fmin(inquiry->graph->ids.count,
                                   evidence->known + (double)WAITING_PER_PLACE * growth.others);
    grower work = {.graph = inquiry->graph,
                   .most_visits = most,
                   .visits = hw_scratch(ctx, most, sizeof *work.visits),
                   .waiting = hw_scratch(ctx, most, sizeof *work.waiting),
                   .members = hw_scratch(ctx, most, sizeof *work.members)};
    if (!work.visits || !work.waiting || !work.members)
        return HW_ERR_MEMORY;
    HW_TRY(hw_map_scratch(ctx, most, &work.place));
    for (uint32_t i = 0; i < evidence->known; i++) {
        if (growth.weight && growth.weight[i] == 0)
            continue;
        add_weight(&work, evidence->node[i], growth.weight ? (float)growth.weight[i] : 1);
        admit(&work, work.member_count);
    }
    HW_TRY(grow(ctx, &work, growth));
    *count = work.member_count;
    for (uint32_t i = 0; i < *count; i++)
        work.waiting[i] = (hw_keyed){work.visits[work.members[i]].node, 0};
    HW_TRY(hw_sort_keyed(ctx, work.waiting, *count));
    for (uint32_t i = 0, sharer = 0; i < *count; i++) {
        uint32_t node = work.waiting[i].key;
        while (sharer < evidence->known && evidence->node[sharer] < node)
            sharer++;
        around->node[i] = node;
        around->sharer[i] =
            sharer < evidence->known && evidence->node[sharer] == node ? sharer : HW_NO_NODE;
    }
    return HW_OK;
}

hw_status hw_neighbourhood_grow(hw_context *ctx, const hw_case *inquiry, hw_growth growth,
                                hw_neighbourhood *around) {
    size_t room = (size_t)inquiry->evidence.known + growth.others;
    around->node = hw_scratch(ctx, room, sizeof *around->node);
    around->sharer = hw_scratch(ctx, room, sizeof *around->sharer);
    if (!around->node || !around->sharer)
        return HW_ERR_MEMORY;
    uint32_t count;
    hw_mark mark = hw_scratch_mark(ctx);
    HW_TRY(choose(ctx, inquiry, growth, around, &count));
    hw_scratch_release(ctx, mark);
    return hw_subgraph_induce(ctx, inquiry->graph, around->node, count, 0, &around->graph);
}

uint32_t hw_hops_from(const hw_digraph *graph, uint32_t root, uint32_t *hops, uint32_t *order) {
    assert(root < graph->count);
    for (uint32_t node = 0; node < graph->count; node++)
        hops[node] = HW_UNREACHED;
    hops[root] = 0;
    order[0] = root;
    uint32_t count = 1;
    for (uint32_t next = 0; next < count; next++) {
        uint32_t node = order[next];
        for (uint32_t edge = graph->start[node]; edge < graph->start[node + 1]; edge++) {
            uint32_t target = graph->target[edge];
            if (hops[target] == HW_UNREACHED) {
                hops[target] = hops[node] + 1;
                order[count++] = target;
            }
        }
    }
    return count;
}
