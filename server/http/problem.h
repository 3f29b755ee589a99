/* Errors as RFC 9457 problems. */
#ifndef HW_HTTP_PROBLEM_H
#define HW_HTTP_PROBLEM_H

#include "http/request.h"

unsigned hw_problem_status(const hw_error *error);
/* The same, but a write that ran out of memory is 507: trying it again is unlikely to help. */
unsigned hw_problem_status_of(const hw_request *request, const hw_error *error);

/* Opens a problem object. The caller may add members, and closes it. */
void hw_problem_open(hw_buffer *out, const char *key, const hw_error *error, unsigned status);

/* Marks a reply as that problem, for a caller that writes the body itself. */
void hw_problem_mark(hw_reply *reply, const hw_error *error, unsigned status);

/* Replaces a reply with the problem. Its text is charged to `ctx`, which should have no limit, so
 * that there is room to say that there is no room. */
void hw_problem_reply(hw_context *ctx, hw_reply *reply, const hw_error *error, unsigned status);

#endif
