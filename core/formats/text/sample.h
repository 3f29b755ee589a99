/* What a table's two halves share: sampling its first rows, and reading on through the rest.
 *
 * A line that starts with # or % is a comment, except that hashtags are ids too: where a delimiter
 * other than space divides "#word,…" and the ids are not all numbers, it is a row. Lines that start
 * with "// " or with a Markdown fence are comments too. */
#ifndef HW_FORMATS_SAMPLE_H
#define HW_FORMATS_SAMPLE_H

#include <string.h>

#include "formats/text/table.h"

#define HW_DELIMITERS "\t;|,"

/* Fills in the table's sample and delimiter, which is sniffed unless `stated`. */
hw_status hw_table_sample(hw_table *table, char stated, char fallback);

static inline bool hw_is_comment_mark(const char *at) {
    return *at == '#' || *at == '%';
}

static inline bool hw_table_is_comment(const hw_table *table, const char *at) {
    /* A Markdown fence is alone on its line but for a language's name. */
    if (!hw_is_comment_mark(at))
        return (*at == '`' && memcmp(at, "```", 3) == 0 && at[strcspn(at, ",;|\t\n")] == '\n') ||
               (*at == '/' && memcmp(at, "// ", 3) == 0);
    char delimiter = table->splitter.delimiter;
    if (table->numeric || delimiter == HW_SPACES || at[1] == ' ' || at[1] == '\t' ||
        hw_is_comment_mark(at + 1))
        return true;
    size_t length = (size_t)((const char *)rawmemchr(at, '\n') - at);
    return delimiter == HW_NO_DELIMITER ? length == 1 : !memchr(at, delimiter, length);
}

#endif
