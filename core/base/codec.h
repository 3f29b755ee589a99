/* The encoding of all that is stored: little-endian values in checksummed frames, under a tag and
 * a version. A frame is checked before any of it is handed out, so damage is found before it can
 * be taken for a length. docs/storage.md gives the layout.
 *
 * Failures stick: after one, writes do nothing and reads give zeros or NULL. So code runs straight
 * through and takes the status from the finish function, which must always be called. */
#ifndef HW_BASE_CODEC_H
#define HW_BASE_CODEC_H

#include "headwater/text.h"

enum {
    HW_CODEC_FRAME_BYTES = 1 << 16
};

/* Only `status` is for callers to read. */
typedef struct hw_encoder {
    hw_status status;
    hw_context *ctx;
    hw_sink sink;
    char *frame;
    size_t used;
    uint64_t checksum;
} hw_encoder;

/* `tag` is four characters that name what follows. Versions start at 1. */
void hw_encode_begin(hw_encoder *encoder, hw_context *ctx, hw_sink sink, const char *tag,
                     uint32_t version);
void hw_encode_u32(hw_encoder *encoder, uint32_t value);
void hw_encode_u64(hw_encoder *encoder, uint64_t value);
void hw_encode_f64(hw_encoder *encoder, double value);
/* Fixed-width integers or floats, never structs. The count is not written. */
void hw_encode_array(hw_encoder *encoder, const void *items, size_t count, size_t size);
/* A length and the bytes. Enumerations are stored so, by name. */
void hw_encode_string(hw_encoder *encoder, const char *string);
hw_status hw_encode_finish(hw_encoder *encoder);

/* Only `status` and `version` are for callers to read. */
typedef struct hw_decoder {
    hw_status status;
    uint32_t version;
    hw_context *ctx;
    hw_source source;
    char *frame;
    size_t used, length;
    uint64_t checksum;
} hw_decoder;

/* Accepts versions from 1 to `newest`. Every fault in the bytes is HW_ERR_CORRUPT `corrupt`. */
void hw_decode_begin(hw_decoder *decoder, hw_context *ctx, hw_source source, const char *tag,
                     uint32_t newest);
uint32_t hw_decode_u32(hw_decoder *decoder);
uint64_t hw_decode_u64(hw_decoder *decoder);
double hw_decode_f64(hw_decoder *decoder);
/* Fills the caller's array; after a failure its content is undefined. */
void hw_decode_into(hw_decoder *decoder, void *items, size_t count, size_t size);
/* A new array from hw_alloc, or NULL after any failure. */
void *hw_decode_array(hw_decoder *decoder, uint64_t count, size_t size);
/* A string that must fit `capacity` with its NUL; empty after a failure. */
void hw_decode_string(hw_decoder *decoder, char *string, size_t capacity);
/* Fails the decoder unless `holds`; `what` completes "The stored data has a bad ...". Gives whether
 * all is still well. A checksum does not vouch for meaning: check every index and range. */
bool hw_decode_require(hw_decoder *decoder, bool holds, const char *what);
/* Also fails unless everything has been read. */
hw_status hw_decode_finish(hw_decoder *decoder);

#endif
