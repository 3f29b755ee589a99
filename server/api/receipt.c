#include "api/receipt.h"

#include "api/values.h"

hw_status hw_api_reply_on_reserve(hw_context *ctx, const hw_service *service, hw_buffer *out,
                                  hw_reply_writer *write, const void *state) {
    hw_context spare;
    hw_context_init(&spare, service->reserve);
    hw_free(out->data);
    *out = (hw_buffer){.ctx = &spare};
    hw_status status = write(&spare, out, state);
    out->ctx = ctx;
    if (status != HW_OK || out->failed)
        ctx->error = spare.error;
    hw_context_destroy(&spare);
    hw_json_begin(ctx);
    return out->failed ? HW_ERR_MEMORY : status;
}
