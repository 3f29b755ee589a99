/* Taking borrowed text apart. Letter case means that of ASCII. */
#ifndef HW_BASE_SLICES_H
#define HW_BASE_SLICES_H

#include <string.h>
#include <strings.h>

#include "headwater/text.h"

/* All but the first `length` bytes. */
static inline hw_text hw_text_after(hw_text text, size_t length) {
    return length ? (hw_text){text.data + length, text.length - length} : text;
}

/* Takes all before `stop`, and that mark too, which is not returned. */
static inline hw_text hw_text_take_until(hw_text *text, char stop) {
    const char *found = text->length ? memchr(text->data, stop, text->length) : NULL;
    hw_text taken = {text->data, found ? (size_t)(found - text->data) : text->length};
    *text = hw_text_after(*text, taken.length + (found != NULL));
    return taken;
}

static inline bool hw_text_same_but_case(hw_text one, hw_text other) {
    return one.length == other.length &&
           (!one.length || strncasecmp(one.data, other.data, one.length) == 0);
}

/* Takes `start` off the text if the text has it, in any letter case. */
static inline bool hw_text_take_start(hw_text *text, hw_text start) {
    if (text->length < start.length ||
        !hw_text_same_but_case((hw_text){text->data, start.length}, start))
        return false;
    *text = hw_text_after(*text, start.length);
    return true;
}

/* The same at its end. */
static inline bool hw_text_take_end(hw_text *text, hw_text end) {
    if (text->length < end.length ||
        !hw_text_same_but_case(hw_text_after(*text, text->length - end.length), end))
        return false;
    text->length -= end.length;
    return true;
}

/* How many of the text's bytes are among `bytes`. */
static inline size_t hw_text_count_of(hw_text text, const char *bytes) {
    size_t count = 0;
    for (size_t i = 0; i < text.length; i++)
        count += text.data[i] && strchr(bytes, text.data[i]);
    return count;
}

#endif
