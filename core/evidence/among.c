#include "evidence/among.h"

#include "base/sort.h"

hw_status hw_subgraph_among(hw_context *ctx, const hw_graph *graph, const uint32_t *nodes,
                            uint32_t count, hw_digraph *subgraph) {
    hw_keyed *members = hw_scratch(ctx, count, sizeof *members);
    uint32_t *sorted = hw_scratch(ctx, count, sizeof *sorted), known = 0;
    uint32_t *place = hw_scratch(ctx, count, sizeof *place);
    if (!members || !sorted || !place)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < count; i++) {
        members[i] = (hw_keyed){nodes[i], i};
        known += nodes[i] != HW_NO_NODE;
    }
    HW_TRY(hw_sort_keyed(ctx, members, count));
    for (uint32_t i = 0; i < count; i++) {
        sorted[i] = members[i].key;
        place[members[i].value] = i;
    }
    hw_digraph induced;
    HW_TRY(hw_subgraph_induce(ctx, graph, sorted, known, count - known, &induced));
    HW_TRY(hw_digraph_create(ctx, count, induced.start[count], subgraph));
    for (uint32_t from = 0, made = 0; from < count; from++) {
        for (uint32_t i = induced.start[place[from]]; i < induced.start[place[from] + 1]; i++) {
            subgraph->target[made] = members[induced.target[i]].value;
            subgraph->weight[made++] = induced.weight[i];
        }
        subgraph->start[from + 1] = made;
    }
    return HW_OK;
}

/* In place. */
static void drop_hidden(const hw_case *inquiry, const uint32_t *nodes, hw_digraph *graph) {
    for (uint32_t from = 0, edge = 0, kept = 0; from < graph->count; from++) {
        for (; edge < graph->start[from + 1]; edge++) {
            uint32_t to = graph->target[edge];
            if (to < inquiry->evidence.count && inquiry->hidden[to] == nodes[from])
                continue;
            graph->target[kept] = to;
            graph->weight[kept++] = graph->weight[edge];
        }
        graph->start[from + 1] = kept;
    }
}

hw_status hw_case_subgraph(hw_context *ctx, const hw_case *inquiry, const uint32_t *nodes,
                           uint32_t count, hw_digraph *subgraph) {
    HW_TRY(hw_subgraph_among(ctx, inquiry->graph, nodes, count, subgraph));
    if (inquiry->hidden)
        drop_hidden(inquiry, nodes, subgraph);
    return HW_OK;
}

hw_status hw_case_hide(hw_context *ctx, hw_case *inquiry, const uint32_t *hidden) {
    inquiry->hidden = hidden;
    drop_hidden(inquiry, inquiry->evidence.node, &inquiry->active);
    return hw_components_find(ctx, &inquiry->active, &inquiry->components);
}

hw_status hw_subgraph_in_order(hw_context *ctx, const hw_order *order, hw_digraph *graph) {
    if (!order->earliest)
        return HW_OK;
    hw_digraph kept;
    HW_TRY(hw_digraph_create(ctx, graph->count, graph->start[graph->count], &kept));
    for (uint32_t from = 0, made = 0; from < graph->count; from++) {
        for (uint32_t edge = graph->start[from]; edge < graph->start[from + 1]; edge++) {
            if (hw_order_is_after(order, from, graph->target[edge]))
                continue;
            kept.target[made] = graph->target[edge];
            kept.weight[made++] = graph->weight[edge];
        }
        kept.start[from + 1] = made;
    }
    *graph = kept;
    return hw_check(ctx);
}

hw_status hw_subgraph_first(hw_context *ctx, const hw_digraph *graph, uint32_t count,
                            hw_digraph *part) {
    HW_TRY(hw_digraph_create(ctx, count, graph->start[count], part));
    for (uint32_t from = 0, made = 0; from < count; from++) {
        for (uint32_t edge = graph->start[from]; edge < graph->start[from + 1]; edge++) {
            if (graph->target[edge] >= count)
                continue;
            part->target[made] = graph->target[edge];
            part->weight[made++] = graph->weight[edge];
        }
        part->start[from + 1] = made;
    }
    return HW_OK;
}
