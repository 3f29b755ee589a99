/* One row of an export, sorted into the posts that it tells of. */
#ifndef HW_FORMATS_POSTS_ROW_H
#define HW_FORMATS_POSTS_ROW_H

#include "formats/posts/platforms.h"

enum {
    HW_KNOWN_KINDS = 32,
    HW_POST_VALUE_BYTES = 256 << 10 /* Facebook allows the longest posts: 63,206 characters */
};

/* The posts that one row may tell of. */
typedef enum hw_post_slot {
    HW_SLOT_OWN,
    HW_SLOT_RESHARED,
    HW_SLOT_REPLIED,
    HW_SLOT_RELAY,    /* the reshare through which the row's author saw the reshared post */
    HW_SLOT_REPOSTER, /* the row describes the original, and this is who reshared it */
    HW_SLOT_OWNER,    /* no post, but the author of all the file's posts */
    HW_SLOT_QUOTED,   /* in a reshare, it is the reshared post that quotes this one */
    HW_SLOT_RELATED,  /* reshared, quoted or replied to, as its KIND or the row's says */
    HW_NAMED_SLOTS,
    HW_SLOTS = 64 /* the rest are reached by hw_slot_below */
} hw_post_slot;

/* The slot for what the post in HW_SLOT_QUOTED or HW_SLOT_RELATED quotes, and so on down; or
 * HW_SLOTS. */
static inline hw_post_slot hw_slot_below(hw_post_slot slot) {
    return slot + 2 < HW_SLOTS ? (hw_post_slot)(slot + 2) : HW_SLOTS;
}

/* Where a column's values go. Of several values for one part, that of the lowest rank is taken. */
typedef struct hw_binding {
    uint8_t slot, part; /* `slot` is HW_SLOTS if the column is not used */
    int16_t rank;
} hw_binding;

#define HW_UNBOUND ((hw_binding){HW_SLOTS, 0, 0})

/* What a row comes to, once a tool's peculiarities are set aside. */
typedef struct hw_row_meaning {
    int skip; /* an hw_skip_reason, or -1 */
    hw_post_kind kind;
    hw_post_slot parent;         /* unless it is an original */
    const hw_platform *platform; /* or NULL */
    bool rounded;                /* an id had lost digits, and was left out */
    bool of_account;             /* it is no post, and describes an account */
    bool context;                /* it is there only to explain other rows */
} hw_row_meaning;

/* A part that the row lacks is empty. */
typedef struct hw_post_row {
    hw_text values[HW_SLOTS][HW_PARTS];
    uint64_t line;
    uint64_t slots;  /* a bit for each that has a value */
    uint64_t nulled; /* a bit for each whose handle the file gave as null */
    hw_row_meaning meaning;
    bool failed; /* memory ran out, and the context says so */
    /* private */
    hw_context *ctx;
    int16_t ranks[HW_SLOTS][HW_PARTS];
    struct hw_known_kind {
        uint64_t hash;
        int kind;
    } kinds[HW_KNOWN_KINDS]; /* of words that earlier rows had */
    char *room;
    size_t used, size;
} hw_post_row;

/* An empty row in scratch, where its values will be too; or NULL. */
hw_post_row *hw_post_row_create(hw_context *ctx);

static inline bool hw_post_row_has(const hw_post_row *row, hw_post_slot slot) {
    return slot < HW_SLOTS && row->slots >> slot & 1;
}

static inline void hw_post_row_set(hw_post_row *row, hw_post_slot slot, hw_post_part part,
                                   hw_text value) {
    row->values[slot][part] = value;
    row->slots |= UINT64_C(1) << slot;
}

static inline bool hw_post_has_account(const hw_text *values) {
    return values[HW_PART_ID].length || values[HW_PART_HANDLE].length;
}

/* Whether a slot's values name a post or an account. */
static inline bool hw_post_is_named(const hw_text *values) {
    return values[HW_PART_POST].length || values[HW_PART_ALIAS].length ||
           hw_post_has_account(values);
}

void hw_post_row_clear(hw_post_row *row);
void hw_post_row_clear_slot(hw_post_row *row, hw_post_slot slot);
/* Copies a value in, unless a better one is there. Texts and lists of one rank are joined. */
void hw_post_row_put(hw_post_row *row, hw_binding binding, hw_text value);
/* Room for a value that lasts until the row is cleared, or NULL. */
char *hw_post_row_take(hw_post_row *row, size_t bytes);
/* The pieces end to end, in such room; empty after a failure. */
hw_text hw_post_row_join(hw_post_row *row, const hw_text *pieces, size_t count);
/* Settles the post in HW_SLOT_RELATED or a slot below it, now that its kind is known: it goes to
 * the slot for that kind with all that it quotes, or is dropped. */
void hw_post_row_relate(hw_post_row *row, hw_post_slot slot, hw_text kind);

/* A row that must wait for later ones is appended to a buffer. Loading takes the first row from
 * `*saved`, and its values point into that. */
void hw_post_row_save(const hw_post_row *row, hw_buffer *saved);
void hw_post_row_load(hw_post_row *row, hw_text *saved);

/* A word such as "retweet" as an hw_post_kind, or one of these. */
enum {
    HW_KIND_UNKNOWN = -1,
    HW_KIND_NOT_A_POST = -2
};
int hw_post_row_kind(hw_post_row *row, hw_text word);

#endif
