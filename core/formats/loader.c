/* Finding an id in a large table is a cache miss, so edges are copied into a small batch and their
 * ids are looked up together. */
#include "formats/loader.h"

#include <assert.h>
#include <endian.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "formats/damaged_ids.h"
#include "graph/checks.h"
#include "graph/spelling.h"

/* Replaces `*id` with the first spelling that was seen of it, until the next call. */
static hw_status merge_spelling(hw_loader *loader, hw_text *id) {
    uint32_t first;
    HW_TRY(hw_ids_add_alike(loader->ctx, &loader->spellings, hw_id_bare(*id), &first));
    hw_text merged = hw_ids_text(&loader->spellings, first);
    if (hw_text_compare(*id, merged) != 0)
        hw_warn(&loader->warnings, "ids_merged",
                "Each account goes by one spelling: \"%.*s\" was read as \"%.*s\", and so on.",
                HW_QUOTE(*id), HW_QUOTE(merged));
    *id = merged;
    return HW_OK;
}

hw_status hw_loader_flush(hw_loader *loader) {
    uint32_t nodes[HW_IDS_BATCH];
    size_t count = loader->waiting, back = loader->direction == HW_DIRECTION_REVERSE ? 1 : 0;
    if (!count)
        return HW_OK;
    loader->waiting = loader->text_used = 0;
    HW_TRY(hw_builder_nodes(loader->ctx, loader->builder, loader->ends, 2 * count, nodes));
    for (size_t i = 0; i < count; i++) {
        uint32_t from = nodes[2 * i + back], to = nodes[2 * i + 1 - back];
        HW_TRY(hw_builder_edge(loader->ctx, loader->builder, from, to, loader->weights[i]));
        if (loader->both_ways[i] && from != to)
            HW_TRY(hw_builder_edge(loader->ctx, loader->builder, to, from, loader->weights[i]));
    }
    return HW_OK;
}

/* Ids are short, and calling memcpy costs more than copying one. */
static char *copy_id(char *to, hw_text id) {
    if (id.length < 8) {
        uint64_t word = htole64(hw_ids_pack(id.data, id.length));
        return memcpy(to, &word, 8);
    }
    for (size_t at = 0; at + 8 < id.length; at += 8)
        memcpy(to + at, id.data + at, 8);
    memcpy(to + id.length - 8, id.data + id.length - 8, 8);
    return to;
}

/* An unknown person links no one to anyone, but the other end is still an account. */
static hw_status leave_out(hw_loader *loader, const hw_file_edge *edge) {
    loader->anonymous++;
    for (size_t i = 0; i < 2; i++) {
        uint32_t node;
        if (!hw_id_is_placeholder(edge->ends[i]))
            HW_TRY(hw_loader_node(loader, edge->ends[i], edge->line, &node));
        else
            hw_warn(&loader->warnings, "placeholder_ids",
                    "\"%.*s\" on line %" PRIu64 " stands for any number of unknown people, not for "
                    "one account. Edges with such an end were left out.",
                    HW_QUOTE(edge->ends[i]), edge->line);
    }
    return HW_OK;
}

static hw_status end_batch(hw_loader *loader) {
    HW_TRY(hw_loader_flush(loader));
    loader->has_enough = loader->options->notes && loader->edges >= HW_PREVIEW_EDGES;
    return loader->has_enough
               ? hw_fail(loader->ctx, HW_ERR_CANCELLED, "cancelled", "Enough was read.")
               : HW_OK;
}

static inline void hold_end(hw_loader *loader, size_t end, hw_text id) {
    char *copy = copy_id(loader->text + loader->text_used, id);
    loader->ends[2 * loader->waiting + end] = (hw_text){copy, id.length};
    loader->text_used += id.length;
}

static inline bool is_ordinary(hw_text id) {
    return id.length && id.length <= HW_MAX_ID_BYTES && !hw_id_may_be_placeholder(id);
}

/* Off the usual path, which it would slow if it were inlined. */
__attribute__((noinline)) static hw_status hold_with_care(hw_loader *loader,
                                                          const hw_file_edge *edge, bool *held) {
    for (size_t end = 0; end < 2; end++)
        HW_TRY(hw_id_check(loader->ctx, edge->ends[end], edge->line));
    *held = !hw_id_is_placeholder(edge->ends[0]) && !hw_id_is_placeholder(edge->ends[1]);
    if (!*held)
        return leave_out(loader, edge);
    for (size_t end = 0; end < 2; end++) {
        hw_text id = edge->ends[end];
        if (loader->merges_ids)
            HW_TRY(merge_spelling(loader, &id));
        hold_end(loader, end, id);
    }
    return HW_OK;
}

hw_status hw_loader_edge(hw_loader *loader, const hw_file_edge *edge) {
    if (is_ordinary(edge->ends[0]) && is_ordinary(edge->ends[1]) && !loader->merges_ids) {
        hold_end(loader, 0, edge->ends[0]);
        hold_end(loader, 1, edge->ends[1]);
    } else {
        bool held = false;
        HW_TRY(hold_with_care(loader, edge, &held));
        if (!held)
            return HW_OK;
    }
    loader->edges++;
    loader->undirected += edge->undirected;
    if (!isnan(edge->weight))
        loader->weighted++;
    else if (!loader->first_unweighted && hw_text_compare(edge->ends[0], edge->ends[1]))
        loader->first_unweighted = edge->line;
    loader->weights[loader->waiting] = edge->weight;
    bool as_marked = loader->direction == HW_DIRECTION_AUTO || loader->direction_cause;
    loader->both_ways[loader->waiting++] =
        as_marked ? edge->undirected : loader->direction == HW_DIRECTION_BOTH;
    bool full = loader->waiting == HW_LOADER_BATCH || loader->text_used > sizeof loader->text / 2;
    return full ? end_batch(loader) : HW_OK;
}

hw_status hw_loader_node(hw_loader *loader, hw_text id, uint64_t line, uint32_t *node) {
    HW_TRY(hw_id_check(loader->ctx, id, line));
    HW_TRY(hw_loader_flush(loader));
    if (loader->merges_ids)
        HW_TRY(merge_spelling(loader, &id));
    return hw_builder_node(loader->ctx, loader->builder, id, node);
}

hw_status hw_loader_mirror(hw_loader *loader) {
    HW_TRY(hw_loader_flush(loader));
    loader->undirected = loader->edges;
    return loader->direction == HW_DIRECTION_AUTO ? hw_builder_mirror(loader->ctx, loader->builder)
                                                  : HW_OK;
}

hw_status hw_loader_require_nodes(hw_loader *loader) {
    if (loader->edges || hw_builder_ids(loader->builder)->count)
        return HW_OK;
    return hw_fail(loader->ctx, HW_ERR_UNPROCESSABLE, "empty_graph",
                   "The file has no nodes or edges. Export the graph again.");
}

void hw_loader_imply(hw_loader *loader, hw_direction direction, const char *cause) {
    if (loader->direction != HW_DIRECTION_AUTO)
        return;
    assert(!loader->edges);
    loader->direction = direction;
    loader->direction_cause = cause;
}

/* One of the file's own edges in words lets a reader see at once if all of them run backwards. */
static void tell_direction(hw_loader *loader, const hw_graph *graph) {
    const char *cause = loader->direction_cause;
    bool by_default = !cause && loader->direction == HW_DIRECTION_AUTO;
    if (!graph->edge_count || graph->direction == HW_DIRECTION_BOTH ||
        !(by_default || (cause && *cause)))
        return;
    uint32_t sender = 0;
    while (!hw_out_degree(graph, sender))
        sender++;
    hw_text from = hw_ids_text(&graph->ids, sender);
    hw_text to = hw_ids_text(&graph->ids, graph->target[graph->start[sender]]);
    if (by_default)
        hw_warn(&loader->warnings, "direction_assumed",
                "The file does not say which way its edges run, so messages pass from \"%.*s\" to "
                "\"%.*s\", and so on. If a row means that the first follows or reshares the "
                "second, set direction=reverse; if not, direction=forward ends this warning.",
                HW_QUOTE(from), HW_QUOTE(to));
    else
        hw_warn(&loader->warnings, "direction_assumed",
                "The file was read with direction=%s, because %s: messages pass from \"%.*s\" to "
                "\"%.*s\", and so on. Set direction= to choose otherwise.",
                hw_direction_names[graph->direction], cause, HW_QUOTE(from), HW_QUOTE(to));
}

static hw_direction settle_direction(hw_loader *loader) {
    bool stated = loader->direction != HW_DIRECTION_AUTO && !loader->direction_cause;
    if (!stated && loader->edges && loader->undirected == loader->edges)
        return HW_DIRECTION_BOTH;
    if (loader->direction == HW_DIRECTION_AUTO)
        return HW_DIRECTION_FORWARD;
    if (loader->undirected && loader->direction != HW_DIRECTION_BOTH && stated)
        hw_warn(&loader->warnings, "direction_overridden",
                "The file marks edges as undirected, but they were read one way only, as "
                "direction=%s. Set direction=both to have both ways.",
                hw_direction_names[loader->direction]);
    return loader->direction;
}

hw_status hw_loader_finish(hw_loader *loader, hw_graph **graph) {
    HW_TRY(hw_loader_flush(loader));
    HW_TRY(hw_loader_check_weights(loader));
    HW_TRY(hw_loader_apply_labels(loader));
    const hw_ids *ids = hw_builder_ids(loader->builder);
    hw_id_audit audit = {0};
    for (uint32_t node = 0; node < ids->count; node++)
        hw_id_audit_note(&audit, hw_ids_text(ids, node));
    hw_id_audit_tell(&audit, &loader->warnings);
    hw_direction direction = settle_direction(loader);
    HW_TRY(hw_builder_finish(loader->ctx, loader->builder, loader->weighting, loader->constant,
                             graph));
    (*graph)->direction = direction;
    tell_direction(loader, *graph);
    if (!loader->merges_ids)
        hw_ids_warn_similar(&(*graph)->ids, &loader->warnings);
    hw_warn_all(&loader->warnings, &(*graph)->warnings);
    (*graph)->warnings = loader->warnings;
    return HW_OK;
}
