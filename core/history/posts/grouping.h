/* From records of posts to cascades, in four steps: name each account, find each post's parent,
 * gather the posts of each message, and list each message's sharers. */
#ifndef HW_HISTORY_POSTS_GROUPING_H
#define HW_HISTORY_POSTS_GROUPING_H

#include "history/draft.h"
#include "history/posts/table.h"
#include "history/spelling.h"

/* Start with the first four members set and the rest zeroed. The arrays are in scratch, and have an
 * item for each record; clear `draft` at the end. */
typedef struct hw_grouping {
    const hw_posts *posts;
    bool by_id;
    hw_respeller respeller;
    hw_warnings *warnings; /* or NULL */

    hw_draft draft;
    uint32_t *account; /* among the draft's accounts, or HW_UNKNOWN_PERSON */
    /* Of a post's records, one is its main record. What follows is filled in for those. */
    uint32_t *main;   /* HW_NO_NODE for a post that turned out to be another */
    uint32_t *parent; /* or HW_NO_NODE */
    double *time;     /* never before an ancestor's; or NAN */
    uint32_t *order;  /* the main records, parents first */
    uint32_t order_count;
    uint32_t *message; /* from 0 to message_count */
    uint32_t message_count;
    uint32_t *link; /* what it was grouped by, among the topics; or HW_NO_NODE */
} hw_grouping;

/* Fills in `account`. An id and a handle that come together anywhere are one account. */
hw_status hw_grouping_name(hw_context *ctx, hw_grouping *grouping);
/* Then `main`, `parent`, `time` and `order`. */
hw_status hw_grouping_find_parents(hw_context *ctx, hw_grouping *grouping);
/* Then `message` and `link`. */
hw_status hw_grouping_gather(hw_context *ctx, hw_grouping *grouping);

/* The messages that became cascades. All is in scratch. */
typedef struct hw_message_posts {
    uint32_t first, label, link; /* its earliest record, and those with a label and a link */
} hw_message_posts;

typedef struct hw_listing {
    uint32_t *cascade;       /* for each message, or HW_NO_NODE */
    hw_message_posts *posts; /* for each cascade */
    bool *listed;            /* for each record: it is its account's share */
} hw_listing;

/* Then the draft's cascades, which have no ids: one for each message that names an account and has
 * at least `least` sharers, named or not. */
hw_status hw_grouping_list(hw_context *ctx, hw_grouping *grouping, uint32_t least,
                           hw_listing *listing);

/* Whether accounts are to go by id: as the parameter says, else by the kind of name that
 * the graph or else the history knows more of, else as `usual`. */
bool hw_posts_go_by_id(const hw_posts *posts, const hw_respeller *known, bool usual);

#endif
