/* The subgraph among the sharers. Most of their edges lead elsewhere, so a first pass does nothing
 * but sift edges through a bitmap, without a branch, and a second looks at the few that remain.
 * The bitmap is sized by the sharers, not by the graph. */
#include <string.h>

#include "evidence/case.h"

enum {
    SLOTS_PER_MEMBER = 128,
    SEARCH_COST = 64, /* of finding one edge by bisection, in edges scanned */
    ROWS_AHEAD = 6,
    EDGES_PER_CHECK = 1 << 16
};

/* A node's slot is its low bits. `first` is set only where `taken` is, so it needs no clearing. */
typedef struct member_set {
    const uint32_t *nodes;
    uint32_t count, mask;
    uint32_t *taken, *first, *next;
} member_set;

static uint32_t is_taken(const member_set *members, uint32_t node) {
    return members->taken[(node & members->mask) / 32] >> node % 32 & 1;
}

static hw_status index_members(hw_context *ctx, uint32_t graph_nodes, member_set *members) {
    size_t slots = 32;
    while (slots < graph_nodes && slots < (size_t)members->count * SLOTS_PER_MEMBER)
        slots *= 2;
    members->mask = (uint32_t)(slots - 1);
    members->taken = hw_scratch_zero(ctx, slots / 32, sizeof *members->taken);
    members->first = hw_scratch(ctx, slots, sizeof *members->first);
    members->next = hw_scratch(ctx, members->count, sizeof *members->next);
    if (!members->taken || !members->first || !members->next)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < members->count; i++) {
        uint32_t slot = members->nodes[i] & members->mask;
        members->next[i] = is_taken(members, slot) ? members->first[slot] : HW_NO_NODE;
        members->first[slot] = i;
        members->taken[slot / 32] |= 1U << slot % 32;
    }
    return HW_OK;
}

/* For a node whose slot is taken: its place among the members, or HW_NO_NODE. */
static uint32_t find_member(const member_set *members, uint32_t node) {
    uint32_t member = members->first[node & members->mask];
    while (member != HW_NO_NODE && members->nodes[member] != node)
        member = members->next[member];
    return member;
}

static bool is_hub(uint32_t degree, const member_set *members) {
    return degree / SEARCH_COST > members->count;
}

static uint32_t scan_row(const hw_graph *graph, uint32_t node, const member_set *members,
                         uint32_t *kept) {
    const member_set set = *members;
    uint32_t count = 0;
    for (uint32_t edge = graph->start[node], end = graph->start[node + 1]; edge < end; edge++) {
        kept[count] = edge;
        count += is_taken(&set, graph->target[edge]);
    }
    return count;
}

static uint32_t search_row(const hw_graph *graph, uint32_t node, const member_set *members,
                           uint32_t *kept) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < members->count; i++) {
        kept[count] = hw_graph_find_edge(graph, node, members->nodes[i]);
        count += kept[count] != HW_NO_EDGE;
    }
    return count;
}

/* The edges that may join two members: member i's are (*edges)[end[i - 1]] up to end[i]. */
static hw_status sift(hw_context *ctx, const hw_graph *graph, const member_set *members,
                      uint32_t *end, uint32_t **edges) {
    size_t room = 0;
    for (uint32_t i = 0; i < members->count; i++) {
        uint32_t degree = graph->start[members->nodes[i] + 1] - graph->start[members->nodes[i]];
        room += is_hub(degree, members) ? members->count : degree;
    }
    uint32_t *kept = *edges = hw_scratch(ctx, room, sizeof *kept);
    if (!kept)
        return HW_ERR_MEMORY;
    size_t work = 0;
    for (uint32_t i = 0, count = 0; i < members->count; i++) {
        if (i + ROWS_AHEAD < members->count) {
            const uint32_t *row = graph->start + members->nodes[i + ROWS_AHEAD];
            __builtin_prefetch(graph->target + row[0]);
            __builtin_prefetch(graph->target + row[0] + (row[1] - row[0]) / 2);
            __builtin_prefetch(graph->target + row[1]);
        }
        uint32_t node = members->nodes[i], degree = graph->start[node + 1] - graph->start[node];
        count += is_hub(degree, members) ? search_row(graph, node, members, kept + count)
                                         : scan_row(graph, node, members, kept + count);
        end[i] = count;
        work += degree;
        if (work > EDGES_PER_CHECK) {
            HW_TRY(hw_check(ctx));
            work = 0;
        }
    }
    return HW_OK;
}

/* Where most nodes are members, most edges stay, and one pass through a full table is quicker. */
static hw_status induce_most(hw_context *ctx, const hw_graph *graph, const member_set *members,
                             hw_digraph *subgraph) {
    uint32_t *place = hw_scratch(ctx, graph->ids.count, sizeof *place);
    if (!place)
        return HW_ERR_MEMORY;
    memset(place, 0xFF, graph->ids.count * sizeof *place);
    for (uint32_t i = 0; i < members->count; i++)
        place[members->nodes[i]] = i;
    const uint32_t *start = graph->start, *target = graph->target;
    uint32_t *kept = subgraph->target, made = 0;
    double *weights = subgraph->weight;
    for (uint32_t i = 0; i < members->count; i++) {
        for (size_t edge = start[members->nodes[i]], end = start[members->nodes[i] + 1]; edge < end;
             edge++) {
            uint32_t member = kept[made] = place[target[edge]];
            double weight = weights[made] = hw_graph_weight(graph, (uint32_t)edge);
            made += (member != HW_NO_NODE) & (weight > 0);
        }
        subgraph->start[i + 1] = made;
    }
    return HW_OK;
}

static hw_status induce_few(hw_context *ctx, const hw_graph *graph, member_set *members,
                            uint32_t isolated, hw_digraph *subgraph) {
    uint32_t count = members->count, *end = hw_scratch(ctx, count, sizeof *end), *edges;
    if (!end)
        return HW_ERR_MEMORY;
    HW_TRY(index_members(ctx, graph->ids.count, members));
    HW_TRY(sift(ctx, graph, members, end, &edges));
    uint32_t sifted = count ? end[count - 1] : 0;
    HW_TRY(hw_digraph_create(ctx, count + isolated, sifted, subgraph));
    const member_set set = *members;
    uint32_t *kept = subgraph->target, made = 0;
    double *weights = subgraph->weight;
    /* One loop over all rows, whose ends cannot be foreseen, lets the weights' misses overlap. Each
     * edge's number gives way to how many have been kept up to it. */
    for (uint32_t at = 0; at < sifted; at++) {
        uint32_t member = kept[made] = find_member(&set, graph->target[edges[at]]);
        double weight = weights[made] = hw_graph_weight(graph, edges[at]);
        edges[at] = made += (member != HW_NO_NODE) & (weight > 0);
    }
    for (uint32_t i = 0; i < count; i++)
        subgraph->start[i + 1] = end[i] ? edges[end[i] - 1] : 0;
    return HW_OK;
}

hw_status hw_subgraph_induce(hw_context *ctx, const hw_graph *graph, const uint32_t *nodes,
                             uint32_t count, uint32_t isolated, hw_digraph *subgraph) {
    member_set members = {.nodes = nodes, .count = count};
    if (count > graph->ids.count - graph->ids.count / 4) {
        HW_TRY(hw_digraph_create(ctx, count + isolated, graph->edge_count, subgraph));
        HW_TRY(induce_most(ctx, graph, &members, subgraph));
    } else {
        HW_TRY(induce_few(ctx, graph, &members, isolated, subgraph));
    }
    for (uint32_t i = count; i < count + isolated; i++)
        subgraph->start[i + 1] = subgraph->start[count];
    return hw_check(ctx);
}
