/* One row of an export, sorted into the posts that it tells of. */
#ifndef HW_FORMATS_POSTS_ROW_H
#define HW_FORMATS_POSTS_ROW_H

#include "formats/posts/layout.h"

enum {
    HW_KNOWN_KINDS = 32,
    HW_POST_VALUE_BYTES = 8192, /* more of a text is not read */
    HW_POST_ROW_BYTES = 16 * HW_POST_VALUE_BYTES
};

/* Start zeroed. A part that the row lacks is empty. */
typedef struct hw_post_row {
    hw_text values[HW_SLOTS][HW_PARTS];
    uint64_t line;
    unsigned slots; /* a bit for each that has a value */
    /* private */
    int16_t ranks[HW_SLOTS][HW_PARTS];
    struct hw_known_kind {
        uint64_t hash;
        int kind;
    } kinds[HW_KNOWN_KINDS]; /* of words that earlier rows had */
    size_t used;
    char room[HW_POST_ROW_BYTES];
} hw_post_row;

static inline bool hw_post_row_has(const hw_post_row *row, hw_post_slot slot) {
    return row->slots >> slot & 1;
}

/* Whether a slot's values name a post or an account. */
static inline bool hw_post_is_named(const hw_text *values) {
    return values[HW_PART_POST].length || values[HW_PART_ID].length ||
           values[HW_PART_HANDLE].length;
}

void hw_post_row_clear(hw_post_row *row);
void hw_post_row_clear_slot(hw_post_row *row, hw_post_slot slot);
/* Copies a value in, unless a better one is there. Texts and links of one rank are joined. */
void hw_post_row_put(hw_post_row *row, hw_binding binding, hw_text value);
/* Room for a value that lasts until the row is cleared, or NULL. */
char *hw_post_row_take(hw_post_row *row, size_t bytes);
/* Moves what HW_SLOT_RELATED holds to the slot for that kind of post, or drops it. */
void hw_post_row_relate(hw_post_row *row, hw_text kind);

/* What a row comes to, once a platform's peculiarities are set aside. */
typedef struct hw_row_meaning {
    int skip; /* an hw_skip_reason, or -1 */
    hw_post_kind kind;
    hw_post_slot parent; /* unless it is an original */
    bool rounded;        /* an id had lost digits, and was left out */
} hw_row_meaning;

/* Tidies the row's ids and texts, and fills in what they imply, as "RT @name:" does. */
hw_row_meaning hw_post_row_interpret(hw_post_row *row, const hw_platform *platform);

/* A word such as "retweet" as an hw_post_kind, or one of these. */
enum {
    HW_KIND_UNKNOWN = -1,
    HW_KIND_NOT_A_POST = -2
};
int hw_post_row_kind(hw_post_row *row, hw_text word);

#endif
