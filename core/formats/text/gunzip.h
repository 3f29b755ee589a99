/* A source that inflates another if that starts as gzip does, and otherwise passes it on. */
#ifndef HW_FORMATS_GUNZIP_H
#define HW_FORMATS_GUNZIP_H

#include "headwater/text.h"

typedef struct hw_gunzip hw_gunzip;

/* Replaces `*source` with one that gives at most `max_bytes` (0 for no limit) and lasts until
 * hw_gunzip_close, which is needed after a failure too. */
hw_status hw_gunzip_open(hw_context *ctx, hw_source *source, uint64_t max_bytes,
                         hw_gunzip **gunzip);
bool hw_gunzip_inflates(const hw_gunzip *gunzip);
/* Accepts NULL. */
void hw_gunzip_close(hw_gunzip *gunzip);

/* Fails with `body_too_large`. */
hw_status hw_refuse_size(hw_context *ctx, uint64_t max_bytes, bool unzipped);
/* Reads until `into` is full or the source ends. */
hw_status hw_source_fill(hw_context *ctx, hw_source source, void *into, size_t capacity,
                         size_t *got);

#endif
