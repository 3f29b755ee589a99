/* The changes are sorted as the graph's edges are, and the two are merged into new rows. Removals
 * come before upserts, and of several changes to one edge the last holds. */
#include "headwater/patch.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "graph/checks.h"
#include "graph/csr.h"

typedef struct change {
    uint32_t source, target;
    size_t order;
    double value; /* 0 removes the edge */
} change;

typedef struct patcher {
    hw_context *ctx;
    const hw_graph *old;
    hw_graph *graph;
    hw_direction direction;
    change *changes;
    size_t count;
    uint64_t self_loops, zeros;
} patcher;

static bool is_valued(const hw_graph *graph) {
    return graph->weighting == HW_WEIGHTS_PROBABILITY || graph->weighting == HW_WEIGHTS_COUNT;
}

/* A graph with no edges has yet to show what its weights are. */
static hw_weighting choose_weighting(const hw_graph *old, const hw_patch *patch) {
    hw_weighting weighting = old->weighting;
    if (old->edge_count || weighting != HW_WEIGHTS_CASCADE)
        return weighting;
    for (size_t i = 0; i < patch->upsert_count && weighting != HW_WEIGHTS_COUNT; i++)
        if (patch->upsert[i].weight > 1)
            weighting = HW_WEIGHTS_COUNT;
        else if (patch->upsert[i].weight < 1)
            weighting = HW_WEIGHTS_PROBABILITY;
    return weighting;
}

/* Returns whether the old graph has the edge, either way round if the change goes both ways. */
static bool note(patcher *work, uint32_t source, uint32_t target, double value) {
    bool present = false;
    for (int back = 0; back < 2; back++) {
        if (work->direction == (back ? HW_DIRECTION_FORWARD : HW_DIRECTION_REVERSE))
            continue;
        change made = {back ? target : source, back ? source : target, work->count, value};
        work->changes[work->count++] = made;
        present |= made.source < work->old->ids.count &&
                   hw_graph_find_edge(work->old, made.source, made.target) != HW_NO_EDGE;
    }
    return present;
}

static hw_status note_removal(patcher *work, const hw_edge_change *edge) {
    uint32_t source = hw_ids_find(&work->old->ids, hw_text_trim(edge->source));
    uint32_t target = hw_ids_find(&work->old->ids, hw_text_trim(edge->target));
    if (source == HW_NO_NODE || target == HW_NO_NODE || !note(work, source, target, 0))
        hw_warn(&work->graph->warnings, "unknown_edges",
                "Some edges to remove are not in the graph. The first is \"%.*s\", \"%.*s\".",
                HW_QUOTE(edge->source), HW_QUOTE(edge->target));
    return hw_check(work->ctx);
}

static hw_status note_upsert(patcher *work, const hw_edge_change *edge) {
    hw_graph *graph = work->graph;
    hw_text ids[] = {hw_text_trim(edge->source), hw_text_trim(edge->target)};
    uint32_t ends[2];
    for (size_t i = 0; i < 2; i++) {
        HW_TRY(hw_id_check(work->ctx, ids[i], 0));
        HW_TRY(hw_ids_add(work->ctx, &graph->ids, ids[i], &ends[i]));
    }
    if (isnan(edge->weight) && graph->weighting == HW_WEIGHTS_PROBABILITY)
        return hw_fail(work->ctx, HW_ERR_UNPROCESSABLE, "missing_weight",
                       "This graph's weights are probabilities, so the edge \"%.*s\", \"%.*s\" "
                       "needs one. Add it as the third item.",
                       HW_QUOTE(ids[0]), HW_QUOTE(ids[1]));
    double value = isnan(edge->weight) ? 1 : edge->weight;
    HW_TRY(hw_weight_check(work->ctx, value, graph->weighting, 0));
    if (!is_valued(graph) && !isnan(edge->weight) && value > 0)
        hw_warn(&graph->warnings, "weights_ignored",
                "This graph's weights are %s, so those in the patch were not used. Upload the "
                "graph with weights to set your own.",
                hw_weighting_names[graph->weighting]);
    if (ends[0] == ends[1]) {
        work->self_loops++;
    } else {
        work->zeros += value == 0;
        note(work, ends[0], ends[1], value);
    }
    return hw_check(work->ctx);
}

static int compare_changes(const void *left, const void *right) {
    const change *one = left, *other = right;
    if (one->source != other->source)
        return one->source < other->source ? -1 : 1;
    if (one->target != other->target)
        return one->target < other->target ? -1 : 1;
    return one->order < other->order ? -1 : 1;
}

/* Leaves one change an edge, in order, and returns how many edges the new graph has. */
static uint64_t keep_last_changes(patcher *work) {
    qsort(work->changes, work->count, sizeof *work->changes, compare_changes);
    uint64_t edges = work->old->edge_count;
    size_t kept = 0;
    for (const change *at = work->changes, *end = at + work->count; at < end; at++) {
        if (at + 1 < end && at[1].source == at->source && at[1].target == at->target) {
            if (at[1].value != at->value || at->value > 0)
                hw_warn(&work->graph->warnings, "repeated_edges",
                        "The patch names an edge more than once. Its last upsert holds.");
            continue;
        }
        edges += at->value > 0;
        edges -= at->source < work->old->ids.count &&
                 hw_graph_find_edge(work->old, at->source, at->target) != HW_NO_EDGE;
        work->changes[kept++] = *at;
    }
    work->count = kept;
    return edges;
}

static void append(hw_graph *graph, uint32_t target, double value) {
    if (graph->value)
        graph->value[graph->edge_count] = value;
    graph->target[graph->edge_count++] = target;
}

static void merge_rows(const patcher *work) {
    const hw_graph *old = work->old;
    hw_graph *graph = work->graph;
    const change *next = work->changes, *last = next + work->count;
    uint32_t edge = 0;
    for (uint32_t node = 0; node < graph->ids.count; node++) {
        uint32_t end = node < old->ids.count ? old->start[node + 1] : edge;
        for (;; next++) {
            uint32_t stop = next < last && next->source == node ? next->target : HW_NO_NODE;
            for (; edge < end && old->target[edge] < stop; edge++)
                append(graph, old->target[edge], old->value ? old->value[edge] : old->constant);
            if (stop == HW_NO_NODE)
                break;
            edge += edge < end && old->target[edge] == stop;
            if (next->value > 0)
                append(graph, stop, next->value);
        }
        graph->start[node + 1] = graph->edge_count;
    }
}

static hw_status apply(patcher *work, const hw_patch *patch) {
    hw_context *ctx = work->ctx;
    hw_graph *graph = work->graph;
    graph->direction = work->old->direction;
    graph->constant = work->old->constant;
    graph->weighting = choose_weighting(work->old, patch);
    if (patch->direction == HW_DIRECTION_AUTO && graph->direction != HW_DIRECTION_FORWARD)
        hw_warn(&graph->warnings, "direction_assumed",
                "Each pair was read as one edge from sender to receiver, as the export writes it. "
                "Set direction=%s to have pairs read as the upload was.",
                hw_direction_names[graph->direction]);
    HW_TRY(hw_ids_copy(ctx, &work->old->ids, &graph->ids));
    for (size_t i = 0; i < patch->remove_count; i++)
        HW_TRY(note_removal(work, &patch->remove[i]));
    for (size_t i = 0; i < patch->upsert_count; i++)
        if (note_upsert(work, &patch->upsert[i]) != HW_OK) {
            if (ctx->error.status == HW_ERR_UNPROCESSABLE || ctx->error.status == HW_ERR_TOO_LARGE)
                snprintf(ctx->error.field, sizeof ctx->error.field, "upsert[%zu]", i);
            return ctx->error.status;
        }
    hw_graph_tell_dropped(graph, work->self_loops, work->zeros);
    HW_TRY(hw_ids_shrink(ctx, &graph->ids));
    uint64_t edges = keep_last_changes(work);
    if (edges >= HW_NO_EDGE)
        return hw_graph_too_large(ctx);
    graph->start = hw_alloc_zero(ctx, (size_t)graph->ids.count + 1, sizeof *graph->start);
    graph->target = hw_alloc(ctx, edges, sizeof *graph->target);
    graph->value = is_valued(graph) ? hw_alloc(ctx, edges, sizeof *graph->value) : NULL;
    if (!graph->start || !graph->target || (is_valued(graph) && !graph->value))
        return HW_ERR_MEMORY;
    merge_rows(work);
    return hw_graph_complete(ctx, graph);
}

hw_status hw_graph_patch(hw_context *ctx, const hw_graph *graph, const hw_patch *patch,
                         hw_graph **patched) {
    patcher work = {
        .ctx = ctx,
        .old = graph,
        .graph = hw_graph_create(ctx),
        .direction =
            patch->direction == HW_DIRECTION_AUTO ? HW_DIRECTION_FORWARD : patch->direction,
        .changes = hw_alloc(ctx, patch->upsert_count + patch->remove_count, 2 * sizeof(change))};
    hw_status status = work.graph && work.changes ? apply(&work, patch) : HW_ERR_MEMORY;
    hw_free(work.changes);
    if (status == HW_OK)
        *patched = work.graph;
    else
        hw_graph_release(work.graph);
    return status;
}
