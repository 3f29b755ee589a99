/* Finding an id in a large table is a cache miss, so edges are copied into a small batch and their
 * ids are looked up together. */
#include "formats/loader.h"

#include <endian.h>
#include <math.h>
#include <string.h>

#include "formats/damaged_ids.h"
#include "graph/checks.h"

hw_status hw_loader_flush(hw_loader *loader) {
    uint32_t nodes[HW_IDS_BATCH];
    size_t count = loader->waiting, back = loader->direction == HW_DIRECTION_REVERSE;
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

hw_status hw_loader_edge(hw_loader *loader, const hw_file_edge *edge) {
    for (size_t i = 0; i < 2; i++) {
        hw_text id = edge->ends[i];
        if (id.length - 1 >= HW_MAX_ID_BYTES)
            return hw_id_check(loader->ctx, id, edge->line);
        char *copy = copy_id(loader->text + loader->text_used, id);
        loader->ends[2 * loader->waiting + i] = (hw_text){copy, id.length};
        loader->text_used += id.length;
    }
    loader->edges++;
    loader->undirected += edge->undirected;
    if (!isnan(edge->weight))
        loader->weighted++;
    else if (!loader->first_unweighted && hw_text_compare(edge->ends[0], edge->ends[1]))
        loader->first_unweighted = edge->line;
    loader->weights[loader->waiting] = edge->weight;
    loader->both_ways[loader->waiting++] = loader->direction == HW_DIRECTION_AUTO
                                               ? edge->undirected
                                               : loader->direction == HW_DIRECTION_BOTH;
    bool full = loader->waiting == HW_LOADER_BATCH || loader->text_used > sizeof loader->text / 2;
    return full ? hw_loader_flush(loader) : HW_OK;
}

hw_status hw_loader_node(hw_loader *loader, hw_text id, uint64_t line, uint32_t *node) {
    HW_TRY(hw_id_check(loader->ctx, id, line));
    HW_TRY(hw_loader_flush(loader));
    return hw_builder_node(loader->ctx, loader->builder, id, node);
}

hw_status hw_loader_mirror(hw_loader *loader) {
    HW_TRY(hw_loader_flush(loader));
    loader->undirected = loader->edges;
    return loader->direction == HW_DIRECTION_AUTO ? hw_builder_mirror(loader->ctx, loader->builder)
                                                  : HW_OK;
}

static hw_direction settle_direction(hw_loader *loader) {
    if (loader->direction == HW_DIRECTION_AUTO)
        return loader->edges && loader->undirected == loader->edges ? HW_DIRECTION_BOTH
                                                                    : HW_DIRECTION_FORWARD;
    if (loader->undirected && loader->direction != HW_DIRECTION_BOTH)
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
    hw_warn_all(&loader->warnings, &(*graph)->warnings);
    (*graph)->warnings = loader->warnings;
    (*graph)->direction = direction;
    return HW_OK;
}
