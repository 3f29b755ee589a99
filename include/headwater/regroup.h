/* Changing a graph's posts, at a cost that follows the change.
 *
 * The store keeps a row for each import's reading of each post. Rows whose grouping bears on each
 * other's form a cluster. A change loads the clusters that it touches, groups them again in memory,
 * and gives the new history and the rows to write. The messages then are those that grouping all
 * the present imports at once would give. One thread uses a regrouping at a time. */
#ifndef HEADWATER_REGROUP_H
#define HEADWATER_REGROUP_H

#include "headwater/post_keys.h"
#include "headwater/posts.h"

typedef struct hw_regrouping hw_regrouping;

/* A row of a post. What is not known is 0 or empty, but for `time` (NAN) and `followers` (-1). */
typedef struct hw_filed_post {
    int64_t number, import, key, variant, cluster;
    int64_t state; /* a hash of the row, but for `reshares` */
    int64_t text_number, reshares;
    hw_text reading, account, cascade;
    hw_text text; /* only when it is read */
    /* The rest is only written. */
    bool shown;
    int64_t opens; /* on one row of each cascade, the cascade's HW_KEY_CASCADE */
    int64_t account_key, kind, parent, followers, marks;
    double time, span;
    hw_text id, platform, url, links;
} hw_filed_post;

/* A row for one way in which posts write their account. */
typedef struct hw_filed_form {
    int64_t key, form; /* the hw_account_key of its handle or else its id, and a hash of it all */
    int64_t id_key;    /* of its id, if it has a handle too */
    int64_t serial, uses, flags;
    hw_text platform, id, handle, name;
} hw_filed_form;

/* What a regrouping asks of the store, with a list of numbers. */
typedef enum hw_lookup {
    HW_FIND_ID,      /* the clusters of the rows with those keys */
    HW_FIND_KEY,     /* of the rows that are filed under those further keys */
    HW_FIND_ACCOUNT, /* of the rows with those values of `account_key` */
    HW_FIND_CASCADE, /* of the rows with those values of `opens` */
    HW_FIND_IMPORT,  /* of the rows of the imports with those serials */
    HW_FIND_ALL,     /* of all rows; its one number is 0 */
    HW_FIND_POSTS,   /* the rows of those clusters */
    HW_FIND_FORMS,   /* the forms whose `key` or `id_key` is one of those */
    HW_FIND_TEXTS,   /* the texts with those values of HW_KEY_TEXT */
    HW_LOOKUPS
} hw_lookup;

/* Hands each thing that it finds to one of the four functions below. It takes no scratch. */
typedef hw_status (*hw_post_finder)(void *state, hw_lookup what, const int64_t *numbers,
                                    size_t count, hw_regrouping *work);
hw_status hw_regroup_found_cluster(hw_context *ctx, hw_regrouping *work, int64_t cluster);
hw_status hw_regroup_found_post(hw_context *ctx, hw_regrouping *work, const hw_filed_post *post);
hw_status hw_regroup_found_form(hw_context *ctx, hw_regrouping *work, const hw_filed_form *form);
void hw_regroup_found_text(hw_regrouping *work, int64_t number, hw_text text);

/* What holds for all of a graph's posts. */
typedef struct hw_post_rules {
    bool by_id;   /* accounts go by their ids, as the latest import said */
    bool by_text; /* some import asked that copies of a text be grouped */
} hw_post_rules;

typedef struct hw_regroup_job {
    hw_history *history;     /* or NULL */
    const hw_graph *graph;   /* lends its spelling to accounts; or NULL */
    const hw_erased *erased; /* or NULL */
    hw_post_finder find;     /* NULL if no post is stored */
    void *find_state;
    hw_post_rules before, after;
    int64_t next_post, next_text; /* the first free numbers */
    hw_warnings *warnings;
    /* What is to be done: any of these. */
    hw_posts *added;
    hw_import_report *report; /* of those, with its serial; its counts are filled in. Or NULL */
    int64_t undone;           /* an import's serial */
    hw_text deleted;          /* a cascade's id */
    hw_text erasing;          /* an account's name */
    bool everything;          /* the history has lost the cascades that imports made */
} hw_regroup_job;

/* What the store must know of a file before it is imported. */
typedef struct hw_file_facts {
    hw_post_rules rules;
    int64_t digest;      /* of all its readings */
    int64_t fingerprint; /* of its posts' ids alone */
} hw_file_facts;

/* Completes the file's report, but for what hw_regroup counts. `usual` is the graph's rules. */
hw_status hw_posts_examine(hw_context *ctx, hw_posts *posts, const hw_graph *graph,
                           const hw_history *history, hw_post_rules usual, hw_file_facts *facts,
                           hw_import_report *report);

/* A cascade that has another first account than it had. */
typedef struct hw_source_change {
    hw_text cascade, label, was, now;
} hw_source_change;

enum {
    HW_SOURCE_CHANGES = 10,
    HW_ERASED_ALIASES = 64
};

/* Its texts last as long as the regrouping. */
typedef struct hw_regrouped {
    hw_history *history; /* the regrouping's reference; the job's own if no cascade changed */
    hw_source_change changed[HW_SOURCE_CHANGES];
    size_t changed_count;
    /* Of the erased account: its exact name, and its ids and handles on its platform. */
    uint64_t erased_posts;
    hw_text name, platform, aliases[HW_ERASED_ALIASES];
    size_t alias_count;
} hw_regrouped;

/* It keeps scratch until hw_regroup_release, which must follow even after a failure. */
hw_status hw_regroup(hw_context *ctx, const hw_regroup_job *job, hw_regrouping **work,
                     hw_regrouped *result);
/* Accepts NULL. */
void hw_regroup_release(hw_regrouping *work);

typedef struct hw_numbers {
    int64_t *items;
    size_t count, capacity;
} hw_numbers;

/* What the store is to do, in this order. It belongs to the regrouping. */
typedef struct hw_row_changes {
    hw_numbers removed;   /* rows to delete, among them those that are written again */
    hw_numbers recounted; /* pairs: a row and its `reshares` */
    size_t written;       /* how many rows hw_regroup_row gives */
    hw_numbers keys_removed, keys_added; /* pairs: a key and a row */
    hw_filed_form *forms;                /* one with no uses is only deleted */
    size_t form_count;
    hw_text *texts; /* new ones, numbered from the job's next_text */
    size_t text_count;
    hw_numbers texts_released; /* each is to go unless another row has it */
    int64_t new_rows;          /* numbered from the job's next_post */
    int64_t lost_rows;
} hw_row_changes;

/* The last that the job's `find` is used for. */
hw_status hw_regroup_changes(hw_context *ctx, hw_regrouping *work, const hw_row_changes **changes);
/* The texts last until the next call. */
hw_status hw_regroup_row(hw_regrouping *work, size_t index, hw_filed_post *row);

/* An import of store format 2. */
typedef struct hw_former_import {
    hw_import_report report;
    bool by_id;
    int64_t readings, fingerprint;
} hw_former_import;

/* The posts that format 2 kept inside a history, ready to be a job's `history` and `added`. Each
 * import's readings follow the one's before. */
typedef struct hw_former_posts {
    hw_history *history;
    hw_posts *posts; /* NULL if it had none */
    hw_former_import *imports;
    uint32_t import_count;
} hw_former_posts;

/* Start `former` zeroed, and clear it after a failure too. Any fault is HW_ERR_CORRUPT. */
hw_status hw_former_posts_decode(hw_context *ctx, hw_source source, hw_former_posts *former);
/* The history that regrouping those posts gave, with no increment and in the former order. */
hw_status hw_former_posts_arrange(hw_context *ctx, const hw_former_posts *former,
                                  hw_history *regrouped, hw_history **history);
void hw_former_posts_clear(hw_former_posts *former);

#endif
