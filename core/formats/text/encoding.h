/* Which character set a file is in, and a source that turns it into UTF-8. */
#ifndef HW_FORMATS_ENCODING_H
#define HW_FORMATS_ENCODING_H

#include "headwater/text.h"

enum {
    HW_CHUNK_BYTES = 32 << 10
};

/* The encoding that a byte-order mark shows, else the one `stated` by the user (or NULL), else the
 * one that the start of the file declares or betrays. NULL when nothing tells. */
hw_status hw_encoding_choose(hw_context *ctx, hw_text start, const char *stated,
                             const char **encoding);

typedef struct hw_recoder hw_recoder;

/* Replaces `*source`, of which `start` (at most HW_CHUNK_BYTES) was already read, with one that
 * gives UTF-8, and the byte 0xFF for what is not valid in `encoding`. Close after a failure too. */
hw_status hw_recoder_open(hw_context *ctx, hw_source *source, hw_text start, const char *encoding,
                          hw_recoder **recoder);
/* Accepts NULL. */
void hw_recoder_close(hw_recoder *recoder);

/* The code point of a Windows-1252 byte above 0x7F, or 0 if it has none. */
uint32_t hw_encoding_western(unsigned char byte);
/* Writes a code point as UTF-8 and returns its end. */
char *hw_encoding_put(char *out, uint32_t point);

#endif
