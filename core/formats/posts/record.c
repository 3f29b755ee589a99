/* One post as a record, and what becomes of it when the file tells of that post again. */
#include <math.h>

#include "formats/posts/maker.h"
#include "formats/text/columns.h"

void hw_collector_expect(const hw_collector *collector, hw_text id) {
    if (collector->keys.count)
        __builtin_prefetch(hw_map_home(&collector->keys, hw_post_hash(id, 0)));
}

/* A time that cannot be read is unknown: to drop its row could drop the source. */
static hw_status read_time(hw_post_maker *work) {
    hw_collector *collector = work->collector;
    const hw_text *values = work->source->values;
    if (!values[HW_PART_TIME].length)
        return HW_OK;
    hw_text cells[] = {values[HW_PART_TIME], values[HW_PART_CLOCK], values[HW_PART_ZONE]};
    hw_row row = {.cells = cells, .count = 3, .line = work->source->line};
    hw_time time;
    hw_status status = hw_columns_read_time(collector->ctx, &collector->times,
                                            &(hw_time_columns){0, 1, 2}, &row, &time);
    if (status == HW_ERR_INVALID) {
        if (!collector->times_unread++)
            collector->first_unread = collector->ctx->error;
        return HW_OK;
    }
    HW_TRY(status);
    collector->times_read++;
    work->post.time = time.seconds;
    work->post.span = time.span;
    work->post.flags |= time.zoneless ? HW_POST_ZONELESS : 0;
    return HW_OK;
}

/* The key of a post with no id comes from all else that is known of it. An unidentified post of
 * which nothing is known is a new one each time. */
static uint64_t make_key(const hw_post_maker *work) {
    const hw_post_source *source = work->source;
    const hw_text *values = source->values;
    uint64_t key = hw_post_hash(values[HW_PART_ID], source->parent + work->post.text);
    key = hw_post_hash(values[HW_PART_HANDLE], key + (source->flags & HW_POST_NAMED));
    key = hw_post_hash(values[HW_PART_CLOCK], hw_post_hash(values[HW_PART_TIME], key));
    if (!(source->flags & HW_POST_NAMED))
        return hw_post_hash(values[HW_PART_TEXT], hw_post_hash(values[HW_PART_LINK], key));
    bool known = work->post.text || values[HW_PART_TIME].length;
    return known ? key : hw_post_hash((hw_text){0}, key + source->child);
}

static bool has_account(const hw_post *post) {
    return post->id != HW_NO_NODE || post->handle != HW_NO_NODE;
}

/* Whether a mention of a post can add to its record. Most cannot, and are not read at all. */
static bool may_add(const hw_post *held, const hw_post_source *source) {
    const hw_text *values = source->values;
    if (!(held->flags & HW_POST_NAMED))
        return false;
    bool named = values[HW_PART_ID].length || values[HW_PART_HANDLE].length;
    bool timed = values[HW_PART_TIME].length, worded = values[HW_PART_TEXT].length;
    if ((named && !has_account(held)) || (source->parent && !held->parent))
        return true;
    if (timed && (isnan(held->time) || (values[HW_PART_ID].length && held->id == HW_NO_NODE)))
        return true;
    return worded && !held->text && held->kind != HW_POST_RESHARE;
}

/* Takes from the record that it replaces whatever the new one lacks. */
static void inherit(hw_post *post, const hw_post *held) {
    if (!has_account(post) || (post->flags & HW_POST_NAMED && post->id == HW_NO_NODE))
        post->id = held->id;
    if (post->handle == HW_NO_NODE && (post->id == held->id || held->id == HW_NO_NODE))
        post->handle = held->handle;
    if (isnan(post->time)) {
        post->time = held->time;
        post->span = held->span;
        post->flags |= held->flags & HW_POST_ZONELESS;
    }
    if (!post->parent) {
        post->parent = held->parent;
        post->kind = held->kind;
    }
    if (post->links[0] == HW_NO_NODE)
        memcpy(post->links, held->links, sizeof post->links);
    if (post->signature == HW_NO_NODE)
        post->signature = held->signature;
    if (!post->text)
        post->text = held->text;
}

static hw_status store(hw_post_maker *work, uint32_t *record) {
    hw_collector *collector = work->collector;
    hw_posts *posts = collector->posts;
    bool bare = !work->strings.label.length && !work->strings.url.length;
    if (*record != HW_MAP_ABSENT && bare)
        work->post.strings = posts->items[*record].strings;
    else
        HW_TRY(hw_posts_add_strings(collector->ctx, posts, work->strings, &work->post.strings));
    if (*record != HW_MAP_ABSENT) {
        inherit(&work->post, &posts->items[*record]);
        posts->items[*record] = work->post;
        return HW_OK;
    }
    if (collector->keys.count == collector->keys.room)
        HW_TRY(hw_map_reserve(collector->ctx, &collector->keys, 2 * collector->keys.count + 1024));
    *record = hw_map_add(&collector->keys, work->post.key, posts->count);
    HW_TRY(hw_posts_add(collector->ctx, posts, &work->post));
    return hw_collector_queue_names(collector, *record, work->source->values);
}

/* Some tools number each account's posts apart. */
static bool has_other_author(const hw_post *held, const hw_post *post) {
    if (held->flags & HW_POST_NAMED || !has_account(held) || !has_account(post))
        return false;
    return post->id == HW_NO_NODE ? held->handle != post->handle : held->id != post->id;
}

static void begin_record(hw_post_maker *work, hw_collector *collector,
                         const hw_post_source *source) {
    hw_text id = source->values[HW_PART_POST];
    memset(work, 0, offsetof(hw_post_maker, label));
    work->collector = collector;
    work->source = source;
    work->strings.id = hw_link_has_scheme(id) ? (hw_text){0} : id;
    work->post = hw_post_blank();
    work->post.parent = source->parent;
    work->post.id = hw_collector_promise_name(source->values[HW_PART_ID]);
    work->post.handle = hw_collector_promise_name(source->values[HW_PART_HANDLE]);
    work->post.kind = (uint8_t)source->kind;
    work->post.site = (uint8_t)source->site;
    work->post.flags = (uint8_t)source->flags;
}

/* Before a record is compared with another. */
static hw_status settle_names(hw_post_maker *work) {
    const hw_text *values = work->source->values;
    HW_TRY(hw_collector_flush_names(work->collector));
    HW_TRY(hw_collector_name(work->collector, values[HW_PART_ID], &work->post.id));
    return hw_collector_name(work->collector, values[HW_PART_HANDLE], &work->post.handle);
}

hw_status hw_collector_put(hw_collector *collector, const hw_post_source *source, uint32_t *record,
                           bool *repeat) {
    const hw_text *values = source->values;
    hw_text id = values[HW_PART_POST];
    bool named = source->flags & HW_POST_NAMED;
    uint64_t chat = source->chat && !hw_link_has_scheme(id) ? source->chat : 0;
    uint64_t key = id.length ? hw_post_hash(id, chat) : 0;
    *record = key ? hw_map_get(&collector->keys, key) : HW_MAP_ABSENT;
    *repeat = false;
    if (named && *record != HW_MAP_ABSENT && !may_add(&collector->posts->items[*record], source))
        return HW_OK;

    hw_post_maker work;
    begin_record(&work, collector, source);
    HW_TRY(hw_post_read_content(&work));
    if (*record != HW_MAP_ABSENT) {
        HW_TRY(settle_names(&work));
        if (has_other_author(&collector->posts->items[*record], &work.post))
            key = hw_post_hash(values[HW_PART_ID], hw_post_hash(values[HW_PART_HANDLE], key));
    }
    work.post.key = key ? key : make_key(&work);
    *record = hw_map_get(&collector->keys, work.post.key);
    if (*record != HW_MAP_ABSENT) {
        hw_post *held = &collector->posts->items[*record];
        *repeat = !(held->flags & HW_POST_NAMED);
        if (*repeat && !held->parent && source->parent) {
            held->parent = source->parent;
            held->kind = work.post.kind;
        }
        if (*repeat || !key)
            return HW_OK;
    }
    collector->by_author += named && !key && work.post.text == HW_NO_TEXT;
    HW_TRY(read_time(&work));
    return store(&work, record);
}
