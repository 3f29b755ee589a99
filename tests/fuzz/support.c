#include "support.h"

#include <stdio.h>
#include <stdlib.h>

void fuzz_abort(const char *condition, const char *file, int line) {
    fprintf(stderr, "%s:%d: this does not hold: %s\n", file, line, condition);
    abort();
}

bool fuzz_passed(const hw_context *ctx, hw_status status) {
    const hw_error *error = &ctx->error;
    fuzz_require(status == HW_OK || (error->status == status && error->code && error->detail[0]));
    fuzz_require(status != HW_ERR_INTERNAL);
    return status == HW_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    hw_memory memory = {.limit = 256 << 20};
    hw_context ctx;
    hw_context_init(&ctx, &memory);
    fuzz_one(&ctx, (hw_text){size ? (const char *)data : "", size});
    hw_context_destroy(&ctx);
    fuzz_require(atomic_load(&memory.used) == 0);
    return 0;
}
