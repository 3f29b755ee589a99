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
        if (hw_path_take(&rest, (hw_text){names.data, length}) && !rest.length)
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
