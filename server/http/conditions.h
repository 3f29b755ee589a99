/* If-Match and If-None-Match. A graph's entity tag is its version in quotes. */
#ifndef HW_HTTP_CONDITIONS_H
#define HW_HTTP_CONDITIONS_H

#include "http/request.h"

/* Fails with `precondition_failed` unless the request may act on that version, 0 being no graph.
 * `request` is an hw_request: this serves as an hw_change's `allow`. */
hw_status hw_conditions_allow(hw_context *ctx, void *request, uint64_t version);

/* For a GET: sets the reply's version, and its status to 304 if the client has that version. */
hw_status hw_conditions_read(hw_context *ctx, hw_request *request, uint64_t version);

#endif
