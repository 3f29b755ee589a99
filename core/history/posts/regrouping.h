/* A regrouping, as the files of this folder share it. regroup.c takes it through closure.c, which
 * loads what the change touches, and cascades.c, which makes the history. rows.c gives the rows. */
#ifndef HW_HISTORY_POSTS_REGROUPING_H
#define HW_HISTORY_POSTS_REGROUPING_H

#include "headwater/regroup.h"
#include "history/posts/accounts.h"
#include "history/posts/grouping.h"

/* How much a stored cluster has to do with the change. */
typedef enum hw_cluster_reach {
    HW_REACH_NONE,
    HW_REACH_CONTEXT,  /* it is needed to group others, and stays as it is */
    HW_REACH_AFFECTED, /* it is grouped again, so its neighbours are context */
    HW_REACH_STIRRED   /* its posts may come, go or change, so its neighbours are affected */
} hw_cluster_reach;

typedef struct hw_cluster {
    int64_t number;
    hw_cluster_reach reach;
    hw_cluster_reach asked; /* the reach for which its neighbours were looked up */
} hw_cluster;

/* What the store had of a record, besides its reading. */
typedef struct hw_stored_record {
    int64_t number, import, state, reshares, text_number;
    uint32_t cluster; /* among the regrouping's */
    uint32_t variant;
    uint32_t former; /* its cascade, among `formers`; or HW_NO_NODE */
    uint32_t listed; /* its post's account, or HW_NO_NODE */
} hw_stored_record;

struct hw_regrouping {
    hw_regroup_job job;
    hw_posts *posts;          /* the new records, and then those that were loaded */
    uint32_t fresh;           /* how many are new */
    hw_stored_record *stored; /* for each that was loaded */
    uint32_t *named;          /* as hw_grouping's */
    size_t stored_capacity, named_capacity;
    hw_ids formers; /* the ids of the cascades that stored records were in */
    hw_naming naming;
    hw_erased erased; /* the job's, and the account that is being erased */

    hw_cluster *clusters;
    uint32_t cluster_count, clusters_loaded;
    size_t cluster_capacity;
    hw_map cluster_places;
    hw_cluster_reach finding; /* what the clusters that are being found are to have */
    hw_numbers question;
    hw_numbers lost; /* the keys of stored records that were emptied */

    hw_draft draft;
    hw_grouping grouping;
    hw_listing listing;
    hw_history *made;  /* the listing's cascades, with their ids */
    hw_history *newer; /* the whole history */

    hw_row_changes changes;
    struct hw_row_plan *plan;
    hw_buffer reading, links;
};

static inline hw_stored_record *hw_stored_of(const hw_regrouping *work, uint32_t record) {
    return &work->stored[record - work->fresh];
}

/* Whether the regrouping's result holds for a record. */
static inline bool hw_is_affected(const hw_regrouping *work, uint32_t record) {
    return record < work->fresh ||
           work->clusters[hw_stored_of(work, record)->cluster].reach >= HW_REACH_AFFECTED;
}

/* The cascade of `made` that an affected record is in, or HW_NO_NODE. */
static inline uint32_t hw_cascade_of(const hw_regrouping *work, uint32_t record) {
    uint32_t post = work->grouping.main[record];
    return post == HW_NO_NODE ? HW_NO_NODE : work->listing.cascade[work->grouping.message[post]];
}

/* closure.c. */
hw_status hw_numbers_add(hw_context *ctx, hw_numbers *numbers, int64_t number);
/* Asks the store about work->question, and empties it. Clusters that it finds get that reach, and
 * are loaded. */
hw_status hw_regroup_ask(hw_context *ctx, hw_regrouping *work, hw_lookup what,
                         hw_cluster_reach reach);
/* Loads every form that bears on the names of those in work->naming. */
hw_status hw_regroup_load_forms(hw_context *ctx, hw_regrouping *work);
/* Loads all that the new and the stirred records bear on, and fills in work->grouping. */
hw_status hw_regroup_close(hw_context *ctx, hw_regrouping *work);
/* Adds a pair for each key that a record is filed under: with `plain` for all but those of its
 * sketch, and with `sketched` for those. If `number` is 0, it adds the keys alone. */
hw_status hw_regroup_file(hw_context *ctx, const hw_posts *posts, uint32_t record, int64_t number,
                          bool plain, bool sketched, hw_numbers *pairs);

/* cascades.c. Lists the affected messages, and makes `made` and `newer`. */
hw_status hw_regroup_revise(hw_context *ctx, hw_regrouping *work, hw_regrouped *result);

#endif
