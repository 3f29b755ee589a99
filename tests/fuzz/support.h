/* What every fuzz target needs. */
#ifndef HW_TESTS_FUZZ_SUPPORT_H
#define HW_TESTS_FUZZ_SUPPORT_H

#include "headwater/text.h"

/* Each target defines this. The context is fresh, and its budget is 256 MiB; the run fails if any
 * of that is left allocated. */
void fuzz_one(hw_context *ctx, hw_text input);

/* Aborts, which is how a fuzzer learns of a fault, unless `condition` holds. */
#define fuzz_require(condition) ((condition) ? (void)0 : fuzz_abort(#condition, __FILE__, __LINE__))
_Noreturn void fuzz_abort(const char *condition, const char *file, int line);

/* Whether `status` is HW_OK. If not, the context must hold a matching error that blames the input.
 */
bool fuzz_passed(const hw_context *ctx, hw_status status);

/* The entry point that libFuzzer and the replay call. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif
