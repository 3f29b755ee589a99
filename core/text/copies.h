/* Which posts are one message, though none reshares another: those with one link, and those whose
 * texts are near-copies. The result depends on the set of posts and never on their order. */
#ifndef HW_TEXT_COPIES_H
#define HW_TEXT_COPIES_H

#include "text/copies_sketch.h"

/* Whether a link, as compared, may lead to different news at different times, as a live blog does.
 * Posts that have such a link need a sketch even if they are not grouped by text. */
bool hw_link_may_change(hw_text link);

#define HW_NO_LINK UINT32_MAX

/* A post that reshares nothing. */
typedef struct hw_copy {
    uint64_t name;    /* a hash of its lasting key, which settles ties */
    uint64_t account; /* any number that is the same for one author's posts, or 0 if unknown */
    double time;      /* or NAN */
    hw_text sketch;   /* or empty */
    bool by_text;     /* whether it may be grouped by its text */
    uint32_t link_count;
    const hw_text *links; /* as compared, in the post's order, each once; none if it may not be
                           * grouped by them */
    /* These are filled in. */
    uint32_t leader; /* the place of its message's earliest post, which may be itself */
    uint32_t link;   /* which of its links it is grouped by, or HW_NO_LINK */
    uint32_t family; /* the same number for all posts whose grouping may bear on each other's */
} hw_copy;

/* Groups the posts, in about O(count). It leaves the scratch space as it found it.
 *
 * Call two posts neighbours if they have a link or a key in common. A family's results are final if
 * every neighbour of its members is among `posts`. So to regroup after a change, begin with the
 * posts that came or went, their neighbours, and the messages that those were in. Add the
 * neighbours of all these, group, and extend the set to whole families. Repeat until it stops
 * growing, and keep the results of those families alone. */
hw_status hw_copies_group(hw_context *ctx, hw_copy *posts, uint32_t count);

#endif
