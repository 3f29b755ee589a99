/* Which records are one post, and which post a parent's id means.
 *
 * Records with one key are as a rule one post. But a short id may be a row's number, which another
 * file gives to another post. So records that plainly differ are different posts, and a mention of
 * such an id means the file's own post, or else the nearest earlier one. */
#include <math.h>
#include <stdlib.h>

#include "base/random.h"
#include "history/posts/grouping.h"

/* No time zone moves a time by more than this many seconds. */
#define WIDEST_ZONE_GAP (26 * 3600.0)

enum {
    LOOKAHEAD = 16, /* records whose slots are fetched ahead of their turn */
    WINDOW = 64     /* the posts of one id that are compared with a record, nearest in time first */
};

/* A record among those of one key. */
typedef struct member {
    const hw_post *record;
    uint32_t post; /* the first record that was taken for its post */
} member;

/* The records of a key that has several. */
typedef struct bucket {
    member *members;
    uint32_t *posts; /* the first record of each post: those with a row by time, then the rest */
    uint32_t size, rows, post_count;
} bucket;

typedef struct identifier {
    hw_grouping *grouping;
    const hw_post *items;
    hw_map keys;         /* each key's first record */
    uint32_t *bucket_of; /* for a key's first record, 1 + its bucket or 0 */
    bucket *buckets;
    uint32_t bucket_count;
    /* For a key that has a bucket and a file: the file's record of it, and its earliest child. */
    hw_map local, children;
    bool *crowded; /* for such a record: the file has several */
} identifier;

static bool is_named(const hw_post *post) {
    return post->flags & HW_POST_NAMED;
}

static uint64_t in_file(uint64_t key, const hw_post *post) {
    return hw_mix(key + post->file);
}

static bool both_differ(uint64_t one, uint64_t other, uint64_t unknown) {
    return one != unknown && other != unknown && one != other;
}

/* An id and a handle cannot be compared, so such records may have one author. */
static bool authors_differ(const identifier *work, const hw_post *one, const hw_post *other) {
    const uint32_t *named = work->grouping->named;
    bool comparable = (one->id != HW_NO_NODE && other->id != HW_NO_NODE) ||
                      (one->handle != HW_NO_NODE && other->handle != HW_NO_NODE);
    return comparable && named[one - work->items] != named[other - work->items];
}

/* Whether two records with one key may be one post. A handle may have changed, a text may have been
 * edited, and a time may have been read in another zone; but not several of these at once. */
static bool agree(const identifier *work, const hw_post *one, const hw_post *other) {
    if (both_differ(one->platform, other->platform, HW_NO_NODE))
        return false;
    bool texts = one->text > HW_NO_TEXT && other->text > HW_NO_TEXT;
    bool same_text = texts && one->text == other->text, same_time = one->time == other->time;
    bool rows = !is_named(one) && !is_named(other);
    if (one->flags & other->flags & HW_POST_WIDE_ID)
        return !rows || same_text || same_time || !authors_differ(work, one, other);
    if (authors_differ(work, one, other))
        return same_time && (same_text || (!texts && one->platform != HW_NO_NODE &&
                                           one->platform == other->platform));
    if (fabs(one->time - other->time) > WIDEST_ZONE_GAP)
        return false;
    return same_time || !rows ||
           !((texts && !same_text) || both_differ(one->parent, other->parent, 0));
}

static double time_or_last(const hw_post *post) {
    return isnan(post->time) ? INFINITY : post->time;
}

static int compare_ranks(const hw_post *one, const hw_post *other) {
    return (hw_post_rank(one) > hw_post_rank(other)) - (hw_post_rank(one) < hw_post_rank(other));
}

/* Rows by time, then mentions. Of the mentions, those that tell the least come last. */
static int compare_by_time(const void *left, const void *right) {
    const hw_post *one = ((const member *)left)->record, *other = ((const member *)right)->record;
    if (is_named(one) != is_named(other))
        return is_named(one) ? 1 : -1;
    if (time_or_last(one) != time_or_last(other))
        return time_or_last(one) < time_or_last(other) ? -1 : 1;
    if (hw_post_has_author(one) != hw_post_has_author(other))
        return hw_post_has_author(one) ? -1 : 1;
    if (one->text != other->text)
        return one->text > other->text ? -1 : 1;
    return compare_ranks(one, other);
}

/* By post, and within it the best record first. */
static int compare_by_post(const void *left, const void *right) {
    const member *one = left, *other = right;
    if (one->post != other->post)
        return one->post < other->post ? -1 : 1;
    const unsigned lesser[] = {HW_POST_NAMED, HW_POST_FORMAT_2, HW_POST_ASIDE};
    for (size_t i = 0; i < sizeof lesser / sizeof *lesser; i++)
        if ((one->record->flags ^ other->record->flags) & lesser[i])
            return one->record->flags & lesser[i] ? 1 : -1;
    return compare_ranks(one->record, other->record);
}

/* The row that `child` most likely means by this key, or HW_NO_NODE. `mention` is what the child's
 * file tells of it. `child` may be NULL. */
static uint32_t nearest(const identifier *work, const bucket *same, const hw_post *mention,
                        const hw_post *child, bool *unclear) {
    double latest = child ? time_or_last(child) + child->span : INFINITY;
    uint32_t low = 0, high = same->rows, found = HW_NO_NODE;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (time_or_last(&work->items[same->posts[middle]]) <= latest)
            low = middle + 1;
        else
            high = middle;
    }
    for (uint32_t at = low; at > 0 && low - at < WINDOW; at--) {
        const hw_post *row = &work->items[same->posts[at - 1]];
        if (row == child || !agree(work, row, mention))
            continue;
        *unclear = found != HW_NO_NODE;
        if (*unclear)
            break;
        found = same->posts[at - 1];
    }
    for (uint32_t at = low; found == HW_NO_NODE && at < same->rows && at - low < WINDOW; at++) {
        const hw_post *row = &work->items[same->posts[at]];
        bool too_late = !(row->flags & HW_POST_WIDE_ID) && row->time - latest > WIDEST_ZONE_GAP;
        if (!too_late && agree(work, row, mention))
            found = same->posts[at];
    }
    return found;
}

/* The latest of the bucket's posts from `first` on that a record agrees with, or HW_NO_NODE. */
static uint32_t latest_agreeing(const identifier *work, const bucket *same, uint32_t first,
                                const hw_post *record) {
    for (uint32_t at = same->post_count; at > first && same->post_count - at < WINDOW; at--)
        if (agree(work, &work->items[same->posts[at - 1]], record))
            return same->posts[at - 1];
    return HW_NO_NODE;
}

static void divide_bucket(const identifier *work, bucket *same) {
    qsort(same->members, same->size, sizeof *same->members, compare_by_time);
    for (member *one = same->members; one < same->members + same->size; one++) {
        one->post = HW_NO_NODE;
        if (is_named(one->record)) {
            uint32_t child = hw_map_get(&work->children, in_file(one->record->key, one->record));
            one->post = nearest(work, same, one->record,
                                child == HW_MAP_ABSENT ? NULL : &work->items[child], &(bool){0});
        }
        if (one->post == HW_NO_NODE)
            one->post =
                latest_agreeing(work, same, is_named(one->record) ? same->rows : 0, one->record);
        if (one->post != HW_NO_NODE)
            continue;
        one->post = same->posts[same->post_count++] = (uint32_t)(one->record - work->items);
        same->rows += !is_named(one->record);
    }
}

/* Whether a row's id is another row's too, with no platform to tell them apart. */
static bool is_reused(const identifier *work, const bucket *same, const member *one) {
    for (uint32_t at = 0; !is_named(one->record) && at < same->rows && at < WINDOW; at++)
        if (same->posts[at] != one->post &&
            !both_differ(work->items[same->posts[at]].platform, one->record->platform, HW_NO_NODE))
            return true;
    return false;
}

static void chain_bucket(const identifier *work, bucket *same) {
    hw_grouping *grouping = work->grouping;
    qsort(same->members, same->size, sizeof *same->members, compare_by_post);
    for (uint32_t i = 0, previous = 0; i < same->size; i++) {
        const member *one = &same->members[i];
        uint32_t record = (uint32_t)(one->record - work->items);
        if (i && one->post == one[-1].post) {
            grouping->main[record] = grouping->main[previous];
            grouping->next[previous] = record;
        }
        grouping->reused += record < grouping->fresh && is_reused(work, same, one);
        previous = record;
    }
}

/* Leaves each record's first of its key in `head`, and counts those that share theirs. */
static uint32_t find_heads(identifier *work, uint32_t *head) {
    uint32_t count = work->grouping->posts->count, members = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (i + LOOKAHEAD < count)
            __builtin_prefetch(hw_map_home(&work->keys, work->items[i + LOOKAHEAD].key));
        bool gone = work->items[i].flags & HW_POST_GONE;
        work->grouping->main[i] = gone ? HW_NO_NODE : i;
        work->grouping->next[i] = HW_NO_NODE;
        head[i] = gone ? i : hw_map_add(&work->keys, work->items[i].key, i);
        work->grouping->cluster[i] = head[i];
        if (head[i] == i)
            continue;
        members += work->bucket_of[head[i]] ? 1 : 2;
        if (!work->bucket_of[head[i]])
            work->bucket_of[head[i]] = ++work->bucket_count;
    }
    return members;
}

static bucket *bucket_at(const identifier *work, uint32_t head) {
    bool has = head != HW_MAP_ABSENT && work->bucket_of[head];
    return has ? &work->buckets[work->bucket_of[head] - 1] : NULL;
}

static void note_local(identifier *work, uint32_t record) {
    const hw_post *post = &work->items[record];
    uint32_t first = hw_map_add(&work->local, in_file(post->key, post), record);
    work->crowded[first] |= first != record;
}

static void note_child(identifier *work, uint32_t record) {
    const hw_post *post = &work->items[record];
    uint64_t key = in_file(post->parent, post);
    if (time_or_last(post) < time_or_last(&work->items[hw_map_add(&work->children, key, record)]))
        hw_map_probe(&work->children, key)->value = record;
}

static hw_status fill_buckets(hw_context *ctx, identifier *work, const uint32_t *head,
                              uint32_t total) {
    uint32_t count = work->grouping->posts->count;
    member *members = hw_scratch(ctx, total, sizeof *members);
    uint32_t *posts = hw_scratch(ctx, total, sizeof *posts);
    work->buckets = hw_scratch_zero(ctx, work->bucket_count, sizeof *work->buckets);
    work->crowded = hw_scratch_zero(ctx, count, sizeof *work->crowded);
    if (!members || !posts || !work->buckets || !work->crowded)
        return HW_ERR_MEMORY;
    HW_TRY(hw_map_scratch(ctx, total, &work->local));
    HW_TRY(hw_map_scratch(ctx, count, &work->children));
    for (uint32_t i = 0; i < count; i++)
        if (bucket_at(work, head[i]))
            bucket_at(work, head[i])->size++;
    for (bucket *same = work->buckets; same < work->buckets + work->bucket_count; same++) {
        uint32_t size = same->size;
        *same = (bucket){.members = members, .posts = posts};
        members += size;
        posts += size;
    }
    for (uint32_t i = 0; i < count; i++) {
        const hw_post *post = &work->items[i];
        bucket *same = bucket_at(work, head[i]);
        if (same) {
            same->members[same->size++].record = post;
            note_local(work, i);
        }
        if (!(post->flags & HW_POST_GONE) && bucket_at(work, hw_map_get(&work->keys, post->parent)))
            note_child(work, i);
    }
    for (bucket *same = work->buckets; same < work->buckets + work->bucket_count; same++) {
        divide_bucket(work, same);
        chain_bucket(work, same);
        HW_TRY(hw_check(ctx));
    }
    return HW_OK;
}

/* A record of the post that a record names as its parent, or HW_NO_NODE. */
static uint32_t resolve_parent(const identifier *work, uint32_t record) {
    const hw_post *child = &work->items[record];
    uint32_t head = child->parent ? hw_map_get(&work->keys, child->parent) : HW_MAP_ABSENT;
    if (head == HW_MAP_ABSENT)
        return HW_NO_NODE;
    hw_sets_join(work->grouping->cluster, head, record);
    const bucket *same = bucket_at(work, head);
    if (!same || same->post_count == 1)
        return head;
    uint32_t local = hw_map_get(&work->local, in_file(child->parent, child));
    const hw_post *own = local == HW_MAP_ABSENT ? NULL : &work->items[local];
    if (own && !is_named(own) && !work->crowded[local])
        return local;
    bool unclear = false;
    hw_post on_its_platform = hw_post_blank();
    on_its_platform.platform = child->platform;
    on_its_platform.flags = HW_POST_NAMED;
    uint32_t found =
        nearest(work, same, own && is_named(own) ? own : &on_its_platform, child, &unclear);
    work->grouping->unclear += unclear && record < work->grouping->fresh;
    return found == HW_NO_NODE ? local : found;
}

/* A time with a zone is better than one without, and a finer one than a coarser. */
static bool is_better_dated(const hw_post *one, const hw_post *other) {
    if (isnan(one->time) || isnan(other->time))
        return !isnan(one->time);
    if (is_named(one) != is_named(other))
        return false;
    if ((one->flags ^ other->flags) & HW_POST_ZONELESS)
        return other->flags & HW_POST_ZONELESS;
    return one->span < other->span;
}

/* What the main record lacks is taken from the others. */
static void merge_records(const identifier *work, uint32_t post) {
    hw_grouping *grouping = work->grouping;
    const hw_post *items = work->items;
    uint32_t parent = HW_NO_NODE, dated = post, account = HW_UNKNOWN_PERSON;
    grouping->kind[post] = items[post].kind;
    for (uint32_t record = post; record != HW_NO_NODE; record = grouping->next[record]) {
        uint32_t named = resolve_parent(work, record);
        if (named != HW_NO_NODE &&
            (parent == HW_NO_NODE || (items[parent].flags & HW_POST_UNIDENTIFIED &&
                                      !(items[named].flags & HW_POST_UNIDENTIFIED)))) {
            parent = grouping->main[named];
            grouping->kind[post] = items[record].kind;
        }
        if (is_better_dated(&items[record], &items[dated]))
            dated = record;
        if (account == HW_UNKNOWN_PERSON)
            account = grouping->named[record];
    }
    grouping->parent[post] = parent;
    grouping->dated[post] = dated;
    grouping->time[post] = items[dated].time;
    grouping->account[post] = account;
}

static hw_status identify(hw_context *ctx, identifier *work) {
    hw_grouping *grouping = work->grouping;
    uint32_t count = grouping->posts->count;
    work->bucket_of = hw_scratch_zero(ctx, count, sizeof *work->bucket_of);
    if (!work->bucket_of)
        return HW_ERR_MEMORY;
    HW_TRY(hw_map_scratch(ctx, count, &work->keys));
    uint32_t *head = grouping->order, members = find_heads(work, head);
    if (members)
        HW_TRY(fill_buckets(ctx, work, head, members));
    for (uint32_t i = 0; i < count; i++) {
        if (i + LOOKAHEAD < count)
            __builtin_prefetch(hw_map_home(&work->keys, work->items[i + LOOKAHEAD].parent));
        if (grouping->main[i] == i)
            merge_records(work, i);
    }
    return hw_check(ctx);
}

hw_status hw_grouping_identify(hw_context *ctx, hw_grouping *grouping) {
    uint32_t count = grouping->posts->count;
    uint32_t **arrays[] = {&grouping->cluster, &grouping->main,  &grouping->next,
                           &grouping->account, &grouping->dated, &grouping->parent,
                           &grouping->order};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
        if (!(*arrays[i] = hw_scratch(ctx, count, sizeof(uint32_t))))
            return HW_ERR_MEMORY;
    grouping->kind = hw_scratch(ctx, count, sizeof *grouping->kind);
    grouping->time = hw_scratch(ctx, count, sizeof *grouping->time);
    if (!grouping->kind || !grouping->time)
        return HW_ERR_MEMORY;
    hw_mark mark = hw_scratch_mark(ctx);
    hw_status status =
        identify(ctx, &(identifier){.grouping = grouping, .items = grouping->posts->items});
    hw_scratch_release(ctx, mark);
    return status;
}

/* A whole text is better than one that we cut, and a longer one than one that a tool cut. */
uint32_t hw_grouping_worded(const hw_grouping *grouping, uint32_t post) {
    const hw_posts *posts = grouping->posts;
    uint32_t best = post;
    size_t best_worth = 0;
    for (uint32_t record = post; grouping->next[post] != HW_NO_NODE && record != HW_NO_NODE;
         record = grouping->next[record]) {
        const hw_post *one = &posts->items[record];
        size_t worth = hw_posts_spell(&posts->texts, one->words).length;
        worth += worth && !(one->flags & HW_POST_CUT) ? HW_LABEL_BYTES : 0;
        if (worth > best_worth) {
            best = record;
            best_worth = worth;
        }
    }
    return best;
}

hw_text hw_grouping_links(const hw_grouping *grouping, uint32_t post, bool to_group) {
    for (uint32_t record = post; record != HW_NO_NODE; record = grouping->next[record]) {
        if (to_group && grouping->posts->items[record].flags & HW_POST_UNLINKED)
            continue;
        hw_text links = hw_posts_strings(grouping->posts, record).links;
        if (links.length)
            return links;
    }
    return (hw_text){"", 0};
}

uint32_t hw_grouping_stated(const hw_grouping *grouping, uint32_t post) {
    uint32_t stated = HW_NO_NODE;
    for (; post != HW_NO_NODE && stated == HW_NO_NODE; post = grouping->next[post])
        stated = grouping->posts->items[post].cascade;
    return stated;
}
