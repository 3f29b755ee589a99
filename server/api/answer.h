/* The core's answers as JSON. */
#ifndef HW_API_ANSWER_H
#define HW_API_ANSWER_H

#include "catalog.h"
#include "headwater/detect.h"

/* Writes the answer's members into an object that is open. */
void hw_answer_write(hw_buffer *out, const hw_description *graph, const hw_query *query,
                     const hw_answer *answer, double seconds);

/* Each of these writes members of an open object. The first: `origins`, `unknown_nodes` and
 * `suggestions`, where there are any. */
void hw_answer_findings(hw_buffer *out, const hw_answer *answer);
void hw_answer_graph(hw_buffer *out, const char *name, uint64_t version);
void hw_answer_ids(hw_buffer *out, const char *key, const hw_text *ids, size_t count);
void hw_answer_tree(hw_buffer *out, const hw_tree_edge *edges, size_t count);

#endif
