#include "formats/posts/content.h"

#include <strings.h>

#include "formats/posts/text.h"
#include "graph/spelling.h"

enum {
    LEAST_TELLING_ID = 5 /* a shorter one may be in a link by chance, as a page's number */
};

/* Whether a link leads to the post itself or to its author, and so is no message. */
static bool is_own(hw_post_maker *work, hw_text address, const hw_link *link) {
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

static hw_status add_link(hw_post_maker *work, hw_text address, size_t *count) {
    hw_collector *collector = work->collector;
    hw_link link;
    if (hw_link_read(address, &link) != HW_LINK_MESSAGE || is_own(work, address, &link))
        return HW_OK;
    if (!work->first_link)
        work->first_link = hw_post_hash(hw_link_text(&link), 0);
    if (collector->group == HW_GROUP_RESHARE && !work->source->by_link)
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
static hw_status read_links(hw_post_maker *work) {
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
static uint64_t hash_content(const hw_post_maker *work) {
    hw_text cascade = work->source->values[HW_PART_CASCADE];
    if (cascade.length)
        return hw_post_hash(cascade, 0);
    if (work->first_link && (work->source->by_link || work->source->flags & HW_POST_RELAYS))
        return work->first_link;
    uint64_t text = hw_post_text_hash(work->text);
    if (text || work->first_link)
        return text ? text : work->first_link;
    return work->source->textless ? HW_NO_TEXT : 0;
}

static void read_url(hw_post_maker *work) {
    hw_text url = hw_text_trim(work->source->values[HW_PART_URL]);
    if (url.length <= HW_LINK_BYTES && hw_link_has_scheme(url))
        work->strings.url = url;
}

/* A reshare has its parent's text, so nothing of that is kept twice. */
hw_status hw_post_read_content(hw_post_maker *work) {
    hw_collector *collector = work->collector;
    const hw_post_source *source = work->source;
    hw_text cascade = source->values[HW_PART_CASCADE];
    read_url(work);
    if (cascade.length)
        HW_TRY(hw_ids_add(collector->ctx, &collector->posts->topics, cascade, &work->post.cascade));
    if (source->kind == HW_POST_RESHARE && !(source->flags & HW_POST_RELAYS))
        return HW_OK;
    work->text = source->values[HW_PART_TEXT];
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
