/* Borrowed text, a growing buffer to write text into, and byte streams. */
#ifndef HEADWATER_TEXT_H
#define HEADWATER_TEXT_H

#include "headwater/context.h"

/* Bytes that someone else owns; not NUL-terminated. */
typedef struct hw_text {
    const char *data;
    size_t length;
} hw_text;

/* The two arguments of a "%.*s" that quotes users' text in a message, cut to a readable length. */
#define HW_QUOTE(text) (int)((text).length < 80 ? (text).length : 80), (text).data

hw_text hw_text_of(const char *string);
/* Without surrounding white space: ASCII's, and the no-break space. */
hw_text hw_text_trim(hw_text text);
/* Byte order, which is code point order; a prefix comes first. */
int hw_text_compare(hw_text left, hw_text right);
bool hw_text_is(hw_text text, const char *string);
/* The length of the valid UTF-8 character that starts `text`, or 0. */
size_t hw_text_character(hw_text text);
/* The index of `text` in a NULL-terminated list of names, or -1. */
int hw_text_choice(hw_text text, const char *const *names);

/* Start as `{.ctx = ctx}` and free `data` with hw_free. Once an append fails, `failed` stays set
 * and ctx->error says why, so a writer checks once, at its end. */
typedef struct hw_buffer {
    hw_context *ctx;
    char *data;
    size_t length, capacity;
    bool failed;
} hw_buffer;

void hw_buffer_append(hw_buffer *buffer, const void *data, size_t length);
void hw_buffer_string(hw_buffer *buffer, const char *string);
void hw_buffer_format(hw_buffer *buffer, const char *format, ...) HW_PRINTF(2, 3);
void hw_buffer_integer(hw_buffer *buffer, uint64_t value);
/* A finite number to 15 significant digits, which hides rounding noise. */
void hw_buffer_number(hw_buffer *buffer, double value);
/* A finite number with as few digits, from 15 up, as read back to the same double. */
void hw_buffer_exact(hw_buffer *buffer, double value);
/* A quoted JSON string. Bytes that are not UTF-8 become U+FFFD. */
void hw_buffer_json(hw_buffer *buffer, hw_text text);

/* Bytes to pull. `read` may block; it gives at least one byte, or 0 at the end. */
typedef struct hw_source {
    hw_status (*read)(hw_context *ctx, void *state, void *into, size_t capacity, size_t *got);
    void *state;
} hw_source;

/* Somewhere to push bytes. `write` takes them all or fails. */
typedef struct hw_sink {
    hw_status (*write)(hw_context *ctx, void *state, const void *data, size_t length);
    void *state;
} hw_sink;

/* A source that consumes `*text`, and a sink that appends to `*buffer`. */
hw_source hw_source_of(hw_text *text);
hw_sink hw_sink_of(hw_buffer *buffer);

#endif
