/* A request's `claim`, and the members that it adds to an answer; and a cascade's `earlier`. Those
 * read the store, so they are not for the loop's thread. The JSON is in scratch. */
#ifndef HW_API_CLAIM_H
#define HW_API_CLAIM_H

#include "api/fields.h"
#include "headwater/detect.h"

/* Sets query->claim if the fields have one. */
hw_status hw_claim_request_read(hw_context *ctx, const hw_fields *fields, hw_query *query);

/* As hw_detect, for a query with a claim. `*members` is an object. */
hw_status hw_api_trace_claim(hw_context *ctx, const hw_request *request, const hw_query *query,
                             hw_answer *answer, json_t **members);

/* For the answer about an imported cascade. If the store cannot be read in a moment, the answer
 * gets a warning, and `*members` is left alone. */
hw_status hw_api_find_earlier(hw_context *ctx, const hw_request *request, hw_text cascade,
                              hw_answer *answer, json_t **members);

#endif
