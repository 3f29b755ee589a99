/* Whether a saved case still holds: its request is answered again, and the two answers compared. */
#ifndef HW_API_CASE_CHECK_H
#define HW_API_CASE_CHECK_H

#include "api/body.h"
#include "store/cases.h"

/* Adds `changed` to `members`, and `today` if it is true. Today's data is request->entry. */
hw_status hw_case_check(hw_context *ctx, const hw_request *request, const hw_saved_case *saved,
                        json_t *members);

#endif
