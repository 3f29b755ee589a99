/* Files that are known by their first bytes and are not read. */
#ifndef HW_FORMATS_SIGNATURE_H
#define HW_FORMATS_SIGNATURE_H

#include "headwater/text.h"

/* Fails with `unsupported_format` if `start` begins an archive, a workbook or the like.
 * `wide` says that it is UTF-16 or UTF-32, where zero bytes are no sign of binary data. */
hw_status hw_signature_check(hw_context *ctx, hw_text start, bool wide);
/* Fails with `unsupported_format`: "This is `what`, which is not read. `advice`" */
hw_status hw_signature_refuse(hw_context *ctx, const char *what, const char *advice);

#endif
