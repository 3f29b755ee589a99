/* The JSON form and node-link JSON are one grammar: an object with a list of edges and perhaps one
 * of nodes, in either order, or a list of edges alone. JSON Lines has one edge a line. */
#include <string.h>

#include "formats/json/json_graph.h"
#include "formats/posts/hook.h"
#include "formats/readers.h"
#include "graph/checks.h"

enum member {
    EDGES,
    LINKS,
    NODES,
    VERTICES,
    DIRECTED,
    WEIGHTS,
    TYPE,
    FIRST_WRAPPER
};

static const char members[] = "edges links nodes vertices directed weights type graph elements "
                              "options data";

hw_status hw_json_graph_id(hw_json_graph *graph, size_t slot, hw_text *id) {
    const hw_json *json = &graph->json;
    hw_text text = hw_text_trim(json->text);
    if (json->kind != HW_JSON_STRING && json->kind != HW_JSON_INTEGER)
        return hw_fail_line(graph->loader->ctx, HW_ERR_UNPROCESSABLE, "invalid_id",
                            json->input->line,
                            "An id must be a string or a whole number, not `%.*s`. Write it in "
                            "double quotes.",
                            HW_QUOTE(text));
    HW_TRY(hw_id_check(graph->loader->ctx, text, json->input->line));
    *id = (hw_text){memcpy(graph->held[slot], text.data, text.length), text.length};
    return HW_OK;
}

static bool is_wrapper(hw_text key) {
    return (key.length == 4 && memcmp(key.data, "data", 4) == 0) ||
           (key.length == 10 && memcmp(key.data, "attributes", 10) == 0);
}

hw_status hw_json_graph_key(hw_json_graph *graph, bool *found) {
    hw_json *json = &graph->json;
    for (;;) {
        HW_TRY(hw_json_next(json));
        *found = json->kind == HW_JSON_KEY;
        if (!*found && json->depth < graph->item_depth)
            return HW_OK;
        if (*found && !is_wrapper(json->text))
            return HW_OK;
        if (*found)
            HW_TRY(hw_json_next(json));
        if (json->kind == HW_JSON_ARRAY)
            HW_TRY(hw_json_skip(json));
    }
}

static hw_status read_list(hw_json_graph *graph, hw_status (*read_item)(hw_json_graph *graph)) {
    for (;;) {
        HW_TRY(hw_json_next(&graph->json));
        if (graph->json.kind == HW_JSON_CLOSE)
            return HW_OK;
        HW_TRY(read_item(graph));
    }
}

static hw_status misshapen(const hw_json_graph *graph, const char *cause) {
    return hw_fail_line(graph->loader->ctx, HW_ERR_UNPROCESSABLE, "invalid_graph",
                        graph->json.input->line,
                        "The JSON %s. Send {\"edges\": [[\"a\", \"b\", 0.5], …]}, or node-link "
                        "JSON with \"nodes\" and \"links\".",
                        cause);
}

static hw_status set_undirected(hw_json_graph *graph) {
    bool late = !graph->undirected && graph->loader->edges;
    if (late && graph->loader->undirected)
        return misshapen(graph, "says that it is undirected after some edges have said so");
    graph->undirected = true;
    return late ? hw_loader_mirror(graph->loader) : HW_OK;
}

/* At the first token of a member's value. Wrappers may hold anything, so less is asked of them. */
static hw_status read_member(hw_json_graph *graph, int member, bool outermost, bool *has_edges) {
    hw_json *json = &graph->json;
    hw_loader *loader = graph->loader;
    if ((member == EDGES || member == LINKS) && json->kind == HW_JSON_ARRAY) {
        if (loader->edges)
            return misshapen(graph, "has more than one list of edges");
        *has_edges = true;
        return read_list(graph, hw_json_graph_edge);
    }
    if ((member == NODES || member == VERTICES) && json->kind == HW_JSON_ARRAY)
        return read_list(graph, hw_json_graph_node);
    if (member == NODES && outermost && json->kind != HW_JSON_NULL)
        return misshapen(graph, "has \"nodes\" that are not a list");
    bool plain = json->kind != HW_JSON_OBJECT && json->kind != HW_JSON_ARRAY;
    if (plain && ((member == DIRECTED && hw_name_rank(json->text, "false 0 no") >= 0) ||
                  (member == TYPE && hw_text_is(json->text, "undirected"))))
        return set_undirected(graph);
    if (member == WEIGHTS && outermost && json->kind != HW_JSON_STRING)
        return misshapen(graph, "has \"weights\" apart from its edges");
    if (member == WEIGHTS && outermost && loader->weighting == HW_WEIGHTS_AUTO &&
        loader->reads_weights)
        return hw_loader_weighting(loader, json->text);
    return member >= FIRST_WRAPPER && json->kind == HW_JSON_OBJECT ? HW_OK : hw_json_skip(json);
}

static hw_status read_lines(hw_json_graph *graph) {
    graph->json.many = true;
    graph->by_position = false;
    for (;;) {
        HW_TRY(hw_json_next(&graph->json));
        if (graph->json.kind == HW_JSON_END)
            return HW_OK;
        HW_TRY(hw_json_graph_edge(graph));
    }
}

static hw_status read_document(hw_json_graph *graph) {
    hw_json *json = &graph->json;
    hw_text start = hw_input_window(json->input);
    if (hw_text_is(hw_text_trim(start), "{}"))
        return misshapen(graph, "is {}, which is what a client sends if it writes a File or Blob "
                                "as JSON, not as bytes");
    if (hw_text_is_json_lines(start))
        return read_lines(graph);
    HW_TRY(hw_json_next(json));
    bool has_edges = json->kind == HW_JSON_ARRAY;
    if (has_edges)
        HW_TRY(read_list(graph, hw_json_graph_edge));
    while (json->depth) {
        HW_TRY(hw_json_next(json));
        if (json->kind != HW_JSON_KEY)
            continue;
        int member = hw_name_rank(json->text, members);
        bool outermost = json->depth == 1;
        HW_TRY(hw_json_next(json));
        HW_TRY(read_member(graph, member, outermost, &has_edges));
    }
    if (!has_edges)
        return misshapen(graph, "has no list called \"edges\" or \"links\"");
    HW_TRY(hw_json_next(json));
    return hw_json_graph_resolve(graph);
}

hw_status hw_read_json_graph(hw_loader *loader) {
    bool posts = false;
    HW_TRY(hw_posts_recognise(&loader->input, NULL, loader->options, HW_POSTS_AS_GRAPH, &posts));
    if (posts)
        return hw_read_reshares(loader, NULL);
    hw_json_graph graph = {.loader = loader,
                           .json = {.input = &loader->input},
                           .weight_rank = -1,
                           .by_position = true};
    hw_status status = read_document(&graph);
    hw_free(graph.listed);
    return status;
}
