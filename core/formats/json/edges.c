/* An edge is ["a", "b"], with a weight or NetworkX's attributes after them, or an object. */
#include <limits.h>
#include <math.h>

#include "formats/json/json_graph.h"
#include "formats/text/number.h"

typedef struct item {
    hw_file_edge edge;
    int end_ranks[2], weight_rank; /* of the names they came under; INT_MAX until they have */
} item;

static hw_status invalid(const hw_json_graph *graph, const char *cause) {
    return hw_fail_line(graph->loader->ctx, HW_ERR_UNPROCESSABLE, "invalid_edge",
                        graph->json.input->line,
                        "Edge %llu %s. Write it as [\"a\", \"b\", 0.5] or as {\"source\": \"a\", "
                        "\"target\": \"b\", \"weight\": 0.5}, or name its keys with source= and "
                        "target=.",
                        graph->loader->edges + 1ULL, cause);
}

static hw_status take_weight(hw_json_graph *graph, hw_file_edge *edge) {
    hw_json *json = &graph->json;
    hw_text text = json->kind == HW_JSON_NULL ? hw_text_of("") : hw_text_trim(json->text);
    HW_TRY(hw_loader_weight(graph->loader, text, json->input->line, &edge->weight));
    return hw_json_skip(json);
}

static hw_status take_end(hw_json_graph *graph, hw_file_edge *edge, size_t end) {
    HW_TRY(hw_json_graph_id(graph, end, &edge->ends[end]));
    uint64_t position = 0;
    graph->by_position = graph->by_position && graph->json.kind == HW_JSON_INTEGER &&
                         hw_number_integer(edge->ends[end], &position);
    if (position > graph->last_position)
        graph->last_position = position;
    return HW_OK;
}

/* Which end a key names, and how surely; -1 if neither. */
static int rank_end(const hw_read_options *options, hw_text key, size_t *end) {
    static const char *const usual[] = {"source", "target"};
    static const char *const others[] = {"source sourceid src from", "target targetid dst to"};
    const char *chosen[] = {options->source, options->target};
    for (*end = 0; *end < 2; ++*end)
        if (hw_text_is(key, chosen[*end] ? chosen[*end] : usual[*end]))
            return 0;
    if (hw_text_is(key, "weight"))
        return -1;
    for (*end = 0; *end < 2; ++*end) {
        int rank =
            chosen[*end] ? hw_name_matches(key, chosen[*end]) - 1 : hw_name_rank(key, others[*end]);
        if (rank >= 0)
            return rank + 1;
    }
    return -1;
}

static hw_status take_member(hw_json_graph *graph, item *found) {
    hw_json *json = &graph->json;
    size_t end;
    int rank = rank_end(graph->loader->options, json->text, &end);
    if (rank >= 0 && rank == found->end_ranks[end] && json->depth == graph->item_depth)
        return invalid(graph, "names one of its ends twice");
    if (rank >= 0 && rank < found->end_ranks[end]) {
        found->end_ranks[end] = rank;
        HW_TRY(hw_json_next(json));
        return take_end(graph, &found->edge, end);
    }
    rank = hw_loader_weight_rank(graph->loader, json->text);
    if (rank >= 0 && rank <= found->weight_rank) {
        if (rank == found->weight_rank)
            return invalid(graph, "has two weights");
        bool weak = rank > 0 && !graph->loader->weight;
        HW_TRY(hw_json_next(json));
        if (weak && (json->kind == HW_JSON_STRING ? !hw_number_parse(json->text, &(double){0})
                                                  : json->kind < HW_JSON_STRING))
            return hw_json_skip(json);
        found->weight_rank = rank;
        return take_weight(graph, &found->edge);
    }
    int kind = hw_name_rank(json->text, "directed undirected type");
    hw_name name = hw_name_of(json->text);
    HW_TRY(hw_json_next(json));
    if (kind >= 0 && hw_name_rank(json->text, "false true undirected") == kind)
        found->edge.undirected = true;
    if (kind >= 0 && hw_name_rank(json->text, "true false directed") == kind)
        found->edge.undirected = false;
    if ((json->kind == HW_JSON_INTEGER || json->kind == HW_JSON_REAL) &&
        !graph->loader->unused_number.text[0] && hw_name_may_be_weight(hw_text_of(name.text)))
        graph->loader->unused_number = name;
    return hw_json_skip(json);
}

static hw_status read_object(hw_json_graph *graph, item *found) {
    graph->item_depth = graph->json.depth;
    for (bool more;;) {
        HW_TRY(hw_json_graph_key(graph, &more));
        if (!more)
            break;
        HW_TRY(take_member(graph, found));
    }
    if (isnan(found->edge.weight))
        return HW_OK;
    if (graph->weight_rank >= 0 && graph->weight_rank != found->weight_rank)
        return hw_fail_line(graph->loader->ctx, HW_ERR_UNPROCESSABLE, "ambiguous_columns",
                            found->edge.line,
                            "The edges have their weights under more than one name. Choose one "
                            "with weight=.");
    graph->weight_rank = found->weight_rank;
    return HW_OK;
}

static hw_status read_array(hw_json_graph *graph, item *found) {
    hw_json *json = &graph->json;
    graph->by_position = false;
    for (size_t at = 0;; at++) {
        HW_TRY(hw_json_next(json));
        if (json->kind == HW_JSON_CLOSE)
            return HW_OK;
        if (at > 2)
            return invalid(graph, "has more than three items");
        if (at < 2) {
            found->end_ranks[at] = -1;
            HW_TRY(hw_json_graph_id(graph, at, &found->edge.ends[at]));
        } else {
            HW_TRY(json->kind == HW_JSON_OBJECT ? read_object(graph, found)
                                                : take_weight(graph, &found->edge));
        }
    }
}

hw_status hw_json_graph_edge(hw_json_graph *graph) {
    item found = {{.weight = NAN, .undirected = graph->undirected, .line = graph->json.input->line},
                  {INT_MAX, INT_MAX},
                  INT_MAX};
    if (graph->json.kind != HW_JSON_ARRAY && graph->json.kind != HW_JSON_OBJECT)
        return invalid(graph, "is not a list or an object");
    HW_TRY(graph->json.kind == HW_JSON_ARRAY ? read_array(graph, &found)
                                             : read_object(graph, &found));
    if (!found.edge.ends[0].length || !found.edge.ends[1].length)
        return invalid(graph, found.edge.ends[0].length ? "has no target" : "has no source");
    return hw_loader_edge(graph->loader, &found.edge);
}
