/* From records of posts to cascades, in four steps: tell which records are one post, find each
 * post's parent, gather the posts of each message, and list each message's sharers.
 *
 * The result depends on the set of records, and not on their order. The steps also note which
 * records bear on each other. Such a cluster is grouped the same whatever others are there. */
#ifndef HW_HISTORY_POSTS_GROUPING_H
#define HW_HISTORY_POSTS_GROUPING_H

#include "history/draft.h"
#include "history/posts/table.h"
#include "text/copies.h"

enum {
    /* Seconds by which an original may seem later than its reshare, when times are cut to minutes.
     */
    HW_CLOCK_SLACK = 60
};

/* Start with the first five members set and the rest zeroed. The arrays are in scratch, and have an
 * item for each record. */
typedef struct hw_grouping {
    const hw_posts *posts;
    const uint32_t *named; /* each record's own account among the draft's, or HW_UNKNOWN_PERSON */
    hw_draft *draft;
    bool by_text;
    uint32_t fresh; /* the records before this one are new, and are counted in the next two */

    uint32_t reused;   /* posts whose id is another post's too */
    uint32_t unclear;  /* posts whose parent might be any of several */
    uint32_t *cluster; /* see hw_set_of */
    /* Of a post's records, one is its main record, and the others follow it by `next`. */
    uint32_t *main; /* HW_NO_NODE for one that is gone, or that turned out to name another post */
    uint32_t *next;
    /* These are filled in for main records. */
    uint32_t *account;
    uint32_t *dated;  /* the record that has its best time */
    uint32_t *parent; /* or HW_NO_NODE */
    uint8_t *kind;
    double *time;    /* never before an ancestor's; or NAN */
    uint32_t *order; /* the main records, parents first */
    uint32_t order_count;
    uint32_t *message; /* from 0 to message_count */
    uint32_t message_count;
    uint8_t *link; /* 1 + the place among hw_grouping_links of what it was grouped by, or 0 */
} hw_grouping;

/* Disjoint sets (Tarjan 1975). Each member names another of its set, or itself if it leads it. */
static inline uint32_t hw_set_of(uint32_t *sets, uint32_t member) {
    while (sets[member] != member) {
        sets[member] = sets[sets[member]];
        member = sets[member];
    }
    return member;
}

static inline void hw_sets_join(uint32_t *sets, uint32_t kept, uint32_t joined) {
    kept = hw_set_of(sets, kept);
    sets[hw_set_of(sets, joined)] = kept;
}

/* identity.c. Fills in `main` to `time`, with the parents that records name by id. */
hw_status hw_grouping_identify(hw_context *ctx, hw_grouping *grouping);
/* The record of a post that has its best text, or else its main record. */
uint32_t hw_grouping_worded(const hw_grouping *grouping, uint32_t post);
/* A post's links, as in hw_post_strings. With `to_group`, only those that it may be grouped by. */
hw_text hw_grouping_links(const hw_grouping *grouping, uint32_t post, bool to_group);
/* The cascade that a file states for a post, among the topics; or HW_NO_NODE. */
uint32_t hw_grouping_stated(const hw_grouping *grouping, uint32_t post);

/* parents.c. Then the other parents, and `order`. */
hw_status hw_grouping_find_parents(hw_context *ctx, hw_grouping *grouping);

/* messages.c. Then `message` and `link`. */
hw_status hw_grouping_gather(hw_context *ctx, hw_grouping *grouping);
/* The sketch of a record's text: the one that it keeps, or else one in `room`. */
hw_text hw_posts_sketch(const hw_posts *posts, uint32_t record, char room[HW_SKETCH_BYTES]);

/* What tells a message from others. */
typedef struct hw_message_posts {
    uint32_t first;     /* the post that its earliest post leads to */
    hw_text text, link; /* or empty */
} hw_message_posts;

/* The messages that became cascades. All is in scratch. */
typedef struct hw_listing {
    uint32_t *cascade;       /* for each message, or HW_NO_NODE */
    hw_message_posts *posts; /* for each cascade */
} hw_listing;

/* sharers.c. Then the draft's cascades, which have no ids: one for each message in `order` that
 * names an account and has at least `least` sharers, named or not. */
hw_status hw_grouping_list(hw_context *ctx, hw_grouping *grouping, uint32_t least,
                           hw_listing *listing);

#endif
