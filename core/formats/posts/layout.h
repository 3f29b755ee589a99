/* What each column or path of one file means: the lists of its shape and the common vocabulary, as
 * its first values and the parameters amend them. */
#ifndef HW_FORMATS_POSTS_LAYOUT_H
#define HW_FORMATS_POSTS_LAYOUT_H

#include "formats/posts/shapes.h"
#include "formats/text/census.h"

enum {
    HW_PLACE_RANK = 2000,  /* added to that of an account that is a channel or a page */
    HW_GUESSED_RANK = 9000 /* of a column that only its values suggest */
};

/* The columns or paths that the start of a file shows. The arrays are in scratch. */
typedef struct hw_post_survey {
    hw_text *paths;
    hw_census *values;
    hw_binding *bindings;
    size_t count;
} hw_post_survey;

typedef struct hw_post_layout {
    const hw_shape *shape;
    const hw_platform *platform; /* the shape's, or NULL */
    hw_post_survey survey;
    /* The path that a parameter chose for each hw_post_column. If `data` is NULL there was no
     * parameter, and if it is merely empty, no column is to be used. */
    hw_text chosen[HW_POST_COLUMNS];
    bool met[HW_POST_COLUMNS]; /* the file has that path */
    hw_text author_id;         /* goes with `author`, where the file itself names one */
    hw_text author;            /* of every post, if a parameter or the file names one */
    hw_id_choice ids;          /* what the choice of `account` implies */
    bool own_names;            /* that choice is neither the shape's id nor its handle */
    bool relays;   /* a reshared account may itself have reshared; most often it is the author */
    bool comments; /* the rows are comments on posts */
    bool counts_from_zero;  /* some post has the id 0 */
    bool author_in_address; /* only a post's own address names its account */
    /* The best path that has been bound to each part. */
    struct hw_bound_path {
        char path[HW_POST_PATH_BYTES];
        int rank;
    } bound[HW_NAMED_SLOTS][HW_PARTS];
} hw_post_layout;

/* The values of the parameters that choose columns, or NULL for each that was not given. */
void hw_post_choices(const hw_read_options *options, const char *choices[HW_POST_COLUMNS]);
/* The handle in account=@name, which stands for no column; or empty. */
hw_text hw_post_stated_author(const hw_read_options *options, const hw_text *headings,
                              size_t count);
/* Whether `path` is the one that a parameter names, but for case and punctuation. */
bool hw_post_is_chosen(hw_text path, hw_text chosen);
/* Fails with `unknown_column`, and names the survey's first paths. `choice` is NULL if the account
 * was not chosen and cannot be found. */
hw_status hw_post_layout_refuse(hw_context *ctx, const hw_post_layout *layout,
                                hw_post_column column, const char *choice);

/* Finds the shape and fills in the survey's bindings. `survey` and `chosen` are borrowed. */
void hw_post_layout_begin(hw_post_layout *layout, hw_post_survey survey, bool json,
                          const hw_text chosen[HW_POST_COLUMNS]);
/* Gives the survey's path at `place` another meaning, or none. */
void hw_post_layout_rebind(hw_post_layout *layout, size_t place, hw_binding binding);
/* What any path means. O(names in the shape and the survey), so callers keep the answer. */
hw_binding hw_post_layout_bind(hw_post_layout *layout, hw_text path);
/* What a path would mean in the export of a tool that we do not know. */
hw_binding hw_post_vocabulary(hw_text path);
/* False if nothing under this path can have a meaning. As slow. */
bool hw_post_layout_leads(const hw_post_layout *layout, hw_text path);
/* HW_SLOT_RELATED or a slot below it, if such posts lie under this very path; or HW_SLOTS. */
hw_post_slot hw_post_layout_related(const hw_post_layout *layout, hw_text path);

static inline bool hw_post_layout_has(const hw_post_layout *layout, hw_post_slot slot,
                                      hw_post_part part) {
    return layout->bound[slot][part].path[0];
}

bool hw_post_layout_has_account(const hw_post_layout *layout, hw_post_slot slot);
/* Whether anything tells who wrote the rows. */
bool hw_post_layout_has_author(const hw_post_layout *layout);
/* The path that is read for a parameter's column, or "". */
const char *hw_post_layout_column(const hw_post_layout *layout, hw_post_column column);

#endif
