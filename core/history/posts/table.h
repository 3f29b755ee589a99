/* Posts in memory. A record is one file's reading of one post.
 *
 * A post that a row merely names, as a retweet names its original, has a record too. So one post
 * may have several records, from different files. They have the same `key`, and so may the records
 * of other posts, if the files number their posts apart. */
#ifndef HW_HISTORY_POSTS_TABLE_H
#define HW_HISTORY_POSTS_TABLE_H

#include "graph/ids.h"
#include "headwater/posts.h"

enum {
    HW_LABEL_BYTES = 120,
    HW_NO_TEXT = 1, /* the hash of the text of every post in a file that has none */
    /* A shorter id may be a row's number, which other files give to other posts. */
    HW_LEAST_WIDE_ID = 12
};

/* These values are stored. */
typedef enum hw_post_flag {
    HW_POST_NAMED = 1,        /* it had no row of its own */
    HW_POST_UNIDENTIFIED = 2, /* named only by its author and text, as in "RT @name: text" */
    HW_POST_RELAYS = 4,       /* a reshare that others may name as their parent in that way */
    HW_POST_DISPLAY_NAME = 8, /* two accounts may have its handle */
    HW_POST_ZONELESS = 16,    /* as hw_sharer's */
    HW_POST_ASIDE = 32,       /* it is no share, unless someone reshares it */
    HW_POST_DELETED = 64,
    HW_POST_CUT = 128,       /* only the start of its text was kept */
    HW_POST_WIDE_ID = 256,   /* its key is no row's number, and so means one post in every file */
    HW_POST_UNLINKED = 512,  /* it is not to be grouped by its links */
    HW_POST_FORMAT_2 = 1024, /* it was imported into a store of format 2 */
    HW_POST_GONE = 2048      /* it is being removed; never stored */
} hw_post_flag;

/* Where a post's address follows from its id. Format 2 stored these values. */
typedef enum hw_post_site {
    HW_SITE_OTHER,
    HW_SITE_X,
    HW_SITE_BLUESKY
} hw_post_site;

/* A missing hash is 0, and a missing number HW_NO_NODE. */
typedef struct hw_post {
    uint64_t key, parent;       /* hashes of its id and its parent's */
    uint64_t text;              /* a hash of its content, by which an unidentified post names it */
    double time;                /* or NAN */
    float span;                 /* as hw_sharer's */
    uint32_t id, handle;        /* of its account, among `names` */
    uint32_t platform, cascade; /* among `topics`; the second is what the file says it belongs to */
    uint32_t words;             /* among `texts` */
    uint32_t followers;
    /* A hash of its file and its place there. They order records whatever the order of imports. */
    uint32_t file, place;
    uint32_t strings; /* where its hw_post_strings start in `pool` */
    uint16_t flags;
    uint8_t kind;
} hw_post;

typedef struct hw_post_strings {
    hw_text id, url;
    hw_text address; /* what a link to it is compared as */
    hw_text links;   /* two lines for each: as given, and as compared */
    hw_text sketch;  /* of its whole text, if that was cut */
    hw_text bond;    /* in format 2, the cascade that its link or wording had put it in */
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
    char *pool;
    uint32_t count, pool_used;
    size_t capacity, pool_capacity;
    hw_ids names, topics, texts;
    /* Only of posts that were read from one file. */
    hw_import_report report;
    char id_column[HW_POST_PATH_BYTES]; /* in place of the report's, if accounts go by id */
    hw_id_choice ids;
    bool by_text; /* the parameter `group` was `text` */
    /* Only of posts that format 2 kept: for each record, its cascade in the history, or none. */
    uint32_t *former;
    size_t former_capacity;
};

/* Empty, with one reference; or NULL. */
hw_posts *hw_posts_create(hw_context *ctx);
hw_posts *hw_posts_retain(hw_posts *posts);

/* A record with nothing in it, not even strings. */
hw_post hw_post_blank(void);
hw_status hw_posts_add(hw_context *ctx, hw_posts *posts, const hw_post *post);
/* The strings may lie in the pool themselves. */
hw_status hw_posts_add_strings(hw_context *ctx, hw_posts *posts, hw_post_strings strings,
                               uint32_t *place);
hw_post_strings hw_posts_strings(const hw_posts *posts, uint32_t post);
/* Takes the next link from an hw_post_strings' `links`. False if there is none. */
bool hw_post_next_link(hw_text *links, hw_text *given, hw_text *compared);

/* The number of a text in one of the three tables, or HW_NO_NODE if it is empty; and the reverse.
 */
hw_status hw_posts_number(hw_context *ctx, hw_ids *table, hw_text text, uint32_t *number);
static inline hw_text hw_posts_spell(const hw_ids *table, uint32_t number) {
    return number == HW_NO_NODE ? (hw_text){"", 0} : hw_ids_text(table, number);
}

static inline bool hw_post_has_author(const hw_post *post) {
    return post->id != HW_NO_NODE || post->handle != HW_NO_NODE;
}

/* Whether "RT @name: text" may mean this record. */
static inline bool hw_post_may_be_meant(const hw_post *post) {
    return post->text && !(post->flags & HW_POST_UNIDENTIFIED) &&
           (post->kind != HW_POST_RESHARE || post->flags & HW_POST_RELAYS);
}

static inline uint64_t hw_post_rank(const hw_post *post) {
    return (uint64_t)post->file << 32 | post->place;
}

/* Never 0. Hashes are stored, so this must not change. */
uint64_t hw_post_hash(hw_text text, uint64_t seed);
/* A hash of a record's key and account. Their sum tells a file that format 2 had imported. */
uint64_t hw_post_print(const hw_posts *posts, const hw_post *post);
/* The start of a text, on one line. */
hw_text hw_post_label(hw_text text, char room[HW_LABEL_BYTES]);

/* A record as it is stored, but for its key and its text, which have columns of their own. `name`
 * is the caller's. */
void hw_post_encode(const hw_posts *posts, uint32_t post, hw_text name, hw_buffer *out);
/* Adds such a record. Fails with `store_damaged`. */
hw_status hw_post_decode(hw_context *ctx, hw_posts *posts, uint64_t key, hw_text bytes,
                         hw_text *name);

#endif
