#include "formats/posts/content.h"

#include <strings.h>

#include "formats/posts/text.h"
#include "graph/spelling.h"

enum {
    LEAST_TELLING_ID = 5, /* a shorter one may be in a link by chance, as a page's number */
    MOST_READ = 64        /* of a post's links, places among them */
};

/* Whether one of the path's segments, or the value of a parameter, is `word`. */
static bool mentions(const hw_link *link, hw_text word) {
    const char *end = link->text.data + link->text.length;
    for (const char *at = link->text.data + link->host.length; word.length < (size_t)(end - at);
         at++) {
        const char *stop = at + 1 + word.length;
        if ((*at == '/' || *at == '=') && strncasecmp(at + 1, word.data, word.length) == 0 &&
            (stop == end || *stop == '/' || *stop == '?' || *stop == '&'))
            return true;
    }
    return false;
}

/* Whether a link leads to the post itself. With `listed`, it came from a column, where a link to
 * one of the author's posts is the address of a post that has no id. */
static bool is_own(const hw_text *values, const hw_post_content *content, hw_text address,
                   const hw_link *link, bool listed) {
    hw_text id = values[HW_PART_POST];
    if (hw_text_compare(link->text, content->address) == 0 ||
        (id.length >= LEAST_TELLING_ID && mentions(link, id)))
        return true;
    hw_link mirrored;
    if (!link->post.length && memmem(address.data, address.length, "/status", 7)) {
        hw_link_read_on("x", address, &mirrored);
        link = &mirrored;
    }
    if (!link->post.length || content->url.length)
        return false;
    bool on_x = strcmp(link->platform, "x") == 0;
    if (id.length && on_x)
        return hw_text_compare(id, link->post) == 0;
    if (!link->account.length) /* tools write this form, and people do not */
        return !id.length && listed && memmem(address.data, address.length, "/statuses/", 10);
    return (id.length ? hw_text_compare(id, link->post) == 0 : listed || on_x) &&
           hw_ids_alike(link->account, values[HW_PART_HANDLE]);
}

/* On a site that we do not know, a profile is told by the author's own name. */
static bool is_profile(const hw_link *link, hw_text handle) {
    return handle.length && link->text.length == link->host.length + 1 + handle.length &&
           strncasecmp(link->text.data + link->host.length + 1, handle.data, handle.length) == 0;
}

/* With `expanded`, the row has listed where its shortened links lead. */
static void add_link(const hw_text *values, hw_post_content *content, hw_text address, bool listed,
                     bool expanded) {
    hw_link *link = &content->read[content->link_count];
    if (hw_link_read(address, link) != HW_LINK_MESSAGE || (expanded && link->shortened) ||
        is_profile(link, values[HW_PART_HANDLE]))
        return;
    if (is_own(values, content, address, link, listed)) {
        if (!content->url.length && hw_link_has_scheme(address))
            content->url = address;
        if (!content->address.length && hw_link_read(address, &content->own) == HW_LINK_MESSAGE)
            content->address = content->own.text;
        return;
    }
    for (size_t i = 0; i < content->link_count; i++)
        if (hw_text_compare(content->compared[i], link->text) == 0)
            return;
    content->links[content->link_count] = address;
    content->compared[content->link_count++] = link->text;
}

static bool has_room(const hw_post_content *content, size_t read) {
    return content->link_count < HW_CONTENT_LINKS && read < MOST_READ;
}

/* A cell may hold JSON, in which only the expanded addresses count, or one bare address. */
static void read_listed_links(const hw_text *values, hw_post_content *content) {
    static const char expanded[] = "expanded_url";
    hw_text rest = hw_text_trim(values[HW_PART_LINK]), cell = rest, address;
    if (!cell.length)
        return;
    bool keyed =
        cell.data[0] == '[' && memmem(cell.data, cell.length, expanded, sizeof expanded - 1);
    size_t read = 0;
    for (hw_text before = rest; has_room(content, read) && hw_link_next(&rest, &address);
         before = rest, read++) {
        size_t gap = (size_t)(address.data - before.data);
        if (!keyed || memmem(before.data, gap, expanded, sizeof expanded - 1))
            add_link(values, content, address, true, false);
    }
    if (!read && !memchr(cell.data, ' ', cell.length) && !hw_link_has_scheme(cell) &&
        !memmem(cell.data, cell.length, "…", strlen("…")))
        add_link(values, content, cell, true, false);
}

/* An address that names a post is surest, and then the one that follows from the id. */
static void read_address(const hw_text *values, hw_post_content *content) {
    hw_text url = hw_text_trim(values[HW_PART_URL]), name = values[HW_PART_PLATFORM];
    char platform[32] = "";
    if (name.length && name.length < sizeof platform)
        memcpy(platform, name.data, name.length);
    content->url = url.length <= HW_LINK_BYTES && hw_link_has_scheme(url) ? url : (hw_text){0};
    hw_link *own = &content->own;
    hw_link_kind kind = hw_link_read_on(platform, content->url, own);
    if (!own->post.length) {
        hw_text chat = values[HW_PART_CHAT];
        kind = hw_link_of_post(platform, chat.length ? chat : values[HW_PART_HANDLE],
                               values[HW_PART_POST], own);
    }
    if (kind != HW_LINK_MESSAGE)
        kind = hw_link_read(content->url, own);
    content->address = kind == HW_LINK_MESSAGE ? own->text : (hw_text){0};
}

void hw_post_content_read(const hw_post_source *source, hw_post_content *content) {
    const hw_text *values = source->values;
    content->text = (hw_text){0};
    content->link_count = 0;
    read_address(values, content);
    if (source->kind == HW_POST_RESHARE && !(source->flags & HW_POST_RELAYS))
        return;
    content->text = values[HW_PART_TEXT];
    read_listed_links(values, content);
    bool expanded = content->link_count > 0;
    hw_text rest = content->text, address;
    for (size_t read = 0; has_room(content, read) && hw_link_next(&rest, &address); read++)
        add_link(values, content, address, false, expanded);
}

uint64_t hw_post_content_hash(const hw_post_source *source, const hw_post_content *content) {
    hw_text cascade = source->values[HW_PART_CASCADE];
    if (cascade.length)
        return hw_post_hash(cascade, 0);
    uint64_t link = content->link_count ? hw_post_hash(content->compared[0], 0) : 0;
    if (link && (source->by_link || source->flags & HW_POST_RELAYS))
        return link;
    uint64_t hash = hw_post_text_hash(content->text, source->whole_text);
    for (size_t i = 0; source->whole_text && i < content->link_count; i++)
        hash = hw_post_hash(content->compared[i], hash);
    if (hash || link)
        return hash ? hash : link;
    return source->textless ? HW_NO_TEXT : 0;
}
