/* What every route that changes a graph shares. */
#ifndef HW_API_CHANGE_H
#define HW_API_CHANGE_H

#include "api/values.h"
#include "http/request.h"
#include "store/post_edit.h"

/* Refuses, before a long upload is read, what hw_api_write would refuse after it: a graph that
 * `must_exist` and does not, or a conditional header that fails. */
hw_status hw_api_check_early(hw_context *ctx, hw_request *request, bool must_exist);

/* Makes the change to the request's graph under its conditional headers. The reply is the graph's
 * description, with `warnings` and the object `members` added. Either may be NULL, and the change's
 * edit may fill them in. Under `Prefer: respond-async` the client has a 202 by the time this
 * returns, and the handler's reply or failure becomes the outcome of a job. */
hw_status hw_api_write(hw_context *ctx, hw_request *request, hw_change change,
                       const hw_warnings *warnings, json_t *members);

/* Makes an edit that removes request->item, and replies 204. */
hw_status hw_api_remove_posts(hw_context *ctx, hw_request *request, hw_edit_kind kind);

json_t *hw_json_of_description(const hw_description *description);

#endif
