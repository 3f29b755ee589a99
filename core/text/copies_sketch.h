/* What is kept of a text to compare it with others. */
#ifndef HW_TEXT_COPIES_SKETCH_H
#define HW_TEXT_COPIES_SKETCH_H

#include "headwater/text.h"

enum {
    HW_SKETCH_BYTES = 672, /* the most; a tweet's takes about 250 */
    HW_SKETCH_KEYS = 16    /* the most; a tweet has about 10 */
};

/* The text without its short last lines that link to a profile or name an account. */
hw_text hw_text_without_footer(hw_text text);

/* The sketch of a text, as bytes that lie in `room`. They may be stored, and are the same on every
 * machine, so how they are made must not change. Empty if the text has no words. O(length). */
hw_text hw_sketch_of(hw_text text, char room[HW_SKETCH_BYTES]);

/* The keys by which a store finds the candidates for a text's copies, and their number. A text that
 * is too short to be told from a stock phrase has none. */
size_t hw_sketch_keys(hw_text sketch, int64_t keys[HW_SKETCH_KEYS]);

/* About how many letters the text has. A Chinese character counts as three. */
size_t hw_sketch_letters(hw_text sketch);

typedef struct hw_likeness {
    double resemblance, containment; /* from 0 to 1 */
    bool numbers_differ;
    bool alike; /* they resemble each other or one contains the other, and no numbers differ */
} hw_likeness;

/* Takes about a microsecond. */
hw_likeness hw_sketches_compare(hw_text one, hw_text other);

/* Whether two texts are near-copies. */
static inline bool hw_sketches_alike(hw_text one, hw_text other) {
    return hw_sketches_compare(one, other).alike;
}

#endif
