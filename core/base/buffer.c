#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "headwater/text.h"

static bool make_room(hw_buffer *buffer, size_t more) {
    if (!buffer->failed && buffer->capacity - buffer->length < more) {
        size_t needed = buffer->length + more;
        buffer->failed = hw_reserve(buffer->ctx, &buffer->data, &buffer->capacity,
                                    needed < 1000 ? 1000 : needed, 1) != HW_OK;
    }
    return !buffer->failed;
}

void hw_buffer_append(hw_buffer *buffer, const void *data, size_t length) {
    if (length && make_room(buffer, length)) {
        memcpy(buffer->data + buffer->length, data, length);
        buffer->length += length;
    }
}

void hw_buffer_string(hw_buffer *buffer, const char *string) {
    hw_buffer_append(buffer, string, strlen(string));
}

void hw_buffer_format(hw_buffer *buffer, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (length <= 0 || !make_room(buffer, (size_t)length + 1))
        return;
    va_start(arguments, format);
    vsnprintf(buffer->data + buffer->length, (size_t)length + 1, format, arguments);
    va_end(arguments);
    buffer->length += (size_t)length;
}

void hw_buffer_integer(hw_buffer *buffer, uint64_t value) {
    char digits[20];
    size_t first = sizeof digits;
    do {
        digits[--first] = (char)('0' + value % 10);
        value /= 10;
    } while (value);
    hw_buffer_append(buffer, digits + first, sizeof digits - first);
}

void hw_buffer_number(hw_buffer *buffer, double value) {
    char text[32];
    hw_buffer_append(buffer, text, (size_t)snprintf(text, sizeof text, "%.15g", value));
}

void hw_buffer_exact(hw_buffer *buffer, double value) {
    char text[32];
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, value);
        if (strtod(text, NULL) == value)
            break;
    }
    hw_buffer_string(buffer, text);
}

void hw_buffer_json(hw_buffer *buffer, hw_text text) {
    hw_buffer_append(buffer, "\"", 1);
    size_t copied = 0;
    for (size_t at = 0; at < text.length;) {
        unsigned char byte = (unsigned char)text.data[at];
        size_t plain = byte >= 0x80 ? hw_text_character((hw_text){text.data + at, text.length - at})
                                    : byte >= ' ' && byte != '"' && byte != '\\' && byte != 0x7F;
        if (plain) {
            at += plain;
            continue;
        }
        hw_buffer_append(buffer, text.data + copied, at - copied);
        if (byte == '"' || byte == '\\')
            hw_buffer_format(buffer, "\\%c", byte);
        else
            hw_buffer_format(buffer, "\\u%04x", byte >= 0x80 ? 0xFFFDU : byte);
        copied = ++at;
    }
    if (copied < text.length)
        hw_buffer_append(buffer, text.data + copied, text.length - copied);
    hw_buffer_append(buffer, "\"", 1);
}

static hw_status write_buffer(hw_context *ctx, void *state, const void *data, size_t length) {
    (void)ctx;
    hw_buffer *buffer = state;
    hw_buffer_append(buffer, data, length);
    return buffer->failed ? HW_ERR_MEMORY : HW_OK;
}

hw_sink hw_sink_of(hw_buffer *buffer) {
    return (hw_sink){write_buffer, buffer};
}
