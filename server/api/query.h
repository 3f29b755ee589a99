/* A detection request as the core's query, in scratch. */
#ifndef HW_API_QUERY_H
#define HW_API_QUERY_H

#include "api/fields.h"

/* Query parameters of detection; NULL-terminated. */
extern const char *const hw_query_parameters[];

/* From the request's body, which is JSON or a list of sharers, and its parameters. */
hw_status hw_query_of_request(hw_context *ctx, const hw_request *request, hw_query *query,
                              hw_warnings *warnings);
/* From a JSON object, or a bare array of sharers. `parameters` may be NULL. */
hw_status hw_query_of_json(hw_context *ctx, hw_text text, const hw_parameters *parameters,
                           hw_query *query, hw_warnings *warnings);

/* The fields that evaluation shares: `method`, `solver` and `steps`; and `completeness`. */
hw_status hw_query_method(hw_context *ctx, const hw_fields *fields, const hw_method **method,
                          uint64_t *steps);
hw_status hw_query_completeness(hw_context *ctx, const hw_fields *fields,
                                hw_completeness *completeness);
/* Fails with `unknown_method`, listing the known ones. */
hw_status hw_query_find_method(hw_context *ctx, const char *name, const hw_method **method);

#endif
