/* How the message may have travelled: the groups that nothing links, and the likeliest tree. Both
 * go by the forest's edges, with the learned ones laid over them, and by the recorded reshares. Any
 * account may also have heard from the root along an edge that the graph lacks, so a tree always
 * exists; unlisted accounts stay in it only where they lead to a sharer. */
#include "detect/spread_tree.h"

#include "evidence/among.h"
#include "methods/common/method.h"
#include "model/forest/forest.h"
#include "model/signals/learned_graph.h"

/* An unlisted account is hung on a missing edge only if it is at least this likely to have shared.
 */
#define LIKELY 0.5
/* The weight of a missing edge where none is expected, and the least of any edge. */
#define UNEXPECTED 1e-12
#define LEAST_WEIGHT 1e-300

/* The forest's nodes, and after them the root if it is not among those. */
typedef struct spread_paths {
    const hw_candidates *candidates;
    hw_digraph graph;
    hw_text *others;            /* the ids of the nodes that are not sharers */
    const double *missing_rate; /* for the forest's nodes */
    uint32_t root;
} spread_paths;

static hw_text id_of(const spread_paths *paths, uint32_t node) {
    uint32_t sharers = paths->candidates->sharers;
    return node < sharers ? paths->candidates->id[node] : paths->others[node - sharers];
}

static uint32_t via_of(const spread_paths *paths, uint32_t node) {
    const hw_order *order = paths->candidates->order;
    return order->via && node < order->count ? order->via[node] : HW_NO_NODE;
}

static void add_edge(hw_digraph *graph, uint32_t from, uint32_t to, double weight) {
    uint32_t edge = graph->start[from + 1]++;
    graph->target[edge] = to;
    graph->weight[edge] = weight;
}

static hw_status place_root(hw_context *ctx, uint32_t candidate, spread_paths *paths) {
    const hw_candidates *candidates = paths->candidates;
    const hw_digraph old = paths->graph, *among = &candidates->graph;
    paths->root = candidate;
    if (candidate < candidates->sharers || candidate == HW_NO_NODE)
        return HW_OK;
    for (paths->root = candidates->sharers; paths->root < old.count; paths->root++)
        if (candidates->forest->node[paths->root] == candidates->node[candidate])
            return HW_OK;
    paths->others[old.count - candidates->sharers] = candidates->id[candidate];
    HW_TRY(hw_digraph_create(ctx, old.count + 1, (size_t)old.start[old.count] + candidates->sharers,
                             &paths->graph));
    for (uint32_t from = 0; from <= old.count; from++) {
        const hw_digraph *source = from < old.count ? &old : among;
        uint32_t row = from < old.count ? from : candidate;
        paths->graph.start[from + 1] = paths->graph.start[from];
        for (uint32_t edge = source->start[row]; edge < source->start[row + 1]; edge++)
            if (from < old.count || source->target[edge] < candidates->sharers)
                add_edge(&paths->graph, from, source->target[edge], source->weight[edge]);
    }
    return HW_OK;
}

/* Leaves a sharer who has a `via` that one edge in, of weight 1 if no other is known. */
static hw_status impose_reshares(hw_context *ctx, spread_paths *paths) {
    hw_digraph into, kept;
    HW_TRY(hw_digraph_reverse(ctx, &paths->graph, &into, NULL));
    HW_TRY(hw_digraph_create(ctx, into.count, (size_t)into.start[into.count] + into.count, &kept));
    for (uint32_t to = 0; to < into.count; to++) {
        uint32_t via = via_of(paths, to);
        double weight = 1;
        kept.start[to + 1] = kept.start[to];
        for (uint32_t edge = into.start[to]; edge < into.start[to + 1]; edge++) {
            if (via == HW_NO_NODE)
                add_edge(&kept, to, into.target[edge], into.weight[edge]);
            else if (via == into.target[edge])
                weight = into.weight[edge];
        }
        if (via != HW_NO_NODE)
            add_edge(&kept, to, via, weight);
    }
    return hw_digraph_reverse(ctx, &kept, &paths->graph, NULL);
}

static bool is_ruled_out(const spread_paths *paths, uint32_t node) {
    return hw_case_is_inactive(paths->candidates->inquiry, id_of(paths, node));
}

static double chance_shared(const spread_paths *paths, uint32_t node) {
    return node == paths->root ? 1 : paths->candidates->forest->shared[node];
}

/* The graph with each edge weighed by the chance that its source shared. Row by row it keeps the
 * order of the edges, and the root's missing edges follow its known ones. */
static hw_status add_missing(hw_context *ctx, const spread_paths *paths, hw_digraph *all) {
    const hw_digraph *graph = &paths->graph;
    bool *follows = hw_scratch_zero(ctx, graph->count, sizeof *follows);
    if (!follows)
        return HW_ERR_MEMORY;
    HW_TRY(hw_digraph_create(ctx, graph->count, (size_t)graph->start[graph->count] + graph->count,
                             all));
    follows[paths->root] = true;
    for (uint32_t from = 0; from < graph->count; from++) {
        double shared = is_ruled_out(paths, from) ? 0 : chance_shared(paths, from);
        all->start[from + 1] = all->start[from];
        for (uint32_t edge = graph->start[from]; edge < graph->start[from + 1]; edge++) {
            follows[graph->target[edge]] |= from == paths->root;
            add_edge(all, from, graph->target[edge],
                     fmax(graph->weight[edge] * shared, LEAST_WEIGHT));
        }
        for (uint32_t to = 0; from == paths->root && to < graph->count; to++) {
            if (follows[to] || via_of(paths, to) != HW_NO_NODE || chance_shared(paths, to) < LIKELY)
                continue;
            double rate = paths->missing_rate[to] / paths->candidates->sharers;
            add_edge(all, from, to, fmin(fmax(rate, UNEXPECTED), 1));
        }
    }
    return HW_OK;
}

typedef struct branch {
    uint32_t node, parent; /* `parent` is a position among the branches */
    double weight;
    bool needed;
} branch;

/* Lists the tree breadth first, and returns its size. */
static uint32_t list_branches(const hw_digraph *graph, const hw_digraph *all,
                              const uint32_t *edge_in, branch *branches) {
    uint32_t count = 1;
    for (uint32_t at = 0; at < count; at++) {
        uint32_t from = branches[at].node;
        for (uint32_t edge = all->start[from]; edge < all->start[from + 1]; edge++) {
            if (edge_in[all->target[edge]] != edge)
                continue;
            uint32_t known = graph->start[from] + (edge - all->start[from]);
            double weight =
                known < graph->start[from + 1] ? graph->weight[known] : all->weight[edge];
            branches[count++] = (branch){all->target[edge], at, weight, false};
        }
    }
    return count;
}

static hw_tree_edge describe(const spread_paths *paths, uint32_t from, uint32_t to, double weight) {
    const hw_candidates *candidates = paths->candidates;
    bool recorded = via_of(paths, to) == from;
    bool uploaded = from < candidates->sharers && to < candidates->sharers &&
                    candidates->node[from] != HW_NO_NODE && candidates->node[to] != HW_NO_NODE &&
                    hw_graph_find_edge(candidates->inquiry->graph, candidates->node[from],
                                       candidates->node[to]) != HW_NO_EDGE;
    return (hw_tree_edge){id_of(paths, from), id_of(paths, to), weight,
                          .inferred = !uploaded && !recorded, .recorded = recorded};
}

static hw_status find_tree(hw_context *ctx, const spread_paths *paths, hw_answer *answer) {
    hw_digraph all;
    uint32_t *edge_in;
    HW_TRY(add_missing(ctx, paths, &all));
    HW_TRY(hw_best_tree(ctx, &all, paths->root, &edge_in));
    branch *branches = hw_scratch(ctx, all.count, sizeof *branches);
    answer->tree = hw_scratch(ctx, all.count, sizeof *answer->tree);
    if (!branches || !answer->tree)
        return HW_ERR_MEMORY;
    branches[0] = (branch){.node = paths->root};
    uint32_t count = list_branches(&paths->graph, &all, edge_in, branches);
    for (uint32_t at = count; at-- > 1;) {
        uint32_t node = branches[at].node;
        branches[at].needed |= node < paths->candidates->sharers && !is_ruled_out(paths, node);
        branches[branches[at].parent].needed |= branches[at].needed;
    }
    for (const branch *one = branches + 1; one < branches + count; one++)
        if (one->needed)
            answer->tree[answer->tree_count++] =
                describe(paths, branches[one->parent].node, one->node, one->weight);
    return HW_OK;
}

/* With no root, each tree of reshares is listed from its own. */
static hw_status list_reshares(hw_context *ctx, const spread_paths *paths, hw_answer *answer) {
    const hw_digraph *graph = &paths->graph;
    uint32_t sharers = paths->candidates->sharers, queued = 0;
    uint32_t *queue = hw_scratch(ctx, sharers, sizeof *queue);
    answer->tree = hw_scratch(ctx, sharers, sizeof *answer->tree);
    if (!queue || !answer->tree)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < sharers; i++)
        if (via_of(paths, i) == HW_NO_NODE)
            queue[queued++] = i;
    for (uint32_t at = 0; at < queued; at++) {
        uint32_t from = queue[at];
        for (uint32_t edge = graph->start[from]; edge < graph->start[from + 1]; edge++) {
            uint32_t to = graph->target[edge];
            if (via_of(paths, to) != from)
                continue;
            queue[queued++] = to;
            answer->tree[answer->tree_count++] = describe(paths, from, to, graph->weight[edge]);
        }
    }
    return HW_OK;
}

static hw_status find_origins(hw_context *ctx, const hw_ranking *ranking, const spread_paths *paths,
                              hw_answer *answer) {
    const hw_candidates *candidates = paths->candidates;
    hw_digraph sharers = candidates->forest->sharers;
    hw_components components = candidates->forest->components;
    if (candidates->activity || candidates->order->via) {
        HW_TRY(hw_subgraph_first(ctx, &paths->graph, candidates->sharers, &sharers));
        HW_TRY(hw_components_find(ctx, &sharers, &components));
    }
    if (components.roots == 1)
        return HW_OK;
    answer->verdict = HW_FRAGMENTED;
    return hw_origins_find(ctx, &sharers, &components, &candidates->inquiry->evidence,
                           answer->source.listed > 0 ? ranking->probability : NULL, answer);
}

hw_status hw_spread_tree_find(hw_context *ctx, const hw_ranking *ranking, uint32_t root,
                              hw_answer *answer) {
    const hw_candidates *candidates = &ranking->candidates;
    bool explain = candidates->inquiry->query->explain;
    spread_paths paths = {candidates, candidates->forest->graph,
                          hw_forest_unlisted_ids(ctx, candidates),
                          .missing_rate = candidates->forest->missing_rate};
    if (!paths.others)
        return HW_ERR_MEMORY;
    if (explain)
        HW_TRY(place_root(ctx, root, &paths));
    if (candidates->activity) {
        hw_learned_graph learned;
        HW_TRY(hw_learned_graph_make(ctx, candidates, &paths.graph, paths.others, &learned));
        paths.graph = learned.graph;
        paths.missing_rate = learned.background;
    }
    if (candidates->order->via)
        HW_TRY(impose_reshares(ctx, &paths));
    HW_TRY(find_origins(ctx, ranking, &paths, answer));
    if (!explain)
        return HW_OK;
    return root == HW_NO_NODE ? list_reshares(ctx, &paths, answer) : find_tree(ctx, &paths, answer);
}
