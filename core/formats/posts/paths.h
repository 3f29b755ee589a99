/* The paths met in a JSON file, as a tree of keys. Arrays add no level. Each path's meaning is
 * found once, and as objects repeat their keys in order, the next key is nearly always guessed. */
#ifndef HW_FORMATS_POSTS_PATHS_H
#define HW_FORMATS_POSTS_PATHS_H

#include "base/map.h"
#include "formats/posts/layout.h"

/* What lies under a key of a post or of a page of posts. */
typedef enum hw_path_holds {
    HW_HOLDS_PARTS,
    HW_HOLDS_POSTS,
    HW_HOLDS_CONTEXT, /* posts that are there only to explain others */
    HW_HOLDS_ACCOUNTS,
    HW_HOLDS_RELATED /* posts for HW_SLOT_RELATED */
} hw_path_holds;

typedef struct hw_path {
    hw_text text; /* with dots */
    hw_text key;  /* its last level, for hw_json_guess_member */
    hw_binding binding;
    hw_path_holds holds;
    bool has_values; /* it has been seen to lead to a string or a number */
    uint32_t children;
    struct hw_path *first; /* the key that came first in its latest object */
    struct hw_path *next;  /* the key that last came after it */
} hw_path;

typedef struct hw_paths {
    hw_context *ctx;
    hw_post_layout *layout; /* NULL binds nothing */
    hw_text list;           /* one more name for a list of posts, or empty */
    hw_path root;
    hw_path *all; /* in scratch */
    size_t count;
    hw_map places; /* by a hash of the text */
} hw_paths;

hw_status hw_paths_begin(hw_context *ctx, hw_post_layout *layout, hw_text list, hw_paths *paths);
/* The path of `key` under `parent`, or NULL if there are too many to keep. */
hw_status hw_paths_find(hw_paths *paths, hw_path *parent, hw_text key, hw_path **path);
/* `path` without the lists and pages that lead to a post. */
hw_text hw_paths_within_post(hw_text path, hw_text list);

#endif
