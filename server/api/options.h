/* The query parameters that tell a reader how to take a file. */
#ifndef HW_API_OPTIONS_H
#define HW_API_OPTIONS_H

#include "http/request.h"

/* Those of any file, and those of an export of posts. */
#define HW_TEXT_PARAMETERS "skip_rows", "delimiter", "encoding", "sheet", "timezone", "date_order"
#define HW_POST_PARAMETERS                                                                         \
    "group", "ids", "replies", "account", "time", "post", "parent", "via", "link", "text", "cascade"
#define HW_GRAPH_PARAMETERS                                                                        \
    "format", "direction", "weights", "source", "target", "weight", "label", "header", "decimal",  \
        "merge_ids", HW_TEXT_PARAMETERS, HW_POST_PARAMETERS

/* Those of a graph's file; NULL-terminated. */
extern const char *const hw_graph_parameters[];

/* The options borrow from the parameters. The first sets no limit on size. */
hw_read_options hw_options_read(const hw_parameters *parameters);
hw_read_options hw_options_of(const hw_request *request);

#endif
