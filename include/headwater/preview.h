/* What a preview of a file needs besides the readers themselves. */
#ifndef HEADWATER_PREVIEW_H
#define HEADWATER_PREVIEW_H

#include "headwater/formats.h"

typedef enum hw_file_kind {
    HW_FILE_POSTS,
    HW_FILE_EDGES,
    HW_FILE_CASCADES,
    HW_FILE_SHARERS
} hw_file_kind;

/* Indexed by the enumeration, and NULL-terminated. */
extern const char *const hw_file_kind_names[];

/* What a file looks like from its start. It notes the format, and a table's headings. `*kind` is
 * edges if it fails, or if nothing tells. */
hw_status hw_file_recognise(hw_context *ctx, hw_text file, const hw_read_options *options,
                            hw_file_kind *kind);

/* Up to `most` edges among the nodes that the file named first, each as its sender and receiver,
 * which point into the graph. Returns how many. O(edges). */
size_t hw_graph_first_edges(const hw_graph *graph, hw_text (*edges)[2], size_t most);

#endif
