/* The JSON form and node-link JSON are one grammar: an object with a list of edges and perhaps one
 * of nodes, in either order, or a list of edges alone. JSON Lines has one edge a line. */
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "formats/loader.h"
#include "formats/posts/hook.h"
#include "formats/readers.h"
#include "formats/text/json.h"
#include "formats/text/number.h"
#include "graph/checks.h"

enum {
    KNOWN_KEYS = 16
};

/* What a key means in an edge. A rank is 0 for the surest name, and -1 for none. */
typedef struct edge_key {
    char spelling[32];
    size_t length, end;
    int end_rank, weight_rank;
    int direction;  /* its place among "directed", "undirected" and "type" */
    hw_name number; /* its name, if a number under it might be a weight */
} edge_key;

typedef struct json_graph {
    hw_loader *loader;
    hw_json json;
    bool undirected;
    uint32_t item_depth; /* within the object being read */
    int weight_rank;     /* of the name that edges have their weight under; -1 until one has */
    /* Whether the edges' ends may be positions in the list of nodes, and the greatest of them. */
    bool by_position;
    uint64_t last_position;
    uint32_t *listed; /* the node at each position */
    size_t listed_count, listed_capacity;
    edge_key keys[KNOWN_KEYS]; /* those seen lately */
    size_t key_count;
    char held[2][HW_MAX_ID_BYTES]; /* texts that must outlast their tokens */
} json_graph;

/* Copies the token, which must be an id, into held[slot]. */
static hw_status take_id(json_graph *graph, size_t slot, hw_text *id) {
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

/* Moves to the next key of the object at `item_depth`, or of one within it under "data" or
 * "attributes"; sets `*found` to false at its close. The last value must have been passed. */
static hw_status next_key(json_graph *graph, bool *found) {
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

/* An edge is ["a", "b"], with a weight or NetworkX's attributes after them, or an object. */

typedef struct item {
    hw_file_edge edge;
    int end_ranks[2], weight_rank; /* of the names they came under; INT_MAX until they have */
} item;

static hw_status invalid(const json_graph *graph, const char *cause) {
    return hw_fail_line(graph->loader->ctx, HW_ERR_UNPROCESSABLE, "invalid_edge",
                        graph->json.input->line,
                        "Edge %llu %s. Write it as [\"a\", \"b\", 0.5] or as {\"source\": \"a\", "
                        "\"target\": \"b\", \"weight\": 0.5}, or name its keys with source= and "
                        "target=.",
                        graph->loader->edges + 1ULL, cause);
}

static hw_status take_weight(json_graph *graph, hw_file_edge *edge) {
    hw_json *json = &graph->json;
    hw_text text = json->kind == HW_JSON_NULL ? hw_text_of("") : hw_text_trim(json->text);
    HW_TRY(hw_loader_weight(graph->loader, text, json->input->line, &edge->weight));
    return hw_json_skip(json);
}

static hw_status take_end(json_graph *graph, hw_file_edge *edge, size_t end) {
    HW_TRY(take_id(graph, end, &edge->ends[end]));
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
static const edge_key *classify(json_graph *graph, hw_text text) {
    size_t known = graph->key_count < KNOWN_KEYS ? graph->key_count : KNOWN_KEYS;
    bool fits = text.length <= sizeof graph->keys->spelling;
    for (edge_key *key = graph->keys; fits && key < graph->keys + known; key++)
        if (key->length == text.length && memcmp(key->spelling, text.data, text.length) == 0)
            return key;
    edge_key *key = &graph->keys[graph->key_count++ % KNOWN_KEYS];
    *key = (edge_key){.length = text.length,
                      .weight_rank = hw_loader_weight_rank(graph->loader, text),
                      .direction = hw_name_rank(text, "directed undirected type")};
    key->end_rank = rank_end(graph->loader->options, text, &key->end);
    if (hw_name_may_be_weight(text))
        key->number = hw_name_of(text);
    memcpy(key->spelling, text.data, fits ? text.length : 0);
    return key;
}

static hw_status take_member(json_graph *graph, item *found) {
    hw_json *json = &graph->json;
    const edge_key *key = classify(graph, json->text);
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

static hw_status read_object(json_graph *graph, item *found) {
    graph->item_depth = graph->json.depth;
    for (bool more;;) {
        HW_TRY(next_key(graph, &more));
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

static hw_status read_array(json_graph *graph, item *found) {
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
            HW_TRY(take_id(graph, at, &found->edge.ends[at]));
        } else {
            HW_TRY(json->kind == HW_JSON_OBJECT ? read_object(graph, found)
                                                : take_weight(graph, &found->edge));
        }
    }
}

static hw_status read_edge(json_graph *graph) {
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

/* A node is an id or an object. Older node-link files give an edge's ends as positions in the list
 * of nodes. They are taken so when all are whole numbers within the list and some are not its ids.
 */

static hw_status read_node_members(json_graph *graph, hw_text *id, hw_name *name, hw_text *label) {
    hw_json *json = &graph->json;
    int best = INT_MAX;
    graph->item_depth = json->depth;
    for (bool more;;) {
        HW_TRY(next_key(graph, &more));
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
            HW_TRY(take_id(graph, 1, label));
        if (rank >= 0 && rank < best && (usable || !rank)) {
            best = rank;
            HW_TRY(take_id(graph, 0, id));
        }
        HW_TRY(hw_json_skip(json));
    }
}

static hw_status read_node(json_graph *graph) {
    hw_loader *loader = graph->loader;
    uint64_t line = loader->input.line;
    hw_text id = {0}, label = {0};
    hw_name name;
    uint32_t node;
    if (graph->json.kind != HW_JSON_OBJECT) {
        graph->by_position = false;
        HW_TRY(take_id(graph, 0, &id));
        return hw_loader_node(loader, id, line, &node);
    }
    HW_TRY(read_node_members(graph, &id, &name, &label));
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
static hw_status gather(json_graph *graph, uint32_t *map, hw_ids *listed) {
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

static hw_status move_to_positions(json_graph *graph, uint32_t *map, hw_ids *listed) {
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

static hw_status resolve_positions(json_graph *graph) {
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

static hw_status read_list(json_graph *graph, hw_status (*read_item)(json_graph *graph)) {
    for (;;) {
        HW_TRY(hw_json_next(&graph->json));
        if (graph->json.kind == HW_JSON_CLOSE)
            return HW_OK;
        HW_TRY(read_item(graph));
    }
}

static hw_status misshapen(const json_graph *graph, const char *cause) {
    return hw_fail_line(graph->loader->ctx, HW_ERR_UNPROCESSABLE, "invalid_graph",
                        graph->json.input->line,
                        "The JSON %s. Send {\"edges\": [[\"a\", \"b\", 0.5], …]}, or node-link "
                        "JSON with \"nodes\" and \"links\".",
                        cause);
}

static hw_status set_undirected(json_graph *graph) {
    bool late = !graph->undirected && graph->loader->edges;
    if (late && graph->loader->undirected)
        return misshapen(graph, "says that it is undirected after some edges have said so");
    graph->undirected = true;
    return late ? hw_loader_mirror(graph->loader) : HW_OK;
}

/* At the first token of a member's value. Wrappers may hold anything, so less is asked of them. */
static hw_status read_member(json_graph *graph, int member, bool outermost, bool *has_edges) {
    hw_json *json = &graph->json;
    hw_loader *loader = graph->loader;
    if ((member == EDGES || member == LINKS) && json->kind == HW_JSON_ARRAY) {
        if (loader->edges)
            return misshapen(graph, "has more than one list of edges");
        *has_edges = true;
        return read_list(graph, read_edge);
    }
    if ((member == NODES || member == VERTICES) && json->kind == HW_JSON_ARRAY)
        return read_list(graph, read_node);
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

static hw_status read_lines(json_graph *graph) {
    graph->json.many = true;
    graph->by_position = false;
    for (;;) {
        HW_TRY(hw_json_next(&graph->json));
        if (graph->json.kind == HW_JSON_END)
            return HW_OK;
        HW_TRY(read_edge(graph));
    }
}

static hw_status read_document(json_graph *graph) {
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
        HW_TRY(read_list(graph, read_edge));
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
    return resolve_positions(graph);
}

hw_status hw_read_json_graph(hw_loader *loader) {
    bool posts = false;
    HW_TRY(hw_posts_recognise(&loader->input, NULL, loader->options, HW_POSTS_AS_GRAPH, &posts));
    if (posts)
        return hw_read_reshares(loader, NULL);
    json_graph graph = {.loader = loader,
                        .json = {.input = &loader->input},
                        .weight_rank = -1,
                        .by_position = true};
    hw_status status = read_document(&graph);
    hw_free(graph.listed);
    return status;
}
