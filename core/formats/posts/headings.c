#include "formats/posts/headings.h"

#include <string.h>

#include "formats/text/names.h"

/* Letters and digits in lower case, and 0 for punctuation. */
static char significant(char byte) {
    if (hw_is_letter(byte))
        return (char)(byte | 0x20);
    return (char)(hw_is_digit(byte) || byte & 0x80 ? byte : 0);
}

bool hw_path_take(hw_text *path, hw_text name) {
    size_t at = 0;
    for (size_t i = 0; i < name.length; i++) {
        if (!significant(name.data[i]))
            continue;
        while (at < path->length && !significant(path->data[at]))
            at++;
        if (at == path->length || significant(path->data[at++]) != significant(name.data[i]))
            return false;
    }
    if (!at)
        return false;
    while (at < path->length && path->data[at] != '.' && !significant(path->data[at]))
        at++;
    if (at < path->length && path->data[at++] != '.')
        return false;
    *path = (hw_text){path->data + at, path->length - at};
    return true;
}

bool hw_path_is_among(hw_text path, hw_text names) {
    while (names.length) {
        const char *bar = memchr(names.data, '|', names.length);
        size_t length = bar ? (size_t)(bar - names.data) : names.length;
        hw_text rest = path;
        hw_text name = {names.data, length};
        if (hw_path_take(&rest, name) ? !rest.length : hw_text_compare(path, name) == 0)
            return true;
        length += bar != NULL;
        names = (hw_text){names.data + length, names.length - length};
    }
    return false;
}

int hw_path_rank(hw_text path, const char *names) {
    for (int rank = 0; names && *names; rank++)
        if (hw_path_is_among(path, hw_name_next(&names)))
            return rank;
    return -1;
}

static bool begins(hw_text name, hw_text path) {
    size_t at = 0;
    for (size_t i = 0; i < path.length; i++) {
        if (!significant(path.data[i]))
            continue;
        while (at < name.length && !significant(name.data[at]))
            at++;
        if (at == name.length || significant(name.data[at++]) != significant(path.data[i]))
            return false;
    }
    return true;
}

bool hw_path_begins_one(hw_text path, hw_text names) {
    for (size_t start = 0, end = 0; start < names.length; start = ++end) {
        while (end < names.length && names.data[end] != ' ' && names.data[end] != '|')
            end++;
        if (begins((hw_text){names.data + start, end - start}, path))
            return true;
    }
    return false;
}
