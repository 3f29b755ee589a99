/* The likeliest spread through incomplete evidence. Any account may have heard from the root along
 * an edge that the graph lacks, so a tree always exists; unlisted accounts stay in it only where
 * they lead to a sharer. */
#include <math.h>

#include "model/forest/web.h"

/* An unlisted account is hung on a missing edge only if it is at least this likely to have shared.
 */
#define LIKELY 0.5

/* forest->graph, with each edge weighed by the chance that its source shared. Row by row it keeps
 * the order of the edges, and the root's missing edges follow its known ones. */
static hw_status add_missing(hw_context *ctx, const hw_forest *forest, uint32_t root,
                             hw_digraph *ways) {
    const hw_digraph *graph = &forest->graph;
    bool *follows = hw_scratch_zero(ctx, graph->count, sizeof *follows);
    if (!follows)
        return HW_ERR_MEMORY;
    HW_TRY(hw_digraph_create(ctx, graph->count, (size_t)graph->start[graph->count] + graph->count,
                             ways));
    follows[root] = true;
    for (uint32_t from = 0, edges = 0; from < graph->count; from++) {
        double shared = from == root ? 1 : forest->shared[from];
        for (uint32_t edge = graph->start[from]; edge < graph->start[from + 1]; edge++) {
            follows[graph->target[edge]] |= from == root;
            ways->target[edges] = graph->target[edge];
            ways->weight[edges++] = fmax(graph->weight[edge] * shared, 1e-300);
        }
        for (uint32_t to = 0; from == root && to < graph->count; to++) {
            if (!follows[to] && forest->gap[to] > 0 && forest->shared[to] >= LIKELY) {
                ways->target[edges] = to;
                ways->weight[edges++] = fmin(forest->gap[to] / forest->sharers.count, 1);
            }
        }
        ways->start[from + 1] = edges;
    }
    return HW_OK;
}

static bool is_uploaded(const hw_case *inquiry, hw_text source, hw_text target) {
    const hw_graph *graph = inquiry->network->graph;
    uint32_t from = hw_ids_find(&graph->ids, source), to = hw_ids_find(&graph->ids, target);
    return from != HW_NO_NODE && to != HW_NO_NODE &&
           hw_graph_find_edge(graph, from, to) != HW_NO_EDGE;
}

typedef struct branch {
    uint32_t node, parent; /* `parent` is a position among the branches */
    double weight;
    bool needed;
} branch;

/* Lists the tree breadth first, and returns its size. */
static uint32_t unfold(const hw_digraph *graph, const hw_digraph *ways, const uint32_t *edge_in,
                       branch *branches) {
    uint32_t count = 1;
    for (uint32_t at = 0; at < count; at++) {
        uint32_t from = branches[at].node;
        for (uint32_t edge = ways->start[from]; edge < ways->start[from + 1]; edge++) {
            if (edge_in[ways->target[edge]] != edge)
                continue;
            uint32_t known = graph->start[from] + (edge - ways->start[from]);
            double weight =
                known < graph->start[from + 1] ? graph->weight[known] : ways->weight[edge];
            branches[count++] = (branch){ways->target[edge], at, weight, false};
        }
    }
    return count;
}

hw_status hw_forest_explain(hw_context *ctx, const hw_case *inquiry, const hw_forest *forest,
                            uint32_t root, hw_answer *answer) {
    const hw_scores *scores = &forest->scores;
    hw_digraph ways;
    uint32_t *edge_in;
    HW_TRY(add_missing(ctx, forest, root, &ways));
    HW_TRY(hw_best_tree(ctx, &ways, root, &edge_in));
    branch *branches = hw_scratch(ctx, ways.count, sizeof *branches);
    answer->tree = hw_scratch(ctx, ways.count, sizeof *answer->tree);
    if (!branches || !answer->tree)
        return HW_ERR_MEMORY;
    branches[0] = (branch){.node = root};
    uint32_t count = unfold(&forest->graph, &ways, edge_in, branches);
    for (uint32_t at = count; at-- > 1;) {
        branches[at].needed |= !scores->unlisted[branches[at].node];
        branches[branches[at].parent].needed |= branches[at].needed;
    }
    for (uint32_t at = 1; at < count; at++) {
        uint32_t from = branches[branches[at].parent].node, to = branches[at].node;
        if (branches[at].needed)
            answer->tree[answer->tree_count++] =
                (hw_tree_edge){.source = scores->id[from],
                               .target = scores->id[to],
                               .weight = branches[at].weight,
                               .inferred = scores->unlisted[from] || scores->unlisted[to] ||
                                           !is_uploaded(inquiry, scores->id[from], scores->id[to])};
    }
    return HW_OK;
}
