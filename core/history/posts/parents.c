/* The forest of who reshared whom, beyond the parents that are named by id: those named by their
 * author and text, and those that a post links to. */
#include <math.h>
#include <stdlib.h>

#include "base/random.h"
#include "history/posts/grouping.h"

enum {
    DIGEST_LINKS = 6 /* a post with so many links lists other posts, and quotes none of them */
};

/* A post that others may mean by a key. */
typedef struct original {
    uint64_t key;
    double time; /* -INFINITY if it has none */
    uint64_t rank;
    uint32_t post;
} original;

typedef struct original_list {
    original *items;
    size_t count;
} original_list;

static int compare_originals(const void *left, const void *right) {
    const original *one = left, *other = right;
    if (one->key != other->key)
        return one->key < other->key ? -1 : 1;
    if (one->time != other->time)
        return one->time < other->time ? -1 : 1;
    return (one->rank > other->rank) - (one->rank < other->rank);
}

/* Lists a record's post under a key, if a record in `seekers` has that key. */
static void offer(const hw_grouping *grouping, const hw_map *seekers, uint64_t key, uint32_t record,
                  original_list *list) {
    uint32_t seeker = hw_map_get(seekers, key), post = grouping->main[record];
    if (seeker == HW_MAP_ABSENT)
        return;
    hw_sets_join(grouping->cluster, record, seeker);
    double time = grouping->time[post];
    list->items[list->count++] = (original){key, isnan(time) ? -INFINITY : time,
                                            hw_post_rank(&grouping->posts->items[post]), post};
}

/* The latest post under that key that is not after `latest`, which may be NAN; or HW_NO_NODE. */
static uint32_t find_original(const original_list *list, uint64_t key, double latest) {
    original sought = {key, isnan(latest) ? INFINITY : latest + HW_CLOCK_SLACK, UINT64_MAX, 0};
    size_t low = 0, high = list->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (compare_originals(&list->items[middle], &sought) <= 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low && list->items[low - 1].key == key ? list->items[low - 1].post : HW_NO_NODE;
}

/* The latest moment at which a post may have been made, or NAN. */
static double end_of(const hw_grouping *grouping, uint32_t post) {
    return grouping->time[post] + grouping->posts->items[grouping->dated[post]].span;
}

/* 0 for a record that lacks either. */
static uint64_t author_and_text(const hw_grouping *grouping, uint32_t record) {
    uint64_t text = grouping->posts->items[record].text;
    if (!text || grouping->main[record] == HW_NO_NODE)
        return 0;
    uint32_t account = grouping->account[grouping->main[record]];
    return account != HW_UNKNOWN_PERSON ? hw_mix(text + account) : 0;
}

static hw_status list_worded(hw_context *ctx, const hw_grouping *grouping, size_t vague,
                             original_list *list) {
    const hw_posts *posts = grouping->posts;
    hw_map seekers;
    HW_TRY(hw_map_scratch(ctx, vague, &seekers));
    list->items = hw_scratch(ctx, posts->count - vague, sizeof *list->items);
    if (!list->items)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < posts->count; i++)
        if (posts->items[i].flags & HW_POST_UNIDENTIFIED && author_and_text(grouping, i))
            hw_sets_join(grouping->cluster, hw_map_add(&seekers, author_and_text(grouping, i), i),
                         i);
    for (uint32_t i = 0; i < posts->count; i++)
        if (hw_post_may_be_meant(&posts->items[i]) && author_and_text(grouping, i))
            offer(grouping, &seekers, author_and_text(grouping, i), i, list);
    qsort(list->items, list->count, sizeof *list->items, compare_originals);
    return HW_OK;
}

/* Points each reshare of an unidentified post at that author's post with that text, if it is there.
 * An unidentified post is dropped once nothing points at it. */
static hw_status identify_parents(hw_context *ctx, hw_grouping *grouping) {
    const hw_posts *posts = grouping->posts;
    size_t vague = 0;
    for (uint32_t i = 0; i < posts->count; i++)
        vague += (posts->items[i].flags & HW_POST_UNIDENTIFIED) != 0;
    if (!vague)
        return HW_OK;
    original_list list = {0};
    bool *needed = hw_scratch_zero(ctx, posts->count, sizeof *needed);
    if (!needed)
        return HW_ERR_MEMORY;
    HW_TRY(list_worded(ctx, grouping, vague, &list));
    for (uint32_t i = 0; i < posts->count; i++) {
        uint32_t parent = grouping->main[i] == i ? grouping->parent[i] : HW_NO_NODE;
        if (parent == HW_NO_NODE || !(posts->items[parent].flags & HW_POST_UNIDENTIFIED))
            continue;
        uint32_t found = find_original(&list, author_and_text(grouping, parent),
                                       fmin(grouping->time[parent], end_of(grouping, i)));
        if (found != HW_NO_NODE && found != i)
            grouping->parent[i] = found;
        else
            needed[parent] = true;
    }
    for (uint32_t i = 0; i < posts->count; i++) {
        uint32_t post = grouping->main[i];
        if (post != HW_NO_NODE && posts->items[post].flags & HW_POST_UNIDENTIFIED && !needed[post])
            grouping->main[i] = HW_NO_NODE;
    }
    return hw_check(ctx);
}

/* The links by which a record may quote a post. Format 2 had grouped its own by them. */
static hw_text quoting_links(const hw_grouping *grouping, uint32_t record) {
    const hw_post *post = &grouping->posts->items[record];
    if (grouping->main[record] == HW_NO_NODE || post->parent ||
        post->flags & (HW_POST_ASIDE | HW_POST_FORMAT_2))
        return (hw_text){0};
    hw_text links = hw_posts_strings(grouping->posts, record).links, rest = links, given, link;
    size_t count = 0;
    while (hw_post_next_link(&rest, &given, &link))
        count++;
    return count < DIGEST_LINKS ? links : (hw_text){0};
}

static hw_status list_linked(hw_context *ctx, const hw_grouping *grouping, original_list *list) {
    const hw_posts *posts = grouping->posts;
    hw_text given, link;
    size_t links = 0;
    for (uint32_t i = 0; i < posts->count; i++)
        for (hw_text rest = quoting_links(grouping, i); hw_post_next_link(&rest, &given, &link);)
            links++;
    if (!links)
        return HW_OK;
    hw_map seekers;
    HW_TRY(hw_map_scratch(ctx, links, &seekers));
    list->items = hw_scratch(ctx, posts->count, sizeof *list->items);
    if (!list->items)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < posts->count; i++)
        for (hw_text rest = quoting_links(grouping, i); hw_post_next_link(&rest, &given, &link);)
            hw_map_add(&seekers, hw_post_hash(link, 0), i);
    for (uint32_t i = 0; i < posts->count; i++) {
        hw_text address = hw_posts_strings(posts, i).address;
        if (address.length && grouping->main[i] != HW_NO_NODE)
            offer(grouping, &seekers, hw_post_hash(address, 0), i, list);
    }
    qsort(list->items, list->count, sizeof *list->items, compare_originals);
    return HW_OK;
}

/* To link to another account's earlier post is to quote it. A link to one's own is a way to say
 * "as we reported", and would chain a channel's stories together. */
static void follow_link(hw_grouping *grouping, const original_list *list, uint32_t record,
                        uint64_t key) {
    uint32_t post = grouping->main[record], any = find_original(list, key, NAN);
    if (any == HW_NO_NODE)
        return;
    hw_sets_join(grouping->cluster, any, record);
    uint32_t found = find_original(list, key, end_of(grouping, post));
    if (found == HW_NO_NODE || grouping->parent[post] != HW_NO_NODE ||
        grouping->account[found] == grouping->account[post])
        return;
    grouping->parent[post] = found;
    grouping->kind[post] = HW_POST_QUOTE;
}

static hw_status follow_links(hw_context *ctx, hw_grouping *grouping) {
    original_list list = {0};
    HW_TRY(list_linked(ctx, grouping, &list));
    for (uint32_t i = 0; list.count && i < grouping->posts->count; i++) {
        if (grouping->main[i] != i)
            continue;
        hw_text given, link;
        for (uint32_t record = i; record != HW_NO_NODE; record = grouping->next[record])
            for (hw_text rest = quoting_links(grouping, record);
                 hw_post_next_link(&rest, &given, &link);)
                follow_link(grouping, &list, record, hw_post_hash(link, 0));
    }
    return hw_check(ctx);
}

/* A post cannot be older than one that it reshares, so a time that says so is not believed.
 * Returns the time that its own reshares cannot come before. */
static double check_time(hw_grouping *grouping, uint32_t post, double earliest) {
    double *time = &grouping->time[post];
    if (*time < earliest)
        *time = earliest <= end_of(grouping, post) + HW_CLOCK_SLACK ? earliest : NAN;
    return isnan(*time) ? earliest : *time;
}

/* A circle of parents, which only bad data has, is cut at its earliest post. */
static void cut_circle(hw_grouping *grouping, uint32_t member) {
    original earliest = {UINT64_MAX, 0, 0, 0};
    uint32_t at = member;
    do {
        original own = {0, isnan(grouping->time[at]) ? INFINITY : grouping->time[at],
                        hw_post_rank(&grouping->posts->items[at]), at};
        if (compare_originals(&own, &earliest) < 0)
            earliest = own;
        at = grouping->parent[at];
    } while (at != member);
    grouping->parent[earliest.post] = HW_NO_NODE;
}

/* Lists the posts with parents first. */
static hw_status order_posts(hw_context *ctx, hw_grouping *grouping) {
    uint32_t count = grouping->posts->count, *parent = grouping->parent;
    uint32_t *path = hw_scratch_zero(ctx, count, sizeof *path);
    bool *listed = hw_scratch_zero(ctx, count, sizeof *listed);
    double *earliest = hw_scratch(ctx, count, sizeof *earliest);
    if (!path || !listed || !earliest)
        return HW_ERR_MEMORY;
    /* At first `path` holds, for each post, 1 + the post from which a walk first reached it. */
    for (uint32_t i = 0; i < count; i++) {
        uint32_t at = grouping->main[i] == i ? i : HW_NO_NODE;
        for (; at != HW_NO_NODE && !path[at]; at = parent[at])
            path[at] = i + 1;
        if (at != HW_NO_NODE && path[at] == i + 1)
            cut_circle(grouping, at);
    }
    for (uint32_t i = 0; i < count; i++) {
        uint32_t depth = 0, at = grouping->main[i] == i ? i : HW_NO_NODE;
        for (; at != HW_NO_NODE && !listed[at]; at = parent[at])
            path[depth++] = at;
        while (depth) {
            at = path[--depth];
            listed[at] = true;
            earliest[at] =
                check_time(grouping, at, parent[at] == HW_NO_NODE ? NAN : earliest[parent[at]]);
            grouping->order[grouping->order_count++] = at;
        }
    }
    return hw_check(ctx);
}

hw_status hw_grouping_find_parents(hw_context *ctx, hw_grouping *grouping) {
    hw_mark mark = hw_scratch_mark(ctx);
    HW_TRY(identify_parents(ctx, grouping));
    hw_scratch_release(ctx, mark);
    HW_TRY(follow_links(ctx, grouping));
    hw_scratch_release(ctx, mark);
    HW_TRY(order_posts(ctx, grouping));
    hw_scratch_release(ctx, mark);
    return HW_OK;
}
