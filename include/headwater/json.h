/* What the streaming JSON reader does for a request before jansson sees it. Neither function
 * refuses bad JSON: it is left as it is, for jansson to say what is wrong. */
#ifndef HEADWATER_JSON_H
#define HEADWATER_JSON_H

#include "headwater/text.h"

/* An array within a JSON text, and its items as they are spelled there. */
typedef struct hw_json_items {
    hw_text array; /* from bracket to bracket; empty if there is no such array */
    hw_text *item; /* from hw_alloc, or NULL; the caller frees it, after a failure too */
    size_t count;
} hw_json_items;

/* Cuts up the array that is the member `key` of `object`. Memory follows the items that are well
 * formed. O(bytes). */
hw_status hw_json_split(hw_context *ctx, hw_text object, const char *key, hw_json_items *items);

/* Points `text` at a copy in scratch, in which integers of 19 digits or more stand in quotes. */
hw_status hw_json_quote_long_integers(hw_context *ctx, hw_text *text);

#endif
