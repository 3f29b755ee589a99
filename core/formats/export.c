/* Both forms give each edge's probability. The JSON form also lists every node, in order, and says
 * that its weights are probabilities, so that it loads back as the same graph. */
#include "formats/text/row.h"
#include "graph/csr.h"
#include "headwater/formats.h"

enum stage {
    OPENING,
    NODES, /* `item` is the next node */
    EDGES  /* `item` is the next edge, and `part` a node no later than its source */
};

static void write_edge(const hw_graph *graph, const hw_export *cursor, hw_buffer *out) {
    uint32_t edge = (uint32_t)cursor->item;
    uint32_t ends[] = {(uint32_t)cursor->part, graph->target[edge]};
    if (cursor->json)
        hw_buffer_string(out, edge ? ",\n[" : "\n[");
    for (size_t i = 0; i < 2; i++) {
        (cursor->json ? hw_buffer_json : hw_buffer_cell)(out, hw_ids_text(&graph->ids, ends[i]));
        hw_buffer_append(out, ",", 1);
    }
    hw_buffer_exact(out, hw_graph_weight(graph, edge));
    hw_buffer_append(out, cursor->json ? "]" : "\n", 1);
}

static void write_next(const hw_graph *graph, hw_export *cursor, hw_buffer *out) {
    if (cursor->stage == OPENING) {
        hw_buffer_string(out, cursor->json ? "{\"weights\":\"probability\",\"nodes\":["
                                           : "source,target,weight\n");
        cursor->stage = cursor->json ? NODES : EDGES;
    } else if (cursor->stage == NODES && cursor->item < graph->ids.count) {
        hw_buffer_string(out, cursor->item ? ",\n" : "\n");
        hw_buffer_json(out, hw_ids_text(&graph->ids, (uint32_t)cursor->item++));
    } else if (cursor->stage == NODES) {
        hw_buffer_string(out, "\n],\"edges\":[");
        cursor->stage = EDGES;
        cursor->item = 0;
    } else if (cursor->item < graph->edge_count) {
        while (graph->start[cursor->part + 1] <= cursor->item)
            cursor->part++;
        write_edge(graph, cursor, out);
        cursor->item++;
    } else {
        hw_buffer_string(out, cursor->json ? "\n]}\n" : "");
        cursor->done = true;
    }
}

hw_status hw_graph_export(const hw_graph *graph, hw_export *cursor, size_t bytes, hw_buffer *out) {
    size_t before = out->length;
    while (!cursor->done && !out->failed && out->length - before <= bytes)
        write_next(graph, cursor, out);
    return out->failed ? HW_ERR_MEMORY : HW_OK;
}
