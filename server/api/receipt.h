/* The reply to a change that has been made, which must not fail for want of budget. */
#ifndef HW_API_RECEIPT_H
#define HW_API_RECEIPT_H

#include "service.h"

typedef hw_status hw_reply_writer(hw_context *ctx, hw_buffer *out, const void *state);
/* Empties `out`, and has `write` fill it from the service's reserve. */
hw_status hw_api_reply_on_reserve(hw_context *ctx, const hw_service *service, hw_buffer *out,
                                  hw_reply_writer *write, const void *state);

#endif
