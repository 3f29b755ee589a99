/* A change to a graph's posts, in two parts. Planning reads the rows that the change touches and
 * makes the new history. Writing comes later, in the transaction that stores that history. Nobody
 * else may write to the graph in between. */
#ifndef HW_SERVER_STORE_POST_EDIT_H
#define HW_SERVER_STORE_POST_EDIT_H

#include "store/imports.h"
#include "store/post_rows.h"

typedef enum hw_edit_kind {
    HW_EDIT_IMPORT,
    HW_EDIT_UNDO,   /* the import `item`; fails with `import_not_found` */
    HW_EDIT_DELETE, /* the cascade `item` and its posts; fails with `cascade_not_found` */
    HW_EDIT_FORGET, /* all cascades and posts */
    HW_EDIT_ERASE,  /* the posts of the account `item`, if it has any */
    HW_EDIT_REBUILD /* makes the imports' cascades again, for a history that was lost */
} hw_edit_kind;

/* Start with what the kind needs, and the rest zeroed. It may be planned more than once. */
typedef struct hw_post_edit {
    hw_edit_kind kind;
    hw_text item;
    /* For an import. */
    hw_posts *posts;
    const char *file, *sha256, *sheet; /* the first and the last may be NULL */
    hw_text options;                   /* as in a report */

    /* What planning gives. */
    bool changes_rows;
    hw_import_row import;
    hw_warnings warnings;
    hw_regrouped result; /* its `changed` lasts until hw_post_edit_end, and its names in scratch */

    /* private */
    const char *graph;
    hw_session *session;
    hw_collection collection;
    uint64_t undone;
    bool drops_all;
    hw_regrouping *work;
    const hw_row_changes *changes;
} hw_post_edit;

/* Replaces `*history`, which may be NULL before and after. On a file it pauses the session, and
 * takes it up again only while it reads. hw_post_edit_end must follow, even after a failure. */
hw_status hw_post_edit_plan(hw_session *session, const char *name, const hw_graph *graph,
                            hw_history **history, hw_post_edit *edit, bool dry_run);
/* Failures stick to the session. */
void hw_post_edit_write(hw_session *session, const hw_post_edit *edit);
/* Accepts NULL. */
void hw_post_edit_end(hw_post_edit *edit);

#endif
