/* One post as a record: its key, account, time, links and what is kept of its text. */
#include <math.h>
#include <strings.h>

#include "formats/posts/collector.h"
#include "formats/posts/links.h"
#include "formats/posts/text.h"
#include "formats/text/columns.h"
#include "formats/text/names.h"
#include "graph/spelling.h"
#include "history/archive.h"

enum {
    /* A shorter id may be in a link by chance, as a page's number. */
    LEAST_TELLING_ID = 5,
    /* Stands for the text of every post in a file that has none. */
    NO_TEXT = 1
};

/* A record being made. */
typedef struct maker {
    hw_collector *collector;
    const hw_post_source *source;
    hw_post post;
    hw_post_strings strings;
    hw_text text;
    uint64_t first_link; /* its hash, or 0 */
    char label[HW_LABEL_BYTES], url[HW_LINK_BYTES];
} maker;

void hw_collector_expect(const hw_collector *collector, hw_text id) {
    if (collector->keys.count)
        __builtin_prefetch(hw_map_home(&collector->keys, hw_post_hash(id, 0)));
}

/* A time that cannot be read is unknown: to drop its row could drop the source. */
static hw_status read_time(maker *work) {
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

/* Whether a link leads to the post itself or to its author, and so is no message. */
static bool is_own(maker *work, hw_text address, const hw_link *link) {
    const hw_text *values = work->source->values;
    hw_text id = values[HW_PART_POST], handle = values[HW_PART_HANDLE], status, author;
    hw_text path = {link->text + link->host_length + 1, link->path_end - link->host_length - 1};
    if (link->length == link->path_end && path.length == handle.length &&
        strncasecmp(path.data, handle.data, handle.length) == 0)
        return true;
    bool own = id.length >= LEAST_TELLING_ID && hw_link_mentions(link, id);
    if (!own && hw_link_is_status(address, true, &status, &author))
        own = id.length ? hw_text_compare(id, status) == 0 : hw_ids_alike(author, handle);
    hw_link other;
    if (!own && work->strings.url.length && hw_link_read(work->strings.url, &other))
        own = hw_text_compare(hw_link_text(link), hw_link_text(&other)) == 0;
    if (own && !work->strings.url.length)
        work->strings.url = address;
    return own;
}

static hw_status add_link(maker *work, hw_text address, size_t *count) {
    hw_collector *collector = work->collector;
    hw_link link;
    if (hw_link_read(address, &link) != HW_LINK_MESSAGE || is_own(work, address, &link))
        return HW_OK;
    if (!work->first_link)
        work->first_link = hw_post_hash(hw_link_text(&link), 0);
    if (collector->group == HW_GROUP_RESHARE &&
        !(collector->layout.platform->traits & HW_TRAIT_BY_LINK))
        return HW_OK;
    uint32_t topic = 0;
    HW_TRY(hw_ids_add(collector->ctx, &collector->posts->topics, hw_link_text(&link), &topic));
    for (size_t i = 0; i < *count; i++)
        if (work->post.links[i] == topic)
            return HW_OK;
    work->post.links[(*count)++] = topic;
    return HW_OK;
}

/* A cell may hold JSON, in which only the expanded addresses count. A column may hold one address
 * with no scheme. The text is searched only if the row gives no link apart. */
static hw_status read_links(maker *work) {
    static const char expanded[] = "expanded_url";
    hw_text rest = work->source->values[HW_PART_LINK], address;
    size_t count = 0;
    bool listed = false, keyed = rest.length && rest.data[0] == '[' &&
                                 memmem(rest.data, rest.length, expanded, sizeof expanded - 1);
    for (hw_text before = rest; count < HW_POST_LINKS && hw_link_next(&rest, &address);
         before = rest) {
        listed = true;
        size_t gap = (size_t)(address.data - before.data);
        if (!keyed || memmem(before.data, gap, expanded, sizeof expanded - 1))
            HW_TRY(add_link(work, address, &count));
    }
    rest = hw_text_trim(work->source->values[HW_PART_LINK]);
    if (!listed && rest.length && !memchr(rest.data, ' ', rest.length) && !hw_link_has_scheme(rest))
        HW_TRY(add_link(work, rest, &count));
    rest = work->first_link ? (hw_text){0} : work->text;
    while (count < HW_POST_LINKS && hw_link_next(&rest, &address))
        HW_TRY(add_link(work, address, &count));
    return HW_OK;
}

/* What an unidentified post and the post that it means have in common, beside their author. */
static uint64_t hash_content(const maker *work) {
    const hw_post_layout *layout = &work->collector->layout;
    hw_text cascade = work->source->values[HW_PART_CASCADE];
    if (cascade.length)
        return hw_post_hash(cascade, 0);
    bool link_first = layout->platform->traits & HW_TRAIT_BY_LINK || layout->relays;
    if (work->first_link && link_first)
        return work->first_link;
    uint64_t text = hw_post_text_hash(work->text);
    if (text || work->first_link)
        return text ? text : work->first_link;
    return hw_post_layout_has(layout, HW_SLOT_OWN, HW_PART_TEXT) ? 0 : NO_TEXT;
}

static void read_url(maker *work) {
    const char *home = work->collector->layout.platform->home;
    hw_text url = hw_text_trim(work->source->values[HW_PART_URL]);
    if (url.length && home && url.data[0] == '/' && url.length + strlen(home) <= HW_LINK_BYTES) {
        memcpy(stpcpy(work->url, home), url.data, url.length);
        url = (hw_text){work->url, strlen(home) + url.length};
    }
    if (url.length <= HW_LINK_BYTES && hw_link_has_scheme(url))
        work->strings.url = url;
}

/* A reshare has its parent's text, so nothing of that is kept twice. */
static hw_status read_content(maker *work) {
    hw_collector *collector = work->collector;
    const hw_post_source *source = work->source;
    hw_text cascade = source->values[HW_PART_CASCADE];
    read_url(work);
    if (cascade.length)
        HW_TRY(hw_ids_add(collector->ctx, &collector->posts->topics, cascade, &work->post.cascade));
    if (source->kind == HW_POST_RESHARE && !(source->flags & HW_POST_RELAYS))
        return HW_OK;
    work->text =
        hw_post_text_plain(source->values[HW_PART_TEXT],
                           collector->layout.platform->traits & HW_TRAIT_HTML, collector->plain);
    work->strings.label = hw_post_text_label(work->text, work->label);
    if (!cascade.length)
        HW_TRY(read_links(work));
    work->post.text = hash_content(work);
    hw_signature signature;
    if (collector->group == HW_GROUP_TEXT && !source->parent && !cascade.length &&
        hw_signature_of(work->text, &signature))
        return hw_posts_add_signature(collector->ctx, collector->posts, &signature,
                                      &work->post.signature);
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

static bool has_account(const hw_post *post) {
    return post->id != HW_NO_NODE || post->handle != HW_NO_NODE;
}

/* Whether a mention of a post can add to its record. Most cannot, and are not read at all. */
static bool may_add(const hw_post *held, const hw_post_source *source) {
    const hw_text *values = source->values;
    if (!(held->flags & HW_POST_NAMED))
        return false;
    bool named = values[HW_PART_ID].length || values[HW_PART_HANDLE].length;
    return (named && !has_account(held)) || (source->parent && !held->parent) ||
           (values[HW_PART_TIME].length && (isnan(held->time) || held->id == HW_NO_NODE) &&
            (isnan(held->time) || values[HW_PART_ID].length)) ||
           (values[HW_PART_TEXT].length && !held->text && held->kind != HW_POST_RESHARE);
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

static hw_status store(maker *work, uint32_t *record) {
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

static void begin_record(maker *work, hw_collector *collector, const hw_post_source *source) {
    const hw_platform *platform = collector->layout.platform;
    hw_text id = source->values[HW_PART_POST];
    memset(work, 0, offsetof(maker, label));
    work->collector = collector;
    work->source = source;
    work->strings.id = hw_link_has_scheme(id) ? (hw_text){0} : id;
    work->post = hw_post_blank();
    work->post.parent = source->parent;
    work->post.id = hw_collector_promise_name(source->values[HW_PART_ID]);
    work->post.handle = hw_collector_promise_name(source->values[HW_PART_HANDLE]);
    work->post.kind = (uint8_t)source->kind;
    work->post.site = (uint8_t)platform->site;
    work->post.flags = (uint8_t)source->flags;
    work->post.flags |= platform->traits & HW_TRAIT_DISPLAY_NAMES ? HW_POST_DISPLAY_NAME : 0;
}

/* Before a record is compared with another. */
static hw_status settle_names(maker *work) {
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

    maker work;
    begin_record(&work, collector, source);
    HW_TRY(read_content(&work));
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
    collector->by_author += named && !key && work.post.text == NO_TEXT;
    HW_TRY(read_time(&work));
    return store(&work, record);
}
