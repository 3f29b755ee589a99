/* The imports of a history: their posts, and which cascades were made of them. Immutable and
 * reference-counted, so that versions of a history share it. */
#ifndef HW_HISTORY_POSTS_IMPORTS_H
#define HW_HISTORY_POSTS_IMPORTS_H

#include "base/codec.h"
#include "history/archive.h"
#include "history/posts/table.h"

typedef struct hw_import {
    hw_import_report report;
    bool by_id;        /* the latest import's holds for all */
    uint32_t *records; /* those that its file held */
    uint32_t count;
} hw_import;

/* A cascade as it was made from posts. */
typedef struct hw_imported_cascade {
    /* Of its shares. If the history's cascade of that id has another digest, or is `borrowed`, it
     * was posted by hand, and no import or undo touches it. */
    uint64_t digest;
    uint32_t label; /* the record that has it, or HW_NO_NODE */
    uint32_t link;  /* among the posts' topics, or HW_NO_NODE */
    uint8_t borrowed;
} hw_imported_cascade;

struct hw_imports {
    atomic_size_t references;
    hw_posts *posts;
    hw_import *items; /* oldest first */
    uint32_t count;
    hw_ids ids; /* of the cascades */
    hw_imported_cascade *cascades;
    /* For each record. */
    uint32_t *cascade; /* among `ids`, or HW_NO_NODE */
    uint64_t *sharer;  /* the hw_post_hash of its account, if it is that account's share; or 0 */
};

typedef struct hw_regrouping {
    const hw_history *older; /* or NULL */
    const hw_graph *graph;   /* or NULL */
    hw_imports *imports;     /* the new ones, with only `posts` and `items` filled in */
    /* For each of the first records, its cascade among the older imports. The rest are new. */
    const uint32_t *former;
    uint32_t former_count;
    uint32_t deleted;   /* a cascade of `older` to drop, or HW_NO_NODE */
    hw_import *counted; /* the import whose report is to be completed, or NULL */
    hw_warnings *warnings;
} hw_regrouping;

/* Groups all the posts afresh, fills in the rest of job->imports, and makes the history that has
 * them. It leaves what it used in scratch. */
hw_status hw_imports_regroup(hw_context *ctx, const hw_regrouping *job, hw_history **newer);

/* Zeroed, with one reference; or NULL. */
hw_imports *hw_imports_create(hw_context *ctx);
void hw_imports_encode(hw_encoder *encoder, const hw_imports *imports);
/* What it returns is to be released, after a failure too. */
hw_imports *hw_imports_decode(hw_decoder *decoder);

#endif
