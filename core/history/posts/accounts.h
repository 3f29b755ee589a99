/* What each post's account is called. Exports give an id, a handle or both, and a handle may change
 * or be typed in another case, so the name is settled over all the records together. */
#ifndef HW_HISTORY_POSTS_ACCOUNTS_H
#define HW_HISTORY_POSTS_ACCOUNTS_H

#include "history/draft.h"
#include "history/posts/table.h"
#include "history/spelling.h"

/* One way in which records write their account. */
typedef struct hw_form {
    uint32_t platform, id, handle;    /* as in those records */
    uint32_t flags;                   /* those of theirs that bear on the name */
    int64_t serial;                   /* lower for a form that was met earlier */
    int64_t uses, stored_uses;        /* how many records have it now, and had it in the store */
    uint32_t account, stored_account; /* its name likewise, among `accounts`; or HW_NO_NODE */
} hw_form;

/* Start with the members before `items` set, and the rest zeroed. */
typedef struct hw_naming {
    hw_posts *posts;
    hw_ids *accounts;
    bool by_id;
    hw_respeller respeller;
    const hw_erased *erased; /* or NULL */

    hw_form *items;
    uint32_t count;
    size_t capacity;
    hw_map places;
    uint32_t set_apart; /* a new form that is named after its platform, as 1 + its account; or 0 */
} hw_naming;

/* The place of a record's form, or HW_NO_NODE if it has no account or the form is not listed. */
uint32_t hw_naming_find(const hw_naming *naming, const hw_post *post);
/* The same, but a new form is added, with no uses and that serial. */
hw_status hw_naming_add(hw_context *ctx, hw_naming *naming, const hw_post *post, int64_t serial,
                        uint32_t *form);
/* Names each form that has uses. An id and a handle that come together anywhere on a platform are
 * one account. A name that another platform had first is followed by this one's, in brackets. So
 * the list must hold every form that shares an id or a handle with one of its forms. O(forms). */
hw_status hw_naming_settle(hw_context *ctx, hw_naming *naming);
void hw_naming_clear(hw_naming *naming);

/* Whether accounts are to go by id: as the parameter says, else by the kind of name that
 * the graph or else the history knows more of, else as `usual`. */
bool hw_posts_go_by_id(const hw_posts *posts, const hw_respeller *known, bool usual);

#endif
