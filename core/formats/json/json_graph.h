/* What the readers of a JSON graph's outline, nodes and edges share. */
#ifndef HW_FORMATS_JSON_GRAPH_H
#define HW_FORMATS_JSON_GRAPH_H

#include "formats/loader.h"
#include "formats/text/json.h"

enum {
    HW_JSON_KNOWN_KEYS = 16
};

/* What a key means in an edge. A rank is 0 for the surest name, and -1 for none. */
typedef struct hw_edge_key {
    char spelling[32];
    size_t length, end;
    int end_rank, weight_rank;
    int direction;  /* its place among "directed", "undirected" and "type" */
    hw_name number; /* its name, if a number under it might be a weight */
} hw_edge_key;

typedef struct hw_json_graph {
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
    hw_edge_key keys[HW_JSON_KNOWN_KEYS]; /* those seen lately */
    size_t key_count;
    char held[2][HW_MAX_ID_BYTES]; /* texts that must outlast their tokens */
} hw_json_graph;

/* Each starts at the first token of one item of the list and ends at its last. */
hw_status hw_json_graph_edge(hw_json_graph *graph);
hw_status hw_json_graph_node(hw_json_graph *graph);
/* At the end: if the edges' ends were positions, makes them the nodes at those positions. */
hw_status hw_json_graph_resolve(hw_json_graph *graph);

/* Copies the token, which must be an id, into held[slot]. */
hw_status hw_json_graph_id(hw_json_graph *graph, size_t slot, hw_text *id);
/* Moves to the next key of the object at `item_depth`, or of one within it under "data" or
 * "attributes"; sets `*found` to false at its close. The last value must have been passed. */
hw_status hw_json_graph_key(hw_json_graph *graph, bool *found);

#endif
