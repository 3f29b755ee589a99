/* A node is an id or an object. Older node-link files give an edge's ends as positions in the list
 * of nodes. They are taken so when all are whole numbers within the list and some are not its ids.
 */
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "formats/json/json_graph.h"
#include "formats/text/number.h"

static hw_status read_object(hw_json_graph *graph, hw_text *id, hw_name *name, hw_text *label) {
    hw_json *json = &graph->json;
    int best = INT_MAX;
    graph->item_depth = json->depth;
    for (bool more;;) {
        HW_TRY(hw_json_graph_key(graph, &more));
        if (!more)
            return HW_OK;
        int rank = hw_name_rank(json->text, "id key name label");
        bool labels = rank && !label->length && hw_loader_wants_label(graph->loader, json->text);
        if (labels)
            *name = hw_name_of(json->text);
        HW_TRY(hw_json_next(json));
        size_t length = hw_text_trim(json->text).length;
        bool usable = (json->kind == HW_JSON_STRING || json->kind == HW_JSON_INTEGER) && length &&
                      length <= HW_MAX_ID_BYTES;
        if (labels && usable)
            HW_TRY(hw_json_graph_id(graph, 1, label));
        if (rank >= 0 && rank < best && (usable || !rank)) {
            best = rank;
            HW_TRY(hw_json_graph_id(graph, 0, id));
        }
        HW_TRY(hw_json_skip(json));
    }
}

hw_status hw_json_graph_node(hw_json_graph *graph) {
    hw_loader *loader = graph->loader;
    uint64_t line = loader->input.line;
    hw_text id = {0}, label = {0};
    hw_name name;
    uint32_t node;
    if (graph->json.kind != HW_JSON_OBJECT) {
        graph->by_position = false;
        HW_TRY(hw_json_graph_id(graph, 0, &id));
        return hw_loader_node(loader, id, line, &node);
    }
    HW_TRY(read_object(graph, &id, &name, &label));
    if (!id.length)
        id = (hw_text){graph->held[0], (size_t)snprintf(graph->held[0], HW_MAX_ID_BYTES, "%zu",
                                                        graph->listed_count)};
    HW_TRY(hw_loader_node(loader, id, line, &node));
    HW_TRY(hw_reserve(loader->ctx, &graph->listed, &graph->listed_capacity, graph->listed_count + 1,
                      sizeof *graph->listed));
    graph->listed[graph->listed_count++] = node;
    return label.length ? hw_loader_label(loader, node, hw_text_of(name.text), label, line) : HW_OK;
}

/* Fills `listed` with the listed nodes in order. `map` comes as zeros, and leaves with the position
 * of each listed node, counted from 1. */
static hw_status gather(hw_json_graph *graph, uint32_t *map, hw_ids *listed) {
    hw_loader *loader = graph->loader;
    for (size_t position = 0; position < graph->listed_count; position++) {
        hw_text id = hw_ids_text(hw_builder_ids(loader->builder), graph->listed[position]);
        uint32_t node;
        HW_TRY(hw_ids_add(loader->ctx, listed, id, &node));
        if (node != position)
            return hw_fail(loader->ctx, HW_ERR_UNPROCESSABLE, "duplicate_node",
                           "Two nodes are called \"%.*s\". Give each an \"id\" of its own.",
                           HW_QUOTE(id));
        map[graph->listed[position]] = node + 1;
    }
    return HW_OK;
}

static hw_status move_to_positions(hw_json_graph *graph, uint32_t *map, hw_ids *listed) {
    hw_loader *loader = graph->loader;
    const hw_ids *ids = hw_builder_ids(loader->builder);
    HW_TRY(gather(graph, map, listed));
    for (uint32_t label = 0; label < loader->labels.count; label++)
        loader->labelled[label] = map[loader->labelled[label]] - 1;
    for (uint32_t node = 0; node < ids->count; node++) {
        uint64_t position;
        bool may_be_end = hw_number_integer(hw_ids_text(ids, node), &position) &&
                          position <= graph->last_position;
        if (may_be_end && map[node] && map[node] - 1 != position)
            hw_warn(&loader->warnings, "links_by_position",
                    "Some links name no listed id, so all were read as positions in \"nodes\", "
                    "counted from 0. If they are ids, list every node.");
        map[node] = may_be_end ? (uint32_t)position : 0;
    }
    hw_loader_rename(loader, listed, map);
    return HW_OK;
}

hw_status hw_json_graph_resolve(hw_json_graph *graph) {
    hw_loader *loader = graph->loader;
    if (!graph->by_position || !graph->listed_count)
        return HW_OK;
    HW_TRY(hw_loader_flush(loader));
    uint32_t nodes = hw_builder_ids(loader->builder)->count, unlisted = nodes;
    uint32_t *map = hw_alloc_zero(loader->ctx, nodes, sizeof *map);
    if (!map)
        return HW_ERR_MEMORY;
    for (size_t position = 0; position < graph->listed_count; position++) {
        unlisted -= !map[graph->listed[position]];
        map[graph->listed[position]] = 1;
    }
    hw_ids listed = {0};
    hw_status status = HW_OK;
    if (unlisted && graph->last_position < graph->listed_count)
        status = move_to_positions(graph, memset(map, 0, nodes * sizeof *map), &listed);
    else if (unlisted)
        hw_warn(&loader->warnings, "unlisted_nodes",
                "Some links name nodes that \"nodes\" lacks, and are too large to be positions in "
                "it. They were read as ids, and those nodes were added: %u.",
                unlisted);
    hw_ids_clear(&listed);
    hw_free(map);
    return status;
}
