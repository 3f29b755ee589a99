/* The answer to a claim, with the members that it adds. This reads the store, so it is not for the
 * loop's thread. The JSON is in scratch. */
#ifndef HW_API_CLAIM_H
#define HW_API_CLAIM_H

#include "api/fields.h"
#include "headwater/detect.h"

/* As hw_detect, for a query with a claim. `*members` is an object. */
hw_status hw_api_trace_claim(hw_context *ctx, const hw_request *request, const hw_query *query,
                             hw_answer *answer, json_t **members);

#endif
