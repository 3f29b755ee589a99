/* Finding an id in a large table is a cache miss, so edges are copied into a small batch and their
 * ids are looked up together. */
#include "formats/loader.h"

#include <assert.h>
#include <endian.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "graph/checks.h"
#include "graph/spelling.h"

/* Replaces `*id` with the first spelling that was seen of it, until the next call. */
static hw_status merge_spelling(hw_loader *loader, hw_text *id) {
    uint32_t first;
    hw_text bare = hw_id_bare(*id);
    if (hw_id_is_placeholder(bare))
        bare = *id;
    HW_TRY(hw_ids_add_alike(loader->ctx, &loader->spellings, bare, &first));
    hw_text merged = hw_ids_text(&loader->spellings, first);
    if (hw_text_compare(*id, merged) != 0)
        hw_warn(&loader->warnings, "ids_merged",
                "Each account goes by one spelling: \"%.*s\" was read as \"%.*s\", and so on.",
                HW_QUOTE(*id), HW_QUOTE(merged));
    *id = merged;
    return HW_OK;
}

static void keep_examples(hw_loader *loader, const uint32_t *nodes, size_t count, size_t back) {
    for (size_t i = 0; i < count && loader->example_count < HW_EXAMPLE_EDGES; i++) {
        if (nodes[2 * i] == nodes[2 * i + 1] || loader->weights[i] == 0)
            continue;
        uint32_t *example = loader->examples[loader->example_count++];
        example[0] = nodes[2 * i + back];
        example[1] = nodes[2 * i + 1 - back];
    }
}

void hw_loader_rename(hw_loader *loader, hw_ids *ids, const uint32_t *map) {
    for (size_t i = 0; i < loader->example_count; i++)
        for (size_t end = 0; end < 2; end++)
            loader->examples[i][end] = map[loader->examples[i][end]];
    hw_builder_rename(loader->builder, ids, map);
}

hw_status hw_loader_flush(hw_loader *loader) {
    uint32_t nodes[HW_IDS_BATCH];
    size_t count = loader->waiting, back = loader->direction == HW_DIRECTION_REVERSE ? 1 : 0;
    if (!count)
        return HW_OK;
    loader->waiting = loader->text_used = 0;
    HW_TRY(hw_builder_nodes(loader->ctx, loader->builder, loader->ends, 2 * count, nodes));
    keep_examples(loader, nodes, count, back);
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
