#include "headwater/text.h"

#include <string.h>

hw_text hw_text_of(const char *string) {
    return (hw_text){string, strlen(string)};
}

static bool is_space(char byte) {
    return byte == ' ' || (byte >= '\t' && byte <= '\r');
}

static bool is_no_break_space(const char *bytes) {
    return bytes[0] == '\xC2' && bytes[1] == '\xA0';
}

hw_text hw_text_trim(hw_text text) {
    while (text.length) {
        if (is_space(text.data[0]))
            text = (hw_text){text.data + 1, text.length - 1};
        else if (is_space(text.data[text.length - 1]))
            text.length--;
        else if (text.length > 1 && is_no_break_space(text.data))
            text = (hw_text){text.data + 2, text.length - 2};
        else if (text.length > 1 && is_no_break_space(text.data + text.length - 2))
            text.length -= 2;
        else
            break;
    }
    return text;
}

int hw_text_compare(hw_text left, hw_text right) {
    size_t shared = left.length < right.length ? left.length : right.length;
    int order = shared ? memcmp(left.data, right.data, shared) : 0;
    return order ? order : (left.length > right.length) - (left.length < right.length);
}

bool hw_text_is(hw_text text, const char *string) {
    size_t length = strlen(string);
    return text.length == length && (!length || memcmp(text.data, string, length) == 0);
}

size_t hw_text_character(hw_text text) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text.data;
    if (!text.length)
        return 0;
    if (bytes[0] < 0x80)
        return 1;
    size_t length = bytes[0] >= 0xF0 ? 4 : bytes[0] >= 0xE0 ? 3 : 2;
    if (bytes[0] < 0xC0 || bytes[0] > 0xF4 || text.length < length)
        return 0;
    uint32_t point = bytes[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return 0;
        point = point << 6 | (bytes[i] & 0x3FU);
    }
    bool surrogate = point >= 0xD800 && point <= 0xDFFF;
    return point < least[length] || point > 0x10FFFF || surrogate ? 0 : length;
}

int hw_text_choice(hw_text text, const char *const *names) {
    for (int i = 0; names[i]; i++)
        if (hw_text_is(text, names[i]))
            return i;
    return -1;
}

static hw_status read_text(hw_context *ctx, void *state, void *into, size_t capacity, size_t *got) {
    (void)ctx;
    hw_text *rest = state;
    *got = rest->length < capacity ? rest->length : capacity;
    if (*got) {
        memcpy(into, rest->data, *got);
        *rest = (hw_text){rest->data + *got, rest->length - *got};
    }
    return HW_OK;
}

hw_source hw_source_of(hw_text *text) {
    return (hw_source){read_text, text};
}
