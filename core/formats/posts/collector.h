/* Turns the rows of one file into records of posts. Each post is kept once, however many rows
 * name it, so memory follows the posts and not the file. */
#ifndef HW_FORMATS_POSTS_COLLECTOR_H
#define HW_FORMATS_POSTS_COLLECTOR_H

#include "base/map.h"
#include "formats/posts/content.h"
#include "headwater/times.h"

/* The parameter `group`. */
typedef enum hw_group_by {
    HW_GROUP_RESHARE,
    HW_GROUP_LINK,
    HW_GROUP_TEXT
} hw_group_by;

typedef struct hw_collector {
    hw_context *ctx;
    hw_warnings *warnings;
    hw_posts *posts;
    hw_posts_outline *outline; /* or NULL */
    hw_group_by group;
    bool replies;
    bool preview;   /* the first posts are enough */
    bool for_graph; /* a list of follows will do as well as posts */
    /* private */
    bool keeps_text, is_sequel;
    char platform[HW_PLATFORM_BYTES]; /* the parameter */
    uint32_t last_platform;           /* the latest record's */
    hw_post_content content;
    hw_buffer links;
    hw_times times;
    hw_map keys; /* of the records */
    struct hw_described_account {
        uint32_t handle, followers; /* or HW_NO_NODE */
    } * described;                  /* by the name that is its id */
    size_t described_count, described_capacity;
    uint64_t times_read, times_unread, rounded, by_author;
    hw_error first_unread;
    struct hw_waiting_names {
        size_t count, used;
        hw_text names[HW_IDS_BATCH];
        uint32_t records[HW_IDS_BATCH];
        bool handles[HW_IDS_BATCH];
        char text[4 * HW_MAX_ID_BYTES];
    } waiting;
} hw_collector;

/* Heeds the options group, ids, replies, platform, keep_text, timezone and date_order. Destroy it
 * after a failure too. */
hw_status hw_collector_create(hw_context *ctx, const hw_read_options *options,
                              hw_warnings *warnings, hw_collector **collector);
void hw_collector_destroy(hw_collector *collector);

static inline bool hw_collector_has_enough(const hw_collector *collector) {
    enum {
        PREVIEWED_POSTS = 2000
    };
    return collector->preview && collector->posts->report.posts >= PREVIEWED_POSTS;
}

/* Tells the handle and the followers of the account that has this id, for posts that give the id
 * alone. */
hw_status hw_collector_add_account(hw_collector *collector, hw_text account, hw_text name,
                                   hw_text followers);
/* A number of followers as a file spells it, or HW_NO_NODE. */
uint32_t hw_collector_read_count(hw_text text);

/* Settles times and handles. Fails if there were no posts. */
hw_status hw_collector_finish(hw_collector *collector);

/* Adds the post, or what is new of it. `*record` is its place, and `*repeat` tells that it already
 * had a row of its own. */
hw_status hw_collector_put(hw_collector *collector, const hw_post_source *source, uint32_t *record,
                           bool *repeat);
/* Says that a post with this id is about to be added or named, so that its slot can be fetched. */
void hw_collector_expect(const hw_collector *collector, hw_text id);

/* names.c. Looking up an account is three cache misses, so a record that was just added has
 * HW_NAME_WAITING for its id and handle until enough have gathered to overlap theirs. */
#define HW_NAME_WAITING (HW_NO_NODE - 1)

/* HW_NAME_WAITING, or HW_NO_NODE if the name is empty or stands for someone unknown. */
uint32_t hw_collector_promise_name(hw_text name);
/* Has the record's waiting names filled in from `values`, now or later. */
hw_status hw_collector_queue_names(hw_collector *collector, uint32_t record, const hw_text *values);
hw_status hw_collector_flush_names(hw_collector *collector);
/* The number of an id or a handle, at once; or HW_NO_NODE as above. */
hw_status hw_collector_name(hw_collector *collector, hw_text name, uint32_t *number);

#endif
