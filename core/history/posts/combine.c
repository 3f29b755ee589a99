/* One table of posts from two. A record that both have is kept once, so exports that overlap cost
 * little more than their union. */
#include <math.h>

#include "base/map.h"
#include "base/random.h"
#include "history/posts/table.h"

/* No time zone moves a time by more than this many seconds. */
#define WIDEST_ZONE_GAP (26 * 3600.0)

/* Copies the records of one table. */
typedef struct copier {
    const hw_posts *from;
    hw_posts *into;
    uint32_t *name, *topic; /* for each of `from`, 1 + its number in `into`, or 0 */
    uint64_t salt;
} copier;

static uint64_t salted(uint64_t key, uint64_t salt) {
    return key && salt ? hw_mix(key + salt) | 1 : key;
}

static hw_status renumber(hw_context *ctx, const hw_ids *from, hw_ids *into, uint32_t *known,
                          uint32_t *number) {
    if (*number == HW_NO_NODE)
        return HW_OK;
    if (!known[*number]) {
        uint32_t added = 0;
        HW_TRY(hw_ids_add(ctx, into, hw_ids_text(from, *number), &added));
        known[*number] = added + 1;
    }
    *number = known[*number] - 1;
    return HW_OK;
}

/* The record as the new table numbers things, but for its strings and signature. */
static hw_status translate(hw_context *ctx, const copier *work, uint32_t index, hw_post *post) {
    const hw_posts *from = work->from;
    *post = from->items[index];
    post->key = salted(post->key, work->salt);
    post->parent = salted(post->parent, work->salt);
    HW_TRY(renumber(ctx, &from->names, &work->into->names, work->name, &post->id));
    HW_TRY(renumber(ctx, &from->names, &work->into->names, work->name, &post->handle));
    HW_TRY(renumber(ctx, &from->topics, &work->into->topics, work->topic, &post->cascade));
    for (size_t i = 0; i < HW_POST_LINKS; i++)
        HW_TRY(renumber(ctx, &from->topics, &work->into->topics, work->topic, &post->links[i]));
    return hw_check(ctx);
}

static uint64_t hash_content(const hw_post *post, hw_post_strings strings) {
    hw_post plain = *post;
    plain.signature = post->signature != HW_NO_NODE;
    plain.strings = 0;
    hw_text fields = {(const char *)&plain, offsetof(hw_post, site) + sizeof plain.site};
    return hw_post_hash(strings.label, hw_post_hash(strings.url, hw_post_hash(fields, 0)));
}

/* `contents` gives the place of each record by hash_content, and is NULL if none can repeat. */
static hw_status copy_posts(hw_context *ctx, copier *work, const bool *kept, hw_map *contents,
                            uint32_t *places) {
    const hw_posts *from = work->from;
    hw_posts *into = work->into;
    work->name = hw_scratch_zero(ctx, from->names.count, sizeof *work->name);
    work->topic = hw_scratch_zero(ctx, from->topics.count, sizeof *work->topic);
    if (!work->name || !work->topic)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < from->count; i++) {
        places[i] = HW_NO_NODE;
        if (kept && !kept[i])
            continue;
        hw_post post;
        hw_post_strings strings = hw_posts_strings(from, i);
        HW_TRY(translate(ctx, work, i, &post));
        places[i] = contents ? hw_map_add(contents, hash_content(&post, strings), into->count)
                             : into->count;
        if (places[i] < into->count)
            continue;
        HW_TRY(hw_posts_add_strings(ctx, into, strings, &post.strings));
        if (post.signature != HW_NO_NODE)
            HW_TRY(hw_posts_add_signature(ctx, into, &from->signatures[post.signature],
                                          &post.signature));
        HW_TRY(hw_posts_add(ctx, into, &post));
    }
    return HW_OK;
}

static bool same_name(const hw_posts *older, uint32_t one, const hw_posts *added, uint32_t other) {
    return one != HW_NO_NODE && other != HW_NO_NODE &&
           hw_text_compare(hw_ids_text(&older->names, one), hw_ids_text(&added->names, other)) == 0;
}

/* Whether two records with one id are plainly different posts. */
static bool disagree(const hw_posts *older, const hw_post *one, const hw_posts *added,
                     const hw_post *other) {
    double gap = fabs(one->time - other->time);
    if (gap > WIDEST_ZONE_GAP)
        return true;
    if (one->text && one->text == other->text)
        return false;
    bool comparable = (one->id != HW_NO_NODE && other->id != HW_NO_NODE) ||
                      (one->handle != HW_NO_NODE && other->handle != HW_NO_NODE);
    bool same_account = same_name(older, one->id, added, other->id) ||
                        same_name(older, one->handle, added, other->handle);
    return comparable && !same_account && gap != 0;
}

/* Two files may each number their posts from 1. The salt is the least that keeps such a file's ids
 * apart from those that are stored, so the same file finds the same salt again. */
static hw_status choose_salt(hw_context *ctx, const hw_posts *older, const hw_posts *added,
                             uint64_t *salt) {
    hw_mark mark = hw_scratch_mark(ctx);
    hw_map keys;
    HW_TRY(hw_map_scratch(ctx, older->count, &keys));
    for (uint32_t i = 0; i < older->count; i++)
        if (!(older->items[i].flags & HW_POST_NAMED))
            hw_map_add(&keys, older->items[i].key, i);
    for (*salt = 0;; ++*salt) {
        size_t shared = 0, clashes = 0;
        for (uint32_t i = 0; i < added->count; i++) {
            uint32_t same = hw_map_get(&keys, salted(added->items[i].key, *salt));
            if (same == HW_MAP_ABSENT || added->items[i].flags & HW_POST_NAMED)
                continue;
            shared++;
            clashes += disagree(older, &older->items[same], added, &added->items[i]);
        }
        if (2 * clashes <= shared)
            break;
        HW_TRY(hw_check(ctx));
    }
    hw_scratch_release(ctx, mark);
    return HW_OK;
}

static hw_status combine(hw_context *ctx, const hw_posts *older, const bool *kept,
                         uint32_t *older_places, const hw_posts *added, uint32_t *added_places,
                         hw_posts *into) {
    copier first = {.from = older, .into = into}, second = {.from = added, .into = into};
    hw_map contents;
    if (added) {
        HW_TRY(choose_salt(ctx, older, added, &second.salt));
        HW_TRY(hw_map_scratch(ctx, (size_t)older->count + added->count, &contents));
    }
    HW_TRY(copy_posts(ctx, &first, kept, added ? &contents : NULL, older_places));
    if (added)
        HW_TRY(copy_posts(ctx, &second, NULL, &contents, added_places));
    return hw_posts_shrink(ctx, into);
}

hw_status hw_posts_combine(hw_context *ctx, const hw_posts *older, const bool *kept,
                           uint32_t *older_places, const hw_posts *added, uint32_t *added_places,
                           hw_posts **combined) {
    hw_mark mark = hw_scratch_mark(ctx);
    *combined = hw_posts_create(ctx);
    if (!*combined)
        return HW_ERR_MEMORY;
    hw_status status = combine(ctx, older, kept, older_places, added, added_places, *combined);
    hw_scratch_release(ctx, mark);
    if (status != HW_OK) {
        hw_posts_release(*combined);
        *combined = NULL;
    }
    return status;
}
