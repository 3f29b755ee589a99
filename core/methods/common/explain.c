/* The likeliest spread tree: Edmonds's groups, opened from the outside in. */
#include "methods/common/edmonds.h"
#include "methods/common/method.h"

hw_status hw_best_tree(hw_context *ctx, const hw_digraph *graph, uint32_t root,
                       uint32_t **edge_in) {
    hw_contraction groups;
    HW_TRY(hw_contract(ctx, graph, root, &groups));
    /* An edge into a group also serves each inner group that holds its target, in place of their
     * own. Those are then passed over, so each group is handled once. */
    for (uint32_t group = groups.count; group-- > graph->count;) {
        uint32_t edge = groups.entry[group];
        if (edge == HW_NO_EDGE)
            continue;
        uint32_t node = graph->target[edge];
        groups.entry[node] = edge;
        for (uint32_t inner = groups.holder[node]; inner != group; inner = groups.holder[inner])
            groups.entry[inner] = HW_NO_EDGE;
    }
    *edge_in = groups.entry;
    return HW_OK;
}

hw_status hw_explain(hw_context *ctx, const hw_digraph *graph, const hw_text *id, uint32_t root,
                     hw_answer *answer) {
    uint32_t *edge_in;
    HW_TRY(hw_best_tree(ctx, graph, root, &edge_in));
    uint32_t *queue = hw_scratch(ctx, graph->count, sizeof *queue), queued = 0;
    hw_tree_edge *tree = hw_scratch(ctx, graph->count, sizeof *tree);
    if (!queue || !tree)
        return HW_ERR_MEMORY;
    queue[queued++] = root;
    for (uint32_t i = 0; i < queued; i++) {
        uint32_t node = queue[i];
        for (uint32_t edge = graph->start[node]; edge < graph->start[node + 1]; edge++) {
            uint32_t target = graph->target[edge];
            if (edge_in[target] != edge)
                continue;
            tree[queued - 1] = (hw_tree_edge){.source = id[node],
                                              .target = id[target],
                                              .weight = graph->weight[edge],
                                              .inferred = false};
            queue[queued++] = target;
        }
    }
    answer->tree = tree;
    answer->tree_count = queued - 1;
    return HW_OK;
}
