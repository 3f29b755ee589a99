/* Names as people spell them: "From_User ID" and "fromuserid" are one name. */
#ifndef HW_FORMATS_NAMES_H
#define HW_FORMATS_NAMES_H

#include <string.h>

#include "headwater/text.h"

enum {
    HW_NAME_BYTES = 64
};

/* The letters and digits of a name, in lower case and without accents; empty if there are too many.
 */
typedef struct hw_name {
    char text[HW_NAME_BYTES];
} hw_name;

hw_name hw_name_of(hw_text text);
/* The position of `text` among `names`, or -1. They are in lower case and separated by spaces, as
 * in "weight edgeweight prob". */
int hw_name_rank(hw_text text, const char *names);
/* Whether it ends in one of `endings`, which are listed in the same way. */
bool hw_name_ends_in(hw_name name, const char *endings);
/* Whether `text` is the name that the user typed. */
bool hw_name_matches(hw_text text, const char *typed);
/* Whether a column or attribute of this name holds times. */
bool hw_name_is_time(hw_text text);
/* Whether a column of this name holds a platform's ids, not handles. */
bool hw_name_is_id(hw_text text);
/* How surely a column or attribute of this name holds weights: 0 for "weight", more for other
 * names, -1 if not at all. */
int hw_name_weight_rank(hw_text text);
/* Whether numbers under this name could be weights: they are not times, ids or row numbers. */
bool hw_name_may_be_weight(hw_text text);

/* Whether a cell is true, yes or 1 (1), false, no or 0 (0), or neither (-1). */
int hw_cell_truth(hw_text cell);

/* Takes the first of the space-separated `*names`, which must not be empty. */
hw_text hw_name_next(const char **names);

static inline bool hw_text_starts(hw_text text, const char *prefix) {
    size_t length = strlen(prefix);
    return text.length >= length && memcmp(text.data, prefix, length) == 0;
}

static inline bool hw_is_digit(char byte) {
    return byte >= '0' && byte <= '9';
}

static inline bool hw_is_letter(char byte) {
    return (byte | 0x20) >= 'a' && (byte | 0x20) <= 'z';
}

#endif
