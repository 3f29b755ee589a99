/* Shah and Zaman's rumor centrality: the number of orders in which a message could have covered a
 * node's breadth-first tree, which is n! over the product of the subtrees' sizes. Nodes are
 * compared only with those of equal reach, so the n! is left out. */
#include <math.h>

#include "methods/common/reach.h"
#include "methods/scorers.h"

typedef struct branch {
    uint32_t node, parent, size; /* `parent` is a position in the tree */
} branch;

typedef struct grower {
    const hw_digraph *graph;
    branch *tree;
    uint32_t *met;     /* one more than the last root that met each node */
    double *logarithm; /* of each size */
} grower;

/* Knowing the root's reach, the search ends as soon as it has found them all. */
static double log_subtree_product(const grower *work, uint32_t root, uint32_t reach) {
    const hw_digraph *graph = work->graph;
    branch *tree = work->tree;
    tree[0] = (branch){root, 0, 1};
    work->met[root] = root + 1;
    for (uint32_t i = 0, count = 1; count < reach; i++) {
        uint32_t end = graph->start[tree[i].node + 1];
        for (uint32_t edge = graph->start[tree[i].node]; edge < end; edge++) {
            uint32_t target = graph->target[edge];
            tree[count] = (branch){target, i, 1};
            count += work->met[target] != root + 1; /* else that branch is overwritten */
            work->met[target] = root + 1;
        }
    }
    long double sum = 0;
    for (uint32_t i = reach - 1; i > 0; i--) {
        sum += work->logarithm[tree[i].size];
        tree[tree[i].parent].size += tree[i].size;
    }
    return (double)sum;
}

hw_status hw_score_rumor_centrality(hw_context *ctx, const hw_digraph *graph, const hw_query *query,
                                    hw_scores *scores, hw_answer *answer) {
    (void)query, (void)answer;
    hw_hop_reach reach;
    HW_TRY(hw_reach_measure(ctx, graph, &reach));
    grower work = {.graph = graph,
                   .tree = hw_scratch(ctx, (size_t)graph->count + 1, sizeof *work.tree),
                   .met = hw_scratch_zero(ctx, graph->count, sizeof *work.met),
                   .logarithm = hw_scratch(ctx, graph->count, sizeof *work.logarithm)};
    if (!work.tree || !work.met || !work.logarithm)
        return HW_ERR_MEMORY;
    for (uint32_t size = 1; size < graph->count; size++)
        work.logarithm[size] = log(size);
    for (uint32_t root = 0; root < graph->count; root++) {
        scores->score[root] = -log_subtree_product(&work, root, reach.size[root]);
        HW_TRY(hw_check(ctx));
    }
    return hw_reach_score(ctx, &reach, graph->count, scores->score);
}
