/* Reading a graph's posts. docs/storage.md describes the tables.
 *
 * headwater_posts has a row for each import's reading of each post. Of a post's rows one is shown,
 * and its columns hold what all of them tell. The numbers of a collection's posts and texts begin
 * with the collection's own, so each collection has a range of them. */
#ifndef HW_SERVER_STORE_POSTS_H
#define HW_SERVER_STORE_POSTS_H

#include "headwater/post_keys.h"
#include "headwater/posts.h"
#include "store/session.h"

enum {
    HW_COLLECTION_SHIFT = 36,
    HW_POST_KEY_BYTES = 32
};

/* The column `time` of a post that has none. It sorts after every real time. */
#define HW_NO_TIME 1e12

/* The posts of one graph. A graph that never had any has the number 0, which matches no row. */
typedef struct hw_collection {
    int64_t number;
    int64_t posts, texts;                      /* how many rows it holds of each */
    int64_t next_post, next_text, next_serial; /* numbers are never used twice */
    bool by_id, by_text;
} hw_collection;

hw_collection hw_collection_find(hw_session *session, const char *graph);

/* The numbers of a collection's posts and texts are above this one, and below the next's. */
static inline int64_t hw_collection_start(int64_t collection) {
    return collection << HW_COLLECTION_SHIFT;
}

/* A whole post. Its texts are in scratch; what is not known is empty, NAN or -1. */
typedef struct hw_stored_post {
    int64_t number;
    int64_t parent;      /* the number of the post that it reshares or quotes, or 0 */
    int64_t text_number; /* in headwater_texts, or 0; a reshare has no text of its own */
    char key[HW_POST_KEY_BYTES];
    hw_text id, platform, account, text, url, cascade;
    hw_text links; /* as the post gives them, with a line break after each */
    double time;
    float span; /* as hw_sharer's */
    hw_post_kind kind;
    int64_t reshares; /* the posts that lead to it, at any depth */
    int64_t followers;
    bool deleted, zoneless;
    bool cut;   /* only the start of its text was kept */
    bool named; /* it had no row of its own, and is known from posts that name it */
} hw_stored_post;

/* Start zeroed. The array is in scratch, and moves as it grows. */
typedef struct hw_stored_posts {
    hw_stored_post *items;
    size_t count, capacity;
} hw_stored_posts;

/* A query is HW_SELECT_POSTS, then further conditions on `p`, and is read by hw_posts_read_row into
 * an hw_stored_posts. $1 is the collection's number. */
#define HW_POST_COLUMNS_SQL                                                                        \
    "p.number, p.parent, p.text, p.key, p.variant, p.id, p.platform, p.account, t.text, p.url,"    \
    " p.cascade, p.links, p.time, p.span, p.kind, p.reshares, p.followers, p.marks"
#define HW_SELECT_POSTS                                                                            \
    "SELECT " HW_POST_COLUMNS_SQL " FROM headwater_posts p"                                        \
    " LEFT JOIN headwater_texts t ON t.number = p.text WHERE p.collection = $1 AND p.role > 0"

hw_status hw_posts_read_row(hw_context *ctx, void *posts, const hw_value *columns);

/* Each of these appends to `posts`, oldest first, at most `most` where it takes that. */
void hw_posts_by_key(hw_session *session, int64_t collection, hw_text key, hw_stored_posts *posts);
void hw_posts_by_number(hw_session *session, int64_t collection, int64_t number,
                        hw_stored_posts *posts);
/* By the file's own id, on any platform. It misses ids that are unique only within a chat. */
void hw_posts_by_id(hw_session *session, int64_t collection, hw_text id, hw_stored_posts *posts);
/* The posts at an address, or those that link to it. `compared` is hw_link_read's text. */
void hw_posts_by_address(hw_session *session, int64_t collection, hw_text compared, size_t most,
                         hw_stored_posts *posts);
void hw_posts_by_link(hw_session *session, int64_t collection, hw_text compared, size_t most,
                      hw_stored_posts *posts);
void hw_posts_by_cascade(hw_session *session, int64_t collection, hw_text cascade, size_t most,
                         hw_stored_posts *posts);
void hw_posts_by_account(hw_session *session, int64_t collection, hw_text account, size_t most,
                         hw_stored_posts *posts);

/* Hands `read` the account, url, platform and id of each of a cascade's posts. Those that reshare
 * nothing and have no time come first, and then the others by time. */
void hw_posts_visit_addresses(hw_session *session, int64_t collection, hw_text cascade,
                              hw_status (*read)(hw_context *, void *, const hw_value *),
                              void *state);

/* The ids of the imports that hold a post, oldest first, in scratch. */
void hw_post_imports(hw_session *session, int64_t collection, const hw_stored_post *post,
                     hw_text **ids, size_t *count);

#endif
