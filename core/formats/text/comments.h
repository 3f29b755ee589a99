/* Which lines of a table are comments.
 *
 * A line that starts with # or % is a comment, except that hashtags are ids too: where a delimiter
 * other than space divides "#word,…" and the ids are not all numbers, it is a row. Lines that start
 * with "// " or with a Markdown fence are comments too. */
#ifndef HW_FORMATS_COMMENTS_H
#define HW_FORMATS_COMMENTS_H

#include <string.h>

#include "formats/text/row.h"

static inline bool hw_is_comment_mark(const char *at) {
    return *at == '#' || *at == '%';
}

static inline bool hw_is_comment(const char *at, char delimiter, bool numeric) {
    /* A Markdown fence is alone on its line but for a language's name. */
    if (!hw_is_comment_mark(at))
        return (*at == '`' && memcmp(at, "```", 3) == 0 && at[strcspn(at, ",;|\t\n")] == '\n') ||
               (*at == '/' && memcmp(at, "// ", 3) == 0);
    if (numeric || delimiter == HW_SPACES || at[1] == ' ' || at[1] == '\t' ||
        hw_is_comment_mark(at + 1))
        return true;
    size_t length = (size_t)((const char *)rawmemchr(at, '\n') - at);
    return delimiter == HW_NO_DELIMITER ? length == 1 : !memchr(at, delimiter, length);
}

#endif
