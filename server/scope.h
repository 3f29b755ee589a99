/* The graphs that a key is limited to: names separated by commas, in which `*` stands for any run
 * of characters, as in "news-*,demo". A NULL scope holds every graph. Any thread may call this. */
#ifndef HW_SERVER_SCOPE_H
#define HW_SERVER_SCOPE_H

#include "headwater/text.h"

/* Whether `list` is a scope: no entry is empty, and each holds what a name may hold, or `*`. */
bool hw_scope_is_valid(hw_text list);

bool hw_scope_allows(const char *scope, const char *graph);

#endif
