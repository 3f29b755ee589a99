#include "reading.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_ITEMS = 32,
    ITEM_BYTES = 80
};

static int compare_items(const void *left, const void *right) {
    return strcmp(left, right);
}

static void describe(const hw_graph *graph, hw_buffer *out) {
    char items[MOST_ITEMS][ITEM_BYTES];
    size_t count = 0;
    assert_true(graph->edge_count <= MOST_ITEMS);
    for (uint32_t node = 0; node < graph->ids.count; node++)
        for (uint32_t edge = graph->start[node]; edge < graph->start[node + 1]; edge++)
            snprintf(items[count++], ITEM_BYTES, "%.*s>%.*s=%.6g",
                     HW_QUOTE(hw_ids_text(&graph->ids, node)),
                     HW_QUOTE(hw_ids_text(&graph->ids, graph->target[edge])),
                     hw_graph_weight(graph, edge));
    qsort(items, count, ITEM_BYTES, compare_items);
    for (size_t i = 0; i < count; i++)
        hw_buffer_format(out, " %s", items[i]);
    for (uint32_t node = 0; node < graph->ids.count; node++)
        if (graph->start[node] == graph->start[node + 1] &&
            graph->in_start[node] == graph->in_start[node + 1])
            hw_buffer_format(out, " %.*s", HW_QUOTE(hw_ids_text(&graph->ids, node)));
    for (uint32_t i = 0; i < graph->warnings.count; i++) {
        const char *code = graph->warnings.items[i].code;
        bool by_default = strstr(graph->warnings.items[i].message, "does not say which way");
        if (!by_default && strcmp(code, "weights_assumed") != 0 &&
            strcmp(code, "weights_as_counts") != 0)
            hw_buffer_format(out, " [%s]", code);
    }
}

static bool agrees(hw_context *ctx, const hw_graph *graph, const char *outcome) {
    hw_buffer out = {.ctx = ctx};
    if (graph)
        describe(graph, &out);
    else
        hw_buffer_format(&out, " !%s@%u", ctx->error.code, (unsigned)ctx->error.line);
    hw_buffer_append(&out, "\0", 2);
    bool same = strcmp(out.data + 1, outcome) == 0;
    if (!same)
        print_error("expected: %s\n     got:%s %s\n", outcome, out.data,
                    graph ? "" : ctx->error.detail);
    hw_free(out.data);
    return same;
}

void assert_graph(hw_context *ctx, const hw_graph *graph, const char *outcome) {
    assert_true(agrees(ctx, graph, outcome));
}

static hw_status read_byte(hw_context *ctx, void *state, void *into, size_t capacity, size_t *got) {
    (void)capacity;
    return hw_source_of(state).read(ctx, state, into, 1, got);
}

static bool reads(hw_context *ctx, hw_text file, hw_read_options options, const char *outcome) {
    bool same = true;
    for (int trickle = 0; same && trickle <= (file.length < 100000); trickle++) {
        hw_text rest = file;
        hw_source source = trickle ? (hw_source){read_byte, &rest} : hw_source_of(&rest);
        hw_graph *graph = NULL;
        hw_status status = hw_graph_read(ctx, source, &options, &graph);
        same = agrees(ctx, status == HW_OK ? graph : NULL, outcome);
        hw_graph_release(graph);
    }
    if (!same)
        print_error("    from: %.*s\n", HW_QUOTE(file));
    return same;
}

void assert_reads(hw_context *ctx, hw_text file, hw_read_options options, const char *outcome) {
    assert_true(reads(ctx, file, options, outcome));
}

static hw_status read_once(hw_context *ctx, void *state) {
    const reading *test = state;
    hw_text file = hw_text_of(test->file);
    hw_graph *graph = NULL;
    hw_status status = hw_graph_read(ctx, hw_source_of(&file), &test->options, &graph);
    hw_graph_release(graph);
    return status;
}

void check_readings(hw_context *ctx, const reading *cases, size_t count) {
    size_t wrong = 0;
    for (const reading *test = cases; test < cases + count; test++) {
        if (!reads(ctx, hw_text_of(test->file), test->options, test->outcome))
            wrong++;
        else if (test->outcome[0] != '!')
            fail_each_allocation(ctx, read_once, (void *)test);
    }
    assert_int_equal(wrong, 0);
}

hw_graph *read_graph(hw_context *ctx, hw_text file, hw_read_options options) {
    hw_graph *graph;
    assert_ok(ctx, hw_graph_read(ctx, hw_source_of(&file), &options, &graph));
    return graph;
}
