/* An edge is ["a", "b"], with a weight or NetworkX's attributes after them, or an object. */
#include <limits.h>
#include <math.h>
#include <string.h>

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
    for (*end = 0; *end < 2; ++*end) {
        int rank =
            chosen[*end] ? hw_name_matches(key, chosen[*end]) - 1 : hw_name_rank(key, others[*end]);
        if (rank >= 0)
            return rank + 1;
    }
    return -1;
}

/* Every edge repeats the same few keys, and ranking one takes longer than all the rest. */
static const hw_edge_key *classify(hw_json_graph *graph, hw_text text) {
    size_t known = graph->key_count < HW_JSON_KNOWN_KEYS ? graph->key_count : HW_JSON_KNOWN_KEYS;
    bool fits = text.length <= sizeof graph->keys->spelling;
    for (hw_edge_key *key = graph->keys; fits && key < graph->keys + known; key++)
        if (key->length == text.length && memcmp(key->spelling, text.data, text.length) == 0)
            return key;
    hw_edge_key *key = &graph->keys[graph->key_count++ % HW_JSON_KNOWN_KEYS];
    *key = (hw_edge_key){.length = text.length,
                         .weight_rank = hw_loader_weight_rank(graph->loader, text),
                         .direction = hw_name_rank(text, "directed undirected type")};
    key->end_rank = rank_end(graph->loader->options, text, &key->end);
    if (hw_name_may_be_weight(text))
        key->number = hw_name_of(text);
    memcpy(key->spelling, text.data, fits ? text.length : 0);
    return key;
}

static hw_status take_member(hw_json_graph *graph, item *found) {
    hw_json *json = &graph->json;
    const hw_edge_key *key = classify(graph, json->text);
    bool own = json->depth == graph->item_depth;
    HW_TRY(hw_json_next(json));
    if (key->end_rank >= 0 && key->end_rank == found->end_ranks[key->end] && own)
        return invalid(graph, "names one of its ends twice");
    if (key->end_rank >= 0 && key->end_rank < found->end_ranks[key->end]) {
        found->end_ranks[key->end] = key->end_rank;
        return take_end(graph, &found->edge, key->end);
    }
    bool number = json->kind >= HW_JSON_INTEGER && json->kind <= HW_JSON_NOT_FINITE;
    if (key->weight_rank >= 0 && key->weight_rank <= found->weight_rank &&
        (number || !key->weight_rank || graph->loader->weight || hw_number_any(json->text))) {
        if (key->weight_rank == found->weight_rank)
            return invalid(graph, "has two weights");
        found->weight_rank = key->weight_rank;
        return take_weight(graph, &found->edge);
    }
    if (key->direction >= 0 && hw_name_rank(json->text, "false true undirected") == key->direction)
        found->edge.undirected = true;
    if (key->direction >= 0 && hw_name_rank(json->text, "true false directed") == key->direction)
        found->edge.undirected = false;
    if (number && key->number.text[0])
        graph->loader->unused_number = key->number;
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
    if (graph->loader->direction == HW_DIRECTION_AUTO)
        graph->loader->direction_cause = ""; /* this form is our own, and runs one way */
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
