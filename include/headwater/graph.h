/* The social graph: immutable and reference-counted, so any thread may read, retain or release it.
 * An edge u→v means that u can pass a message to v. */
#ifndef HEADWATER_GRAPH_H
#define HEADWATER_GRAPH_H

#include "headwater/text.h"

typedef enum hw_direction {
    HW_DIRECTION_FORWARD,
    HW_DIRECTION_REVERSE,
    HW_DIRECTION_BOTH,
    HW_DIRECTION_AUTO /* only as an option */
} hw_direction;

typedef enum hw_weighting {
    HW_WEIGHTS_PROBABILITY,
    HW_WEIGHTS_COUNT,
    HW_WEIGHTS_CASCADE,
    HW_WEIGHTS_CONSTANT,
    HW_WEIGHTS_AUTO /* only as an option */
} hw_weighting;

/* Indexed by the enumerations, and NULL-terminated. */
extern const char *const hw_direction_names[];
extern const char *const hw_weighting_names[];

enum {
    HW_MAX_ID_BYTES = 4096
};

typedef struct hw_graph hw_graph;

typedef struct hw_graph_summary {
    uint64_t nodes, edges, bytes;
    hw_direction direction;
    hw_weighting weighting;
    double constant; /* the probability, for HW_WEIGHTS_CONSTANT */
} hw_graph_summary;

/* A graph with no nodes and no warnings. Its first patch decides its weighting. */
hw_status hw_graph_empty(hw_context *ctx, hw_graph **graph);
/* Both accept NULL. */
hw_graph *hw_graph_retain(hw_graph *graph);
void hw_graph_release(hw_graph *graph);

hw_graph_summary hw_graph_summarise(const hw_graph *graph);
/* What was assumed, dropped or merged in making this version. */
const hw_warnings *hw_graph_warnings(const hw_graph *graph);

#endif
