/* Every graph reader, behind gunzip and decoding. A graph that loads must be well formed, and must
 * come back from both of its exports.
 *
 * A first byte below 11 picks options. One of 0xFD makes the rest straddle two of the reader's
 * chunks, by putting blank space after its first line. Zip archives have fuzz_workbook.c. */
#include <string.h>

#include "graph/csr.h"
#include "headwater/formats.h"
#include "support.h"

static const hw_read_options choices[] = {
    {.direction = "both", .weights = "count"},
    {.direction = "reverse", .weights = "probability", .decimal = "comma"},
    {.source = "2", .target = "1", .weight = "4", .header = "false"},
    {.source = "a", .weight = "w", .skip_rows = "1"},
    {.label = "name", .weights = "constant:0.5"},
    {.label = "label", .weight = "none", .header = "true"},
    {.format = "edges", .delimiter = ";", .encoding = "shift_jis"},
    {.format = "json"},
    {.format = "gexf"},
    {.format = "mtx"},
    {.merge_ids = "true", .sheet = "2"},
};

static void check_rows(const hw_graph *graph) {
    fuzz_require(graph->start[graph->ids.count] == graph->edge_count);
    for (uint32_t node = 0; node < graph->ids.count; node++) {
        hw_text id = hw_ids_text(&graph->ids, node);
        fuzz_require(id.length && id.length <= HW_MAX_ID_BYTES);
        fuzz_require(hw_text_trim(id).length == id.length && hw_ids_find(&graph->ids, id) == node);
        for (uint32_t edge = graph->start[node]; edge < graph->start[node + 1]; edge++) {
            fuzz_require(graph->target[edge] != node && graph->target[edge] < graph->ids.count);
            fuzz_require(hw_graph_find_edge(graph, node, graph->target[edge]) == edge);
            fuzz_require(hw_graph_weight(graph, edge) > 0 && hw_graph_weight(graph, edge) <= 1);
        }
    }
}

static void check_export(hw_context *ctx, const hw_graph *graph, bool json) {
    hw_buffer out = {.ctx = ctx};
    for (hw_export cursor = {.json = json}; !cursor.done;)
        fuzz_require(hw_graph_export(graph, &cursor, 100, &out) == HW_OK);
    hw_text text = {out.data, out.length};
    hw_graph *again;
    hw_read_options options = {.weights = json ? NULL : "probability"};
    fuzz_require(hw_graph_read(ctx, hw_source_of(&text), &options, &again) == HW_OK);
    fuzz_require(again->edge_count == graph->edge_count);
    fuzz_require(!json || again->ids.count == graph->ids.count);
    for (uint32_t node = 0; node < graph->ids.count; node++) {
        uint32_t source = hw_ids_find(&again->ids, hw_ids_text(&graph->ids, node));
        fuzz_require(!json || source == node);
        for (uint32_t edge = graph->start[node]; edge < graph->start[node + 1]; edge++) {
            uint32_t target =
                hw_ids_find(&again->ids, hw_ids_text(&graph->ids, graph->target[edge]));
            fuzz_require(source != HW_NO_NODE && target != HW_NO_NODE);
            uint32_t same = hw_graph_find_edge(again, source, target);
            fuzz_require(same != HW_NO_EDGE);
            fuzz_require(hw_graph_weight(again, same) == hw_graph_weight(graph, edge));
        }
    }
    hw_graph_release(again);
    hw_free(out.data);
}

static hw_text straddle(hw_context *ctx, hw_text input) {
    size_t blanks = (32 << 10) - input.length / 2 % 4096;
    char *text = hw_scratch(ctx, blanks + input.length, 1);
    fuzz_require(text);
    memcpy(text, input.data, input.length);
    const char *line_end = memchr(input.data, '\n', input.length);
    size_t head = line_end ? (size_t)(line_end - input.data) : 0;
    memset(text + head, ' ', blanks);
    memcpy(text + head + blanks, input.data + head, input.length - head);
    return (hw_text){text, blanks + input.length};
}

void fuzz_one(hw_context *ctx, hw_text input) {
    hw_read_options options = {0};
    unsigned char first = input.length ? (unsigned char)input.data[0] : ' ';
    if (first < sizeof choices / sizeof *choices || first == 0xFD)
        input = (hw_text){input.data + 1, input.length - 1};
    if (first < sizeof choices / sizeof *choices)
        options = choices[first];
    if (first == 0xFD)
        input = straddle(ctx, input);
    options.max_bytes = 1 << 17;
    ctx->memory->limit = 4 << 20;
    hw_graph *graph;
    if (!fuzz_passed(ctx, hw_graph_read(ctx, hw_source_of(&input), &options, &graph)))
        return;
    ctx->memory->limit = 0;
    check_rows(graph);
    check_export(ctx, graph, true);
    if (graph->edge_count && !memchr(graph->ids.text, '\r', graph->ids.offset[graph->ids.count]))
        check_export(ctx, graph, false);
    hw_graph_release(graph);
}
