#include "api/scan.h"

#include <ctype.h>

enum {
    BLOCK_BYTES = 64
};

static hw_text take(hw_text *rest, size_t length) {
    hw_text taken = {rest->data, length};
    *rest = (hw_text){rest->data + length, rest->length - length};
    return taken;
}

static void skip_space(hw_text *rest) {
    while (rest->length && (*rest->data == ' ' || *rest->data == '\n' || *rest->data == '\r' ||
                            *rest->data == '\t'))
        take(rest, 1);
}

static bool is_word(char byte) {
    return isalnum((unsigned char)byte) || byte == '-' || byte == '+' || byte == '.';
}

/* One past the end of the string that opens at `at`. */
static size_t string_end(hw_text text, size_t at) {
    for (at++; at < text.length; at++) {
        if (text.data[at] == '"')
            return at + 1;
        at += text.data[at] == '\\';
    }
    return text.length;
}

hw_text hw_scan_token(hw_text *rest) {
    if (rest->data[0] == '"')
        return take(rest, string_end(*rest, 0));
    size_t length = 0;
    while (length < rest->length && is_word(rest->data[length]))
        length++;
    return take(rest, length ? length : 1);
}

bool hw_scan_accept(hw_text *rest, char byte) {
    skip_space(rest);
    return rest->length && *rest->data == byte && take(rest, 1).length;
}

/* The number of quotes in a block that has no bracket, brace or backslash; else -1. It is written
 * for the compiler to vectorise. */
static int quotes_in_plain_block(const char *block) {
    unsigned char quotes = 0, others = 0;
    for (int i = 0; i < BLOCK_BYTES; i++) {
        char folded = (char)(block[i] | 0x20);
        quotes = (unsigned char)(quotes + (block[i] == '"'));
        others |= (folded == '{') | (folded == '}') | (block[i] == '\\');
    }
    return others ? -1 : quotes;
}

/* One past the end of the array or object that opens the text, or 0 if it never ends. */
static size_t container_end(hw_text text) {
    bool quoted = false;
    for (size_t at = 0, depth = 0; at < text.length;) {
        size_t stop = at + BLOCK_BYTES;
        int quotes = stop <= text.length ? quotes_in_plain_block(text.data + at) : -1;
        if (quotes >= 0) {
            quoted ^= quotes % 2;
            at = stop;
        }
        while (at < stop && at < text.length) {
            char byte = text.data[at++];
            quoted ^= byte == '"';
            at += quoted && byte == '\\';
            depth += !quoted && (byte == '{' || byte == '[');
            if (!quoted && (byte == '}' || byte == ']') && --depth == 0)
                return at;
        }
    }
    return 0;
}

hw_text hw_scan_value(hw_text *rest) {
    skip_space(rest);
    if (rest->length && (*rest->data == '"' || is_word(*rest->data)))
        return hw_scan_token(rest);
    if (!rest->length || (*rest->data != '{' && *rest->data != '['))
        return take(rest, 0);
    return take(rest, container_end(*rest));
}

hw_text hw_scan_member(hw_text object, const char *quoted_key) {
    for (char lead = '{'; hw_scan_accept(&object, lead); lead = ',') {
        hw_text key = hw_scan_value(&object);
        if (!hw_scan_accept(&object, ':'))
            break;
        skip_space(&object);
        if (hw_text_is(key, quoted_key))
            return object;
        hw_scan_value(&object);
    }
    return take(&object, 0);
}
