/* The paths met in JSON, or in the cells of a table that hold objects, as a tree of keys. Arrays
 * add no level. Each path's meaning is found once, and as objects repeat their keys in order, the
 * next key is nearly always guessed. */
#ifndef HW_FORMATS_POSTS_PATHS_H
#define HW_FORMATS_POSTS_PATHS_H

#include "base/map.h"
#include "formats/posts/layout.h"

/* What lies under a key of a post or of a page of posts. */
typedef enum hw_path_holds {
    HW_HOLDS_PARTS,
    HW_HOLDS_NOTHING, /* that has a meaning */
    HW_HOLDS_RELATED, /* posts for the slot `related` */
    HW_HOLDS_POSTS,
    HW_HOLDS_CONTEXT, /* posts that are there only to explain others */
    HW_HOLDS_ACCOUNTS
} hw_path_holds;

typedef struct hw_path {
    hw_text text; /* with dots */
    hw_text key;  /* its last level, for hw_json_guess_member */
    hw_binding binding;
    hw_path_holds holds;
    hw_post_slot related;
    bool has_values; /* it has been seen to lead to a string or a number */
    uint32_t children;
    struct hw_path *first; /* the key that came first in its latest object */
    struct hw_path *next;  /* the key that last came after it */
} hw_path;

typedef struct hw_paths {
    hw_context *ctx;
    hw_post_layout *layout; /* NULL in a survey, which binds nothing */
    hw_census *values;      /* in a survey, of each path */
    const char *lists;      /* more names for a list of posts, or NULL */
    hw_text list;           /* and one more, or empty */
    bool of_cells; /* the first level is a table's headings, which hold no lists of posts */
    hw_path root;
    hw_path *all; /* in scratch */
    size_t count;
    hw_map places; /* by a hash of the text */
} hw_paths;

/* Set `lists`, `list` and `of_cells` afterwards. */
hw_status hw_paths_begin(hw_context *ctx, hw_post_layout *layout, hw_paths *paths);
/* The path of `key` under `parent`, or NULL if there are too many to keep. */
hw_status hw_paths_find(hw_paths *paths, hw_path *parent, hw_text key, hw_path **path);
/* `path` without the lists and pages that lead to a post. */
hw_text hw_paths_within_post(hw_text path, hw_text list);

typedef enum hw_path_value {
    HW_LEAF_TEXT, /* or a number */
    HW_LEAF_TRUE,
    HW_LEAF_FALSE,
    HW_LEAF_NULL
} hw_path_value;

/* Puts a value in the row, or in a survey counts it. */
void hw_paths_take(hw_paths *paths, hw_path *path, hw_path_value sort, hw_text value,
                   hw_post_row *row);
/* A survey's paths that have values, after `reserved` places that are left for the caller. */
hw_status hw_paths_survey(const hw_paths *paths, size_t reserved, hw_post_survey *survey);

/* Around an object under HW_HOLDS_RELATED. Of the posts that a related post lists in turn, the
 * first that it quotes is kept, so the first function says whether the object is still wanted. */
static inline bool hw_path_is_wanted(const hw_path *path, const hw_post_row *row) {
    return path->holds != HW_HOLDS_NOTHING &&
           (path->holds != HW_HOLDS_RELATED || path->related == HW_SLOT_RELATED ||
            !hw_post_row_has(row, path->related));
}

static inline void hw_path_leave(const hw_path *path, hw_post_row *row) {
    if (path->holds == HW_HOLDS_RELATED)
        hw_post_row_relate(row, path->related, row->values[path->related][HW_PART_KIND]);
}

#endif
