/* Most large files number their nodes. An array by that number finds a node with far fewer cache
 * misses than the table of ids, so it is kept in front of the table while a graph is built. */
#ifndef HW_GRAPH_NUMERALS_H
#define HW_GRAPH_NUMERALS_H

#include "graph/ids.h"

/* Start zeroed, and free `nodes` with hw_free. */
typedef struct hw_numerals {
    uint32_t *nodes; /* by the id's value, counted from 1; 0 for not known */
    size_t capacity;
} hw_numerals;

/* As hw_ids_add_many. */
hw_status hw_numerals_add_many(hw_context *ctx, hw_numerals *numerals, hw_ids *ids,
                               const hw_text *texts, size_t count, uint32_t *nodes);

#endif
