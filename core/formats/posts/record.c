/* One post as a record, and what becomes of it when the file tells of that post again. */
#include <math.h>

#include "formats/posts/collector.h"
#include "formats/text/columns.h"
#include "text/copies.h"

/* A record being made. */
typedef struct maker {
    hw_collector *collector;
    const hw_post_source *source;
    hw_post post;
    hw_post_strings strings;
    hw_text text;
    bool timed; /* its time has been read */
} maker;

void hw_collector_expect(const hw_collector *collector, hw_text id) {
    if (collector->keys.count)
        __builtin_prefetch(hw_map_home(&collector->keys, hw_post_hash(id, 0)));
}

/* A time that cannot be read is unknown: to drop its row could drop the source. */
static hw_status read_time(maker *work) {
    hw_collector *collector = work->collector;
    const hw_text *values = work->source->values;
    if (!values[HW_PART_TIME].length || work->timed)
        return HW_OK;
    work->timed = true;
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
static uint64_t make_key(const maker *work) {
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

/* Whether a mention of a post can add to its record. Most cannot, and are not read at all. */
static bool may_add(const hw_post *held, const hw_post_source *source) {
    const hw_text *values = source->values;
    if (!(held->flags & HW_POST_NAMED))
        return false;
    if (held->flags & HW_POST_ASIDE && !source->aside)
        return true;
    bool named = values[HW_PART_ID].length || values[HW_PART_HANDLE].length;
    bool timed = values[HW_PART_TIME].length, worded = values[HW_PART_TEXT].length;
    if ((named && !hw_post_has_author(held)) || (source->parent && !held->parent))
        return true;
    if (timed && (isnan(held->time) || (values[HW_PART_ID].length && held->id == HW_NO_NODE)))
        return true;
    return worded && !held->text && held->kind != HW_POST_RESHARE;
}

/* Takes from the record that it replaces whatever the new one lacks. */
static void inherit(hw_post *post, const hw_post *held) {
    if (!hw_post_has_author(post) || (post->flags & HW_POST_NAMED && post->id == HW_NO_NODE))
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
    if (!post->text)
        post->text = held->text;
    if (post->words == HW_NO_NODE) {
        post->words = held->words;
        post->flags |= held->flags & HW_POST_CUT;
    }
    if (post->followers == HW_NO_NODE)
        post->followers = held->followers;
    post->flags |= held->flags & HW_POST_DELETED;
    if (post->flags & HW_POST_NAMED && !(held->flags & HW_POST_ASIDE))
        post->flags &= (uint16_t)~HW_POST_ASIDE;
}

static void inherit_strings(hw_post_strings *strings, hw_post_strings held) {
    strings->url = strings->url.length ? strings->url : held.url;
    strings->address = strings->address.length ? strings->address : held.address;
    strings->links = strings->links.length ? strings->links : held.links;
    strings->sketch = strings->sketch.length ? strings->sketch : held.sketch;
}

/* A count such as "12,000" or "12000.0"; HW_NO_NODE for anything else. */
uint32_t hw_collector_read_count(hw_text text) {
    uint64_t count = 0;
    if (text.length > 2 && memcmp(text.data + text.length - 2, ".0", 2) == 0)
        text.length -= 2;
    for (size_t i = 0; i < text.length; i++) {
        if (text.data[i] == ',' && i && (text.length - i) % 4 == 0)
            continue;
        count = 10 * count + (uint64_t)(text.data[i] - '0');
        if (text.data[i] < '0' || text.data[i] > '9' || count >= HW_NO_NODE)
            return HW_NO_NODE;
    }
    return text.length ? (uint32_t)count : HW_NO_NODE;
}

/* With keep_text=false a text is cut to its label, and leaves a sketch if it may be compared. */
static hw_status keep_text(maker *work, char sketch[HW_SKETCH_BYTES]) {
    hw_collector *collector = work->collector;
    hw_text text = hw_text_trim(work->text), links = work->strings.links, given, link;
    char label[HW_LABEL_BYTES];
    if (!collector->keeps_text && text.length > HW_LABEL_BYTES) {
        bool compared = collector->group == HW_GROUP_TEXT;
        while (hw_post_next_link(&links, &given, &link))
            compared |= hw_link_may_change(link);
        if (compared && !work->post.parent)
            work->strings.sketch = hw_sketch_of(text, sketch);
        text = hw_post_label(text, label);
        work->post.flags |= HW_POST_CUT;
    }
    return hw_posts_number(collector->ctx, &collector->posts->texts, text, &work->post.words);
}

/* `slot` is what the collector finds the record by: its key, unless another post has that. */
static hw_status store(maker *work, uint64_t slot, uint32_t *record) {
    hw_collector *collector = work->collector;
    hw_posts *posts = collector->posts;
    char sketch[HW_SKETCH_BYTES];
    HW_TRY(keep_text(work, sketch));
    work->post.followers = hw_collector_read_count(work->source->values[HW_PART_FOLLOWERS]);
    if (*record != HW_MAP_ABSENT)
        inherit_strings(&work->strings, hw_posts_strings(posts, *record));
    HW_TRY(hw_posts_add_strings(collector->ctx, posts, work->strings, &work->post.strings));
    if (*record != HW_MAP_ABSENT) {
        inherit(&work->post, &posts->items[*record]);
        posts->items[*record] = work->post;
        return HW_OK;
    }
    if (collector->keys.count == collector->keys.room)
        HW_TRY(hw_map_reserve(collector->ctx, &collector->keys, 2 * collector->keys.count + 1024));
    *record = hw_map_add(&collector->keys, slot, posts->count);
    HW_TRY(hw_posts_add(collector->ctx, posts, &work->post));
    return hw_collector_queue_names(collector, *record, work->source->values);
}

static hw_status number_platform(hw_collector *collector, hw_text platform, uint32_t *number) {
    hw_ids *topics = &collector->posts->topics;
    if (hw_text_compare(platform, hw_posts_spell(topics, collector->last_platform)) != 0)
        HW_TRY(hw_posts_number(collector->ctx, topics, platform, &collector->last_platform));
    *number = collector->last_platform;
    return HW_OK;
}

static hw_status list_links(maker *work, const hw_post_content *content) {
    hw_buffer *links = &work->collector->links;
    links->length = 0;
    for (size_t i = 0; i < content->link_count; i++) {
        hw_text given = content->links[i], compared = content->compared[i];
        if (memchr(given.data, '\n', given.length) || memchr(compared.data, '\n', compared.length))
            continue;
        hw_buffer_append(links, given.data, given.length);
        hw_buffer_append(links, "\n", 1);
        hw_buffer_append(links, compared.data, compared.length);
        hw_buffer_append(links, "\n", 1);
    }
    work->strings.links = (hw_text){links->data, links->length};
    return links->failed ? HW_ERR_MEMORY : HW_OK;
}

/* A reshare has its parent's text, so nothing of that is kept twice. */
static hw_status read_content(maker *work) {
    hw_collector *collector = work->collector;
    const hw_post_source *source = work->source;
    hw_post_content *content = &collector->content;
    bool repeats = source->kind == HW_POST_RESHARE && !(source->flags & HW_POST_RELAYS);
    HW_TRY(number_platform(collector, source->values[HW_PART_PLATFORM], &work->post.platform));
    HW_TRY(hw_posts_number(collector->ctx, &collector->posts->topics,
                           source->values[HW_PART_CASCADE], &work->post.cascade));
    if (repeats && !source->values[HW_PART_URL].length)
        return HW_OK;
    hw_post_content_read(source, content);
    work->strings.url = content->url;
    work->strings.address = content->address;
    if (repeats)
        return HW_OK;
    work->text = content->text;
    work->post.text = hw_post_content_hash(source, content);
    if (collector->group == HW_GROUP_RESHARE && !source->by_link)
        work->post.flags |= HW_POST_UNLINKED;
    return list_links(work, content);
}

static void begin_record(maker *work, hw_collector *collector, const hw_post_source *source) {
    hw_text id = source->values[HW_PART_POST];
    *work = (maker){collector, source, .post = hw_post_blank(), .strings.id = id};
    work->post.parent = source->aside ? 0 : source->parent;
    work->post.id = hw_collector_promise_name(source->values[HW_PART_ID]);
    work->post.handle = hw_collector_promise_name(source->values[HW_PART_HANDLE]);
    work->post.kind = (uint8_t)source->kind;
    work->post.flags = (uint16_t)source->flags;
    if (source->aside || source->deleted)
        work->post.flags |= HW_POST_ASIDE | (source->deleted ? HW_POST_DELETED : 0);
    if (!id.length || id.length >= HW_LEAST_WIDE_ID || source->chat)
        work->post.flags |= HW_POST_WIDE_ID;
}

/* Some tools number each account's posts apart, and some files are several exports end to end. So a
 * row is another post than the one that is held under its id if it has another platform or author,
 * or if a short id comes with another text at another time. It then gets a slot of its own. */
static hw_status find_slot(maker *work, uint32_t record, uint64_t *slot) {
    hw_collector *collector = work->collector;
    const hw_text *values = work->source->values;
    hw_post *post = &work->post;
    HW_TRY(hw_collector_flush_names(collector));
    HW_TRY(hw_collector_name(collector, values[HW_PART_ID], &post->id));
    HW_TRY(hw_collector_name(collector, values[HW_PART_HANDLE], &post->handle));
    const hw_post *held = &collector->posts->items[record];
    if (held->flags & HW_POST_NAMED)
        return HW_OK;
    bool other = post->id == HW_NO_NODE ? held->handle != post->handle : held->id != post->id;
    if (post->platform != held->platform && post->platform != HW_NO_NODE &&
        held->platform != HW_NO_NODE && !(post->flags & HW_POST_NAMED)) {
        *slot = hw_post_hash(values[HW_PART_PLATFORM], *slot);
    } else if (other && hw_post_has_author(held) && hw_post_has_author(post)) {
        *slot = hw_post_hash(values[HW_PART_ID], hw_post_hash(values[HW_PART_HANDLE], *slot));
    } else if (!(post->flags & HW_POST_WIDE_ID) && post->text && held->text &&
               post->text != held->text) {
        HW_TRY(read_time(work));
        *slot = post->time == held->time ? *slot : *slot + post->text;
    }
    return HW_OK;
}

static hw_status put(hw_collector *collector, const hw_post_source *source, uint64_t key,
                     uint32_t *record, bool *repeat) {
    maker work;
    begin_record(&work, collector, source);
    HW_TRY(read_content(&work));
    uint64_t slot = work.post.key = key ? key : make_key(&work);
    if (*record != HW_MAP_ABSENT)
        HW_TRY(find_slot(&work, *record, &slot));
    *record = hw_map_get(&collector->keys, slot);
    if (*record != HW_MAP_ABSENT) {
        hw_post *held = &collector->posts->items[*record];
        *repeat = !(held->flags & HW_POST_NAMED);
        if (*repeat && !held->parent && work.post.parent) {
            held->parent = work.post.parent;
            held->kind = work.post.kind;
        }
        if (!source->aside && (*repeat || !key))
            held->flags &= (uint16_t)~HW_POST_ASIDE;
        if (*repeat || !key)
            return HW_OK;
    }
    collector->by_author +=
        source->flags & HW_POST_NAMED && !source->aside && !key && work.post.text == HW_NO_TEXT;
    HW_TRY(read_time(&work));
    return store(&work, slot, record);
}

hw_status hw_collector_put(hw_collector *collector, const hw_post_source *source, uint32_t *record,
                           bool *repeat) {
    hw_text id = source->values[HW_PART_POST];
    uint64_t chat = source->chat && !hw_link_has_scheme(id) ? source->chat : 0;
    uint64_t key = id.length ? hw_post_hash(id, chat) : 0;
    *record = key ? hw_map_get(&collector->keys, key) : HW_MAP_ABSENT;
    *repeat = false;
    hw_post *held = *record == HW_MAP_ABSENT ? NULL : &collector->posts->items[*record];
    if (held && source->deleted)
        held->flags |= HW_POST_DELETED;
    if (held && (source->deleted || (source->flags & HW_POST_NAMED && !may_add(held, source))))
        return HW_OK;
    if (!collector->platform[0] || source->values[HW_PART_PLATFORM].length)
        return put(collector, source, key, record, repeat);
    hw_text values[HW_PARTS];
    hw_post_source placed = *source;
    placed.values = memcpy(values, source->values, sizeof values);
    values[HW_PART_PLATFORM] = hw_text_of(collector->platform);
    return put(collector, &placed, key, record, repeat);
}
