#include "scope.h"

#include <assert.h>
#include <ctype.h>
#include <fnmatch.h>
#include <string.h>

enum {
    MOST_PATTERN_BYTES = 255 /* room for the longest name and many stars */
};

bool hw_scope_is_valid(hw_text list) {
    size_t length = 0;
    for (size_t i = 0; i < list.length; i++) {
        char byte = list.data[i];
        if (byte == ',' && length)
            length = 0;
        else if (isalnum((unsigned char)byte) || (byte && strchr("._-*", byte)))
            length++;
        else
            return false;
        if (length > MOST_PATTERN_BYTES)
            return false;
    }
    return length > 0;
}

bool hw_scope_allows(const char *scope, const char *graph) {
    if (!scope)
        return true;
    assert(hw_scope_is_valid(hw_text_of(scope)));
    while (*scope) {
        char pattern[MOST_PATTERN_BYTES + 1] = "";
        size_t length = strcspn(scope, ",");
        memcpy(pattern, scope, length);
        if (fnmatch(pattern, graph, 0) == 0)
            return true;
        scope += length;
        if (*scope == ',')
            scope++;
    }
    return false;
}
