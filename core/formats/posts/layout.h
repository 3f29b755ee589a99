/* What each column or path of one file means: its platform's row, as the parameters amend it. */
#ifndef HW_FORMATS_POSTS_LAYOUT_H
#define HW_FORMATS_POSTS_LAYOUT_H

#include "formats/posts/platform.h"

/* Of several values for one part of a row, that of the lowest rank is taken. */
typedef struct hw_binding {
    uint8_t slot, part; /* `slot` is HW_SLOTS if the column is not used */
    int16_t rank;
} hw_binding;

#define HW_UNBOUND ((hw_binding){HW_SLOTS, 0, 0})

typedef struct hw_post_layout {
    const hw_platform *platform;
    /* The path that a parameter chose for each hw_post_column. If `data` is NULL there was no
     * parameter, and if it is merely empty, no column is to be used. */
    hw_text chosen[HW_POST_COLUMNS];
    bool met[HW_POST_COLUMNS]; /* the file has that path */
    hw_id_choice ids;          /* what the choice of `account` implies */
    bool own_names;            /* that choice is neither the platform's id nor its handle */
    bool relays; /* a reshared account may itself have reshared; on most platforms it is the author
                  */
    /* The best path that has been bound to each part. */
    struct hw_bound_path {
        char path[HW_POST_PATH_BYTES];
        int rank;
    } bound[HW_SLOTS][HW_PARTS];
} hw_post_layout;

/* The values of the parameters that choose columns, or NULL for each that was not given. */
void hw_post_choices(const hw_read_options *options, const char *choices[HW_POST_COLUMNS]);

/* Whether `path` is the one that a parameter names, but for case and punctuation. */
bool hw_post_is_chosen(hw_text path, hw_text chosen);

/* `chosen` is borrowed. */
void hw_post_layout_begin(hw_post_layout *layout, const hw_platform *platform,
                          const hw_text chosen[HW_POST_COLUMNS]);
/* What a path means. O(names in the platform's row), so callers keep the answer. */
hw_binding hw_post_layout_bind(hw_post_layout *layout, hw_text path);
/* Records a meaning that the caller found for itself. */
void hw_post_layout_note(hw_post_layout *layout, hw_text path, hw_binding binding);

static inline bool hw_post_layout_has(const hw_post_layout *layout, hw_post_slot slot,
                                      hw_post_part part) {
    return layout->bound[slot][part].path[0];
}

bool hw_post_layout_has_account(const hw_post_layout *layout, hw_post_slot slot);
/* Fills in the format and the columns of the posts' report. */
void hw_post_layout_report(const hw_post_layout *layout, hw_posts *posts);

#endif
