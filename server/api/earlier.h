/* Earlier posts that may say the same as a stored cascade. This reads the store, so it is not for
 * the loop's thread. The JSON is in scratch. */
#ifndef HW_API_EARLIER_H
#define HW_API_EARLIER_H

#include "api/fields.h"
#include "headwater/detect.h"

/* For the answer about an imported cascade. If the store cannot be read in a moment, the answer
 * gets a warning, and `*members` is left alone. */
hw_status hw_api_find_earlier(hw_context *ctx, const hw_request *request, hw_text cascade,
                              hw_answer *answer, json_t **members);

#endif
