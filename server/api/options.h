/* The query parameters that tell a reader how to take a file. */
#ifndef HW_API_OPTIONS_H
#define HW_API_OPTIONS_H

#include "http/request.h"

#define HW_TEXT_PARAMETERS "skip_rows", "delimiter", "encoding"

/* Those of a graph's file; NULL-terminated. */
extern const char *const hw_graph_parameters[];

/* The options borrow from the parameters. The first sets no limit on size. */
hw_read_options hw_options_read(const hw_parameters *parameters);
hw_read_options hw_options_of(const hw_request *request);

#endif
