/* Posts as they are kept: one record for every platform, and of the text only a label and hashes.
 *
 * A post that a row merely names, as a retweet names its original, is a record too. So one post
 * may have several records, from different exports; they have the same `key`. */
#ifndef HW_HISTORY_POSTS_TABLE_H
#define HW_HISTORY_POSTS_TABLE_H

#include "graph/ids.h"
#include "headwater/posts.h"
#include "history/posts/minhash.h"

enum {
    HW_POST_LINKS = 3,
    HW_LABEL_BYTES = 120
};

/* The values of these two are stored. */
typedef enum hw_post_flag {
    HW_POST_NAMED = 1,        /* it had no row of its own */
    HW_POST_UNIDENTIFIED = 2, /* named only by its author and text, as in "RT @name: text" */
    HW_POST_RELAYS = 4,       /* a reshare that others may name as their parent in that way */
    HW_POST_DISPLAY_NAME = 8, /* two accounts may have its handle */
    HW_POST_ZONELESS = 16     /* as hw_sharer's */
} hw_post_flag;

/* Where a post's address follows from its id. */
typedef enum hw_post_site {
    HW_SITE_OTHER,
    HW_SITE_X,
    HW_SITE_BLUESKY
} hw_post_site;

/* A missing hash is 0, and a missing number HW_NO_NODE. */
typedef struct hw_post {
    uint64_t key, parent;          /* hashes of its id and its parent's */
    uint64_t text;                 /* a hash of the start of its text */
    double time;                   /* or NAN */
    float span;                    /* as hw_sharer's */
    uint32_t id, handle;           /* of its account, among `names` */
    uint32_t cascade;              /* what the file says that it belongs to, among `topics` */
    uint32_t links[HW_POST_LINKS]; /* among `topics` */
    uint32_t signature;
    uint32_t strings; /* where its hw_post_strings start in `pool` */
    uint8_t kind, flags, site;
} hw_post;

typedef struct hw_post_strings {
    hw_text id, url, label;
} hw_post_strings;

/* The parameter `ids`. */
typedef enum hw_id_choice {
    HW_IDS_AUTO,
    HW_IDS_HANDLE,
    HW_IDS_ID
} hw_id_choice;

struct hw_posts {
    atomic_size_t references;
    hw_post *items;
    hw_signature *signatures;
    char *pool; /* strings, each ended by a NUL */
    uint32_t count, signature_count, pool_used;
    size_t capacity, signature_capacity, pool_capacity;
    hw_ids names, topics;
    /* Only of posts that were read from one file; not stored. */
    hw_import_report report;
    char id_column[HW_POST_PATH_BYTES]; /* in place of the report's, if accounts go by id */
    hw_id_choice ids;
};

/* Empty, with one reference; or NULL. */
hw_posts *hw_posts_create(hw_context *ctx);
hw_posts *hw_posts_retain(hw_posts *posts);
uint64_t hw_posts_bytes(const hw_posts *posts);
/* Gives back the room kept for growth. */
hw_status hw_posts_shrink(hw_context *ctx, hw_posts *posts);

/* A record with nothing in it. Its `strings` must be set before it is added. */
hw_post hw_post_blank(void);
hw_status hw_posts_add(hw_context *ctx, hw_posts *posts, const hw_post *post);
hw_status hw_posts_add_strings(hw_context *ctx, hw_posts *posts, hw_post_strings strings,
                               uint32_t *place);
hw_status hw_posts_add_signature(hw_context *ctx, hw_posts *posts, const hw_signature *signature,
                                 uint32_t *place);
hw_post_strings hw_posts_strings(const hw_posts *posts, uint32_t post);

/* Never 0. Hashes are stored, so this must not change. */
uint64_t hw_post_hash(hw_text text, uint64_t seed);

/* A new table of the records of `older` that are `kept` (all, if that is NULL), then those of
 * `added` (which may be NULL) that it lacks. Fills in where each record of the two went, or
 * HW_NO_NODE. O(records). */
hw_status hw_posts_combine(hw_context *ctx, const hw_posts *older, const bool *kept,
                           uint32_t *older_places, const hw_posts *added, uint32_t *added_places,
                           hw_posts **combined);

#endif
