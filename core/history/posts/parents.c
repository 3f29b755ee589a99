/* The forest of who reshared whom: one main record for each post, and its parent. */
#include <math.h>
#include <stdlib.h>

#include "base/map.h"
#include "base/random.h"
#include "history/posts/grouping.h"

enum {
    LOOKAHEAD = 16, /* records whose slots are fetched ahead of their turn */
    /* Seconds by which an original may seem later than its reshare, when times are cut to minutes.
     */
    CLOCK_SLACK = 60
};

static void fetch_slot(const hw_map *keys, uint64_t key) {
    __builtin_prefetch(hw_map_home(keys, key));
}

/* The first record is the main one, unless it was only named and a later one had its own row. */
static void choose_main_records(hw_grouping *grouping, hw_map *keys, bool *repeated) {
    const hw_post *items = grouping->posts->items;
    uint32_t count = grouping->posts->count;
    for (uint32_t i = 0; i < count; i++) {
        if (i + LOOKAHEAD < count)
            fetch_slot(keys, items[i + LOOKAHEAD].key);
        grouping->main[i] = hw_map_add(keys, items[i].key, i);
        if (grouping->main[i] == i)
            continue;
        *repeated = true;
        if (items[grouping->main[i]].flags & HW_POST_NAMED && !(items[i].flags & HW_POST_NAMED))
            hw_map_probe(keys, items[i].key)->value = i;
    }
    for (uint32_t i = 0; *repeated && i < count; i++)
        grouping->main[i] = hw_map_get(keys, items[i].key);
}

/* What the main record lacks is taken from the others. */
static hw_status merge_records(hw_context *ctx, hw_grouping *grouping) {
    const hw_post *items = grouping->posts->items;
    uint32_t count = grouping->posts->count;
    bool repeated = false;
    hw_map keys;
    HW_TRY(hw_map_scratch(ctx, count, &keys));
    choose_main_records(grouping, &keys, &repeated);
    for (uint32_t i = 0; i < count; i++) {
        if (i + LOOKAHEAD < count)
            fetch_slot(&keys, items[i + LOOKAHEAD].parent);
        grouping->parent[i] = items[i].parent ? hw_map_get(&keys, items[i].parent) : HW_NO_NODE;
        grouping->time[i] = items[i].time;
    }
    for (uint32_t i = 0; repeated && i < count; i++) {
        uint32_t main = grouping->main[i], parent = grouping->parent[main];
        bool vague = parent == HW_NO_NODE || items[parent].flags & HW_POST_UNIDENTIFIED;
        if (vague && grouping->parent[i] != HW_NO_NODE)
            grouping->parent[main] = grouping->parent[i];
        if (isnan(grouping->time[main]))
            grouping->time[main] = items[i].time;
        if (grouping->account[main] == HW_UNKNOWN_PERSON)
            grouping->account[main] = grouping->account[i];
    }
    return hw_check(ctx);
}

/* A post that "RT @name: text" may mean. */
typedef struct original {
    uint64_t author_and_text;
    double time; /* -INFINITY if it has none */
    uint32_t post;
} original;

static int compare_originals(const void *left, const void *right) {
    const original *one = left, *other = right;
    if (one->author_and_text != other->author_and_text)
        return one->author_and_text < other->author_and_text ? -1 : 1;
    if (one->time != other->time)
        return one->time < other->time ? -1 : 1;
    return (one->post > other->post) - (one->post < other->post);
}

/* 0 for a record that lacks either. */
static uint64_t author_and_text(const hw_grouping *grouping, uint32_t record) {
    uint64_t text = grouping->posts->items[record].text;
    uint32_t account = grouping->account[record];
    return text && account != HW_UNKNOWN_PERSON ? hw_mix(text + account) : 0;
}

static hw_status list_originals(hw_context *ctx, const hw_grouping *grouping, size_t vague,
                                original **originals, size_t *count) {
    const hw_posts *posts = grouping->posts;
    hw_map wanted;
    HW_TRY(hw_map_scratch(ctx, vague, &wanted));
    *originals = hw_scratch(ctx, posts->count - vague, sizeof **originals);
    if (!*originals)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < posts->count; i++)
        if (posts->items[i].flags & HW_POST_UNIDENTIFIED)
            hw_map_add(&wanted, author_and_text(grouping, i), 0);
    for (uint32_t i = 0; i < posts->count; i++) {
        const hw_post *post = &posts->items[i];
        uint64_t key = author_and_text(grouping, i);
        bool eligible = post->kind != HW_POST_RESHARE || post->flags & HW_POST_RELAYS;
        if (!key || !eligible || post->flags & HW_POST_UNIDENTIFIED ||
            hw_map_get(&wanted, key) == HW_MAP_ABSENT)
            continue;
        double time = grouping->time[grouping->main[i]];
        (*originals)[(*count)++] =
            (original){key, isnan(time) ? -INFINITY : time, grouping->main[i]};
    }
    qsort(*originals, *count, sizeof **originals, compare_originals);
    return HW_OK;
}

/* The latest of them that is not after `sought`, or HW_NO_NODE. */
static uint32_t find_original(const original *originals, size_t count, original sought) {
    size_t low = 0, high = count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (compare_originals(&originals[middle], &sought) <= 0)
            low = middle + 1;
        else
            high = middle;
    }
    bool found = low && originals[low - 1].author_and_text == sought.author_and_text;
    return found ? originals[low - 1].post : HW_NO_NODE;
}

/* Points each reshare of an unidentified post at that author's post with that text, if it is there.
 * An unidentified post is dropped once nothing points at it. */
static hw_status identify_parents(hw_context *ctx, hw_grouping *grouping) {
    const hw_posts *posts = grouping->posts;
    size_t vague = 0, count = 0;
    for (uint32_t i = 0; i < posts->count; i++)
        vague += (posts->items[i].flags & HW_POST_UNIDENTIFIED) != 0;
    if (!vague)
        return HW_OK;
    original *originals = NULL;
    bool *needed = hw_scratch_zero(ctx, posts->count, sizeof *needed);
    if (!needed)
        return HW_ERR_MEMORY;
    HW_TRY(list_originals(ctx, grouping, vague, &originals, &count));
    for (uint32_t i = 0; i < posts->count; i++) {
        uint32_t parent = grouping->parent[i];
        if (grouping->main[i] != i || parent == HW_NO_NODE ||
            !(posts->items[parent].flags & HW_POST_UNIDENTIFIED))
            continue;
        double latest = fmin(grouping->time[parent], grouping->time[i] + posts->items[i].span);
        original sought = {author_and_text(grouping, parent),
                           isnan(latest) ? INFINITY : latest + CLOCK_SLACK, HW_NO_NODE};
        uint32_t found = find_original(originals, count, sought);
        if (found != HW_NO_NODE && found != i)
            grouping->parent[i] = found;
        else
            needed[parent] = true;
    }
    for (uint32_t i = 0; i < posts->count; i++)
        if (posts->items[i].flags & HW_POST_UNIDENTIFIED && !needed[grouping->main[i]])
            grouping->main[i] = HW_NO_NODE;
    return hw_check(ctx);
}

/* A post cannot be older than one that it reshares, so a time that says so is not believed.
 * Returns the time that its own reshares cannot come before. */
static double check_time(hw_grouping *grouping, uint32_t post, double earliest) {
    double *time = &grouping->time[post];
    if (*time < earliest) {
        bool near = earliest <= *time + grouping->posts->items[post].span + CLOCK_SLACK;
        *time = near ? earliest : NAN;
    }
    return isnan(*time) ? earliest : *time;
}

/* Lists the posts with parents first. A circle of parents, which only bad data has, is cut. */
static hw_status order_posts(hw_context *ctx, hw_grouping *grouping) {
    enum {
        UNSEEN,
        ON_PATH,
        LISTED
    };
    uint32_t count = grouping->posts->count, *parent = grouping->parent;
    uint8_t *state = hw_scratch_zero(ctx, count, sizeof *state);
    uint32_t *path = hw_scratch(ctx, count, sizeof *path);
    double *earliest = hw_scratch(ctx, count, sizeof *earliest);
    if (!state || !path || !earliest)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < count; i++) {
        if (grouping->main[i] != i)
            continue;
        uint32_t depth = 0, at = i;
        for (; at != HW_NO_NODE && state[at] == UNSEEN; at = parent[at]) {
            state[at] = ON_PATH;
            path[depth++] = at;
        }
        if (at != HW_NO_NODE && state[at] == ON_PATH)
            parent[path[depth - 1]] = HW_NO_NODE;
        while (depth) {
            at = path[--depth];
            state[at] = LISTED;
            earliest[at] =
                check_time(grouping, at, parent[at] == HW_NO_NODE ? NAN : earliest[parent[at]]);
            grouping->order[grouping->order_count++] = at;
        }
    }
    return hw_check(ctx);
}

hw_status hw_grouping_find_parents(hw_context *ctx, hw_grouping *grouping) {
    uint32_t count = grouping->posts->count;
    grouping->main = hw_scratch(ctx, count, sizeof *grouping->main);
    grouping->parent = hw_scratch(ctx, count, sizeof *grouping->parent);
    grouping->time = hw_scratch(ctx, count, sizeof *grouping->time);
    grouping->order = hw_scratch(ctx, count, sizeof *grouping->order);
    if (!grouping->main || !grouping->parent || !grouping->time || !grouping->order)
        return HW_ERR_MEMORY;
    hw_mark mark = hw_scratch_mark(ctx);
    HW_TRY(merge_records(ctx, grouping));
    hw_scratch_release(ctx, mark);
    HW_TRY(identify_parents(ctx, grouping));
    hw_scratch_release(ctx, mark);
    HW_TRY(order_posts(ctx, grouping));
    hw_scratch_release(ctx, mark);
    return HW_OK;
}
