#include "api/scan.h"

#include <ctype.h>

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

hw_text hw_scan_value(hw_text *rest) {
    skip_space(rest);
    if (rest->length && (*rest->data == '"' || is_word(*rest->data)))
        return hw_scan_token(rest);
    if (!rest->length || (*rest->data != '{' && *rest->data != '['))
        return take(rest, 0);
    for (size_t at = 0, depth = 0; at < rest->length;) {
        char byte = rest->data[at];
        at = byte == '"' ? string_end(*rest, at) : at + 1;
        depth += byte == '{' || byte == '[';
        if ((byte == '}' || byte == ']') && --depth == 0)
            return take(rest, at);
    }
    return take(rest, 0);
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
