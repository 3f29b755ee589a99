/* Finding a graph's posts by their words, their time and their account. Results are in scratch, and
 * failures stick to the session. */
#ifndef HW_SERVER_STORE_SEARCH_H
#define HW_SERVER_STORE_SEARCH_H

#include "headwater/claim.h"
#include "store/posts.h"

/* Which posts are wanted. A post with no time lies in no period. */
typedef struct hw_post_filter {
    double since, until;       /* inclusive; NAN for no bound */
    hw_text account, platform; /* empty for any */
    unsigned kinds;            /* a bit for each hw_post_kind; 0 for any */
} hw_post_filter;

#define HW_ANY_POST ((hw_post_filter){.since = NAN, .until = NAN})

/* A reading session on one graph's posts. `filter` may be changed between calls. */
typedef struct hw_searcher {
    hw_session session;
    hw_collection collection;
    hw_post_filter filter;
    uint64_t graph; /* as hw_index_graph gives it */
} hw_searcher;

/* hw_searcher_end must follow, even after a failure. It gives the session's failure, or else
 * `status`. */
void hw_searcher_begin(hw_searcher *searcher, hw_context *ctx, hw_store *store, const char *graph);
hw_status hw_searcher_end(hw_searcher *searcher, hw_status status);

/* The collection as the core matches claims against it. */
hw_corpus hw_searcher_corpus(hw_searcher *searcher);
/* Its `record` is `post`. If that has no time, it takes its first reshare's. */
hw_claim_post hw_claim_post_of(hw_searcher *searcher, const hw_stored_post *post);

bool hw_filter_allows(const hw_post_filter *filter, const hw_stored_post *post);

/* Appends the numbers of up to `most` texts that hold all the terms, passing over the `skipped`
 * lowest. It does not heed the filter. */
void hw_searcher_find_texts(hw_searcher *searcher, const uint64_t *terms, size_t term_count,
                            size_t skipped, size_t most, hw_texts *numbers);
/* Appends the posts that have those texts, in no order. */
void hw_searcher_posts_of(hw_searcher *searcher, const hw_texts *numbers, hw_stored_posts *posts);
/* Appends the next `most` posts after that time and number, oldest first. With terms, only those
 * whose texts hold them all. `time` is HW_NO_TIME for a post that has none. */
void hw_searcher_posts_after(hw_searcher *searcher, const uint64_t *terms, size_t term_count,
                             double time, int64_t number, size_t most, hw_stored_posts *posts);

/* Calls `read` with the cascade, account and time of each post that is in a cascade, if its time is
 * known to within `seconds`. */
void hw_searcher_read_shares(hw_searcher *searcher, double seconds,
                             hw_status (*read)(hw_context *, void *, const hw_value *),
                             void *state);

#endif
