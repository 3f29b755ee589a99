/* A column's heading or a dotted path against the names in a shape's lists. Case and punctuation
 * do not count, except that a dot ends a level. */
#ifndef HW_FORMATS_POSTS_HEADINGS_H
#define HW_FORMATS_POSTS_HEADINGS_H

#include "headwater/text.h"

/* If `*path` starts with `name`, up to a dot or its end, takes that off. */
bool hw_path_take(hw_text *path, hw_text name);
/* Whether `path` is one of "a|b|c". */
bool hw_path_is_among(hw_text path, hw_text names);
/* The place of `path` in a list such as "a b|c d", which may be NULL; or -1. */
int hw_path_rank(hw_text path, const char *names);
/* Whether `path` is the start of a name in such a list. */
bool hw_path_begins_one(hw_text path, hw_text names);

#endif
