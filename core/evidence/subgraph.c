/* The subgraph among the sharers. Most of their edges lead elsewhere, so edges are first tested
 * against a bitmap, a word's worth at a time with no branch and no store, and only the few that
 * pass are looked at. The bitmap is sized by the sharers, not by the graph. With base/map.h in its
 * place this takes up to three times as long, which is over a tenth of a small request. */
#include <assert.h>
#include <string.h>

#include "evidence/case.h"

enum {
    SLOTS_PER_MEMBER = 128, /* under one stranger in a hundred passes the bitmap */
    SEARCH_COST = 64,       /* of finding one edge by bisection, in edges scanned */
    WORD_EDGES = 64,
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

/* An edge of the graph, and the member that it leads to. */
typedef struct inner_edge {
    uint32_t edge, member;
} inner_edge;

/* Bit i tells whether the slot of nodes[i] is taken. */
static uint64_t test_word(const member_set *members, const uint32_t *nodes, size_t count) {
    uint64_t bits = 0;
#pragma GCC unroll 4
    while (count--)
        bits = 2 * bits + is_taken(members, nodes[count]);
    return bits;
}

static inner_edge *scan_row(const hw_graph *graph, uint32_t node, const member_set *members,
                            inner_edge *next) {
    const member_set set = *members;
    const uint32_t *target = graph->target;
    for (size_t first = graph->start[node], end = graph->start[node + 1]; first < end;
         first += WORD_EDGES) {
        size_t count = end - first < WORD_EDGES ? end - first : WORD_EDGES;
        for (uint64_t bits = test_word(&set, target + first, count); bits; bits &= bits - 1) {
            uint32_t edge = (uint32_t)first + (uint32_t)__builtin_ctzll(bits);
            uint32_t member = find_member(&set, target[edge]);
            if (member != HW_NO_NODE)
                *next++ = (inner_edge){edge, member};
        }
    }
    return next;
}

static inner_edge *search_row(const hw_graph *graph, uint32_t node, const member_set *members,
                              inner_edge *next) {
    for (uint32_t member = 0; member < members->count; member++) {
        uint32_t edge = hw_graph_find_edge(graph, node, members->nodes[member]);
        if (edge != HW_NO_EDGE)
            *next++ = (inner_edge){edge, member};
    }
    return next;
}

/* The edges that join two members: member i's are (*links)[start[i]] up to start[i + 1]. */
static hw_status find_links(hw_context *ctx, const hw_graph *graph, const member_set *members,
                            uint32_t *start, inner_edge **links) {
    size_t room = 0, work = 0;
    for (uint32_t i = 0; i < members->count; i++) {
        uint32_t degree = hw_out_degree(graph, members->nodes[i]);
        room += degree < members->count ? degree : members->count;
    }
    *links = hw_scratch(ctx, room, sizeof **links);
    inner_edge *next = *links;
    if (!next)
        return HW_ERR_MEMORY;
    start[0] = 0;
    for (uint32_t i = 0; i < members->count; i++) {
        if (i + ROWS_AHEAD < members->count) {
            const uint32_t *row = graph->start + members->nodes[i + ROWS_AHEAD];
            __builtin_prefetch(graph->target + row[0]);
            __builtin_prefetch(graph->target + row[0] + (row[1] - row[0]) / 2);
            __builtin_prefetch(graph->target + row[1]);
        }
        uint32_t node = members->nodes[i], degree = hw_out_degree(graph, node);
        next = is_hub(degree, members) ? search_row(graph, node, members, next)
                                       : scan_row(graph, node, members, next);
        start[i + 1] = (uint32_t)(next - *links);
        work += degree;
        if (work > EDGES_PER_CHECK) {
            HW_TRY(hw_check(ctx));
            work = 0;
        }
    }
    return HW_OK;
}

/* Closes up the first `count` rows, without the edges to no member or with a weight that
 * underflowed. */
static void drop_void_edges(hw_digraph *subgraph, uint32_t count) {
    uint32_t *start = subgraph->start, *target = subgraph->target, made = 0;
    double *weight = subgraph->weight;
    for (size_t row = 0, edge = 0; row < count; row++) {
        for (size_t end = start[row + 1]; edge < end; edge++) {
            bool kept = (target[edge] != HW_NO_NODE) & (weight[edge] > 0);
            target[made] = target[edge];
            weight[made] = weight[edge];
            made += kept;
        }
        start[row + 1] = made;
    }
}

/* Where most nodes are members, most edges stay, and a full table of places is quicker. */
static hw_status induce_most(hw_context *ctx, const hw_graph *graph, const member_set *members,
                             hw_digraph *subgraph) {
    uint32_t *place = hw_scratch(ctx, graph->ids.count, sizeof *place);
    if (!place)
        return HW_ERR_MEMORY;
    memset(place, 0xFF, graph->ids.count * sizeof *place);
    for (uint32_t i = 0; i < members->count; i++)
        place[members->nodes[i]] = i;
    const uint32_t *start = graph->start, *target = graph->target;
    uint32_t *targets = subgraph->target, made = 0;
    double *weights = subgraph->weight;
    bool all = members->count == graph->ids.count, sound = all;
    for (uint32_t i = 0; i < members->count; i++) {
        uint32_t node = members->nodes[i];
        for (uint32_t edge = start[node], end = start[node + 1]; edge < end; edge++, made++) {
            targets[made] = all ? target[edge] : place[target[edge]];
            weights[made] = hw_graph_weight(graph, edge);
            sound &= weights[made] > 0;
        }
        subgraph->start[i + 1] = made;
    }
    if (!sound)
        drop_void_edges(subgraph, members->count);
    return HW_OK;
}

static hw_status induce_few(hw_context *ctx, const hw_graph *graph, member_set *members,
                            uint32_t isolated, hw_digraph *subgraph) {
    uint32_t count = members->count, *start = hw_scratch(ctx, (size_t)count + 1, sizeof *start);
    inner_edge *links;
    if (!start)
        return HW_ERR_MEMORY;
    HW_TRY(index_members(ctx, graph->ids.count, members));
    HW_TRY(find_links(ctx, graph, members, start, &links));
    HW_TRY(hw_digraph_create(ctx, count + isolated, start[count], subgraph));
    memcpy(subgraph->start, start, ((size_t)count + 1) * sizeof *start);
    uint32_t *targets = subgraph->target;
    double *weights = subgraph->weight;
    bool sound = true;
    /* One loop over all rows, whose ends cannot be predicted, lets the weights' misses overlap. */
    for (size_t at = 0, end = start[count]; at < end; at++) {
        targets[at] = links[at].member;
        weights[at] = hw_graph_weight(graph, links[at].edge);
        sound &= weights[at] > 0;
    }
    if (!sound)
        drop_void_edges(subgraph, count);
    return HW_OK;
}

hw_status hw_subgraph_induce(hw_context *ctx, const hw_graph *graph, const uint32_t *nodes,
                             uint32_t count, uint32_t isolated, hw_digraph *subgraph) {
    for (uint32_t i = 0; i < count; i++)
        assert(nodes[i] < graph->ids.count && (!i || nodes[i - 1] < nodes[i]));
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
