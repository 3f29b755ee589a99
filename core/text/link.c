/* From an address to the text that it is compared as, by the rules of its site. */
#include "text/link.h"

#include <ctype.h>

#include "base/slices.h"
#include "text/link_pattern.h"

enum {
    MOST_PARAMETERS = 24,
    MOST_WRAPPERS = 4
};

/* Replaces a redirect's parts with those of the address that it holds, if that can be read. */
static void unwrap(hw_url *parts) {
    hw_url_captures found;
    for (size_t i = 0;
         i < MOST_WRAPPERS && parts->site && hw_url_match(parts->site->wrappers, parts, &found);
         i++) {
        char room[HW_LINK_BYTES];
        hw_url_writer out = {room, room + sizeof room, false};
        hw_text start = found.address;
        if (hw_text_take_start(&start, hw_text_of("/")) ||
            hw_text_take_start(&start, hw_text_of("%2F")))
            hw_url_put(&out, parts->host);
        hw_url_put_decoded(&out, found.address, found.escaped);
        hw_url trial;
        if (out.full || !hw_url_parse(hw_url_written(&out, room), &trial))
            return;
        hw_url_parse(hw_url_written(&out, room), parts);
    }
}

/* Whether a path has a number or a headline in it. */
static bool is_specific(hw_text path) {
    return hw_text_count_of(path, HW_URL_DIGITS) || hw_text_count_of(path, "-_") >= 2;
}

static bool is_script(hw_text path) {
    const char *dot = memrchr(path.data, '.', path.length);
    return dot && hw_link_list_has(".php .asp .aspx .jsp .cfm .cgi .do",
                                   hw_text_after(path, (size_t)(dot - path.data)));
}

/* The parameters that tell pages apart, in order. A doubtful one such as `ref` is among them only
 * if nothing else in the address could name the page. */
static size_t keep_parameters(const hw_url *parts, hw_text kept[MOST_PARAMETERS]) {
    size_t count = 0;
    hw_text doubtful = {0};
    for (hw_text query = parts->query; query.length;) {
        hw_text parameter = count + 1 < MOST_PARAMETERS ? hw_url_take_parameter(&query)
                                                        : hw_text_take_until(&query, '#');
        hw_text value = parameter, name = hw_text_take_until(&value, '=');
        if (!name.length || hw_link_list_has(hw_any_site.trackers, name) ||
            (name.length == 1 && hw_link_list_has(hw_any_site.trackers, parameter)) ||
            (parts->site && hw_link_list_has(parts->site->trackers, name)))
            continue;
        if (hw_link_list_has(hw_doubtful_parameters, name)) {
            if (is_script(parts->path) ||
                (hw_text_count_of(value, HW_URL_DIGITS) && !is_specific(parts->path)))
                doubtful = parameter;
            continue;
        }
        size_t at = count++;
        for (; at && hw_text_compare(kept[at - 1], parameter) > 0; at--)
            kept[at] = kept[at - 1];
        kept[at] = parameter;
    }
    if (!count && doubtful.length)
        kept[count++] = doubtful;
    return count;
}

/* Writes the address of a page, without the marks of its AMP version. Returns whether it has more
 * than a path. */
static bool put_page(hw_url_writer *out, const hw_url *parts) {
    hw_text path = parts->path, kept[MOST_PARAMETERS];
    bool html = hw_text_take_end(&path, hw_text_of(".amp.html"));
    if (!html && !hw_text_take_end(&path, hw_text_of("/amp")) &&
        !hw_text_take_end(&path, hw_text_of(".amp")))
        hw_text_take_start(&path, hw_text_of("amp/"));
    hw_url_put(out, parts->host);
    hw_url_put(out, hw_text_of("/"));
    hw_url_put_decoded(out, path, false);
    hw_url_put(out, hw_text_of(html ? ".html" : ""));
    size_t count = keep_parameters(parts, kept);
    for (size_t i = 0; i < count; i++) {
        hw_url_put(out, hw_text_of(i ? "&" : "?"));
        hw_url_put_decoded(out, kept[i], false);
    }
    /* A fragment that starts so is the page's address within a script. */
    bool routed = parts->fragment.length && strchr("/!", parts->fragment.data[0]);
    if (routed) {
        hw_url_put(out, hw_text_of("#"));
        hw_url_put_decoded(out, parts->fragment, false);
    }
    return count || routed;
}

static hw_url_writer begin(hw_link *link) {
    memset(link, 0, offsetof(hw_link, room));
    return (hw_url_writer){link->room, link->room + sizeof link->room, false};
}

/* Takes what was written as the link's text, and keeps the names after it. */
static hw_link_kind finish(hw_link *link, hw_url_writer *out, const hw_url_captures *found,
                           hw_link_kind kind) {
    link->text = hw_url_written(out, link->room);
    link->host = hw_text_take_until(&(hw_text){link->text.data, link->text.length}, '/');
    const char *start = out->at;
    hw_url_put_decoded(out, found->id, false);
    link->post = hw_url_written(out, start);
    start = out->at;
    hw_url_put_decoded(out, found->account, false);
    link->account = hw_url_written(out, start);
    if (!out->full && link->text.length <= HW_LINK_BYTES &&
        link->post.length <= HW_LINK_NAME_BYTES && link->account.length <= HW_LINK_NAME_BYTES)
        return kind;
    begin(link);
    return HW_LINK_NONE;
}

/* A home page, perhaps in one language, or a GIF. */
static bool is_common_place(const hw_url *parts, bool has_query) {
    hw_text path = parts->path;
    bool language = path.length == 2 && isalpha((unsigned char)path.data[0]) &&
                    isalpha((unsigned char)path.data[1]) && !(parts->site && parts->site->shortens);
    return hw_text_take_end(&path, hw_text_of(".gif")) ||
           (!has_query && (!path.length || language));
}

static hw_link_kind describe(const hw_url *parts, hw_link *link) {
    const hw_link_site *site = parts->site;
    hw_text path = parts->path;
    if (!site)
        site = hw_text_take_start(&path, hw_text_of("@")) ||
                       hw_text_take_start(&path, hw_text_of("users/"))
                   ? &hw_mastodon_site
                   : &hw_any_site;
    hw_url_writer out = begin(link);
    hw_url_captures found, none = {0};
    link->platform = parts->site ? site->platform : NULL;
    link->shortened = site->shortens;
    for (size_t i = 0; i < HW_SITE_POST_FORMS; i++) {
        if (hw_url_match(site->posts[i].patterns, parts, &found)) {
            link->platform = site->platform;
            hw_url_put_form(&out, site->posts[i].form, parts->host, &found);
            return finish(link, &out, &found, HW_LINK_MESSAGE);
        }
    }
    bool has_query = put_page(&out, parts);
    /* On a site that we do not know, a query may name a page, as in index.php?id=7. */
    if ((parts->site || !has_query) && hw_url_match(site->places, parts, &found))
        return finish(link, &out, &none, HW_LINK_PLACE);
    if (!hw_url_match(site->pages, parts, &found) && hw_url_match(site->profiles, parts, &found)) {
        link->platform = site->platform;
        return finish(link, &out, &found, HW_LINK_PLACE);
    }
    return finish(link, &out, &none,
                  is_common_place(parts, has_query) ? HW_LINK_PLACE : HW_LINK_MESSAGE);
}

/* Bluesky's own form of a post's address is at://AUTHOR/app.bsky.feed.post/KEY. */
static bool read_at_uri(hw_text address, hw_url_captures *found) {
    if (!hw_text_take_start(&address, hw_text_of("at://")))
        return false;
    found->account = hw_text_take_until(&address, '/');
    bool post = hw_text_is(hw_text_take_until(&address, '/'), "app.bsky.feed.post");
    found->id = post ? address : (hw_text){0};
    return true;
}

/* An id or a name that came from no address may hold anything, as a display name does. */
static bool is_plain_word(hw_text text) {
    for (size_t i = 0; i < text.length; i++)
        if (!isgraph((unsigned char)text.data[i]) || text.data[i] == '/')
            return false;
    return true;
}

static hw_link_kind describe_post(const hw_link_site *site, hw_url_captures *found, hw_link *link) {
    if (!is_plain_word(found->id))
        found->id.length = 0;
    if (!is_plain_word(found->account))
        found->account.length = 0;
    for (size_t i = 0; site && i < HW_SITE_POST_FORMS && site->posts[i].form; i++) {
        hw_url_writer out = begin(link);
        link->platform = site->platform;
        if (hw_url_put_form(&out, site->posts[i].form, (hw_text){0}, found))
            return finish(link, &out, found, HW_LINK_MESSAGE);
    }
    begin(link);
    return HW_LINK_NONE;
}

hw_link_kind hw_link_read(hw_text address, hw_link *link) {
    hw_url_captures found = {0};
    hw_url parts;
    if (read_at_uri(address, &found))
        return describe_post(hw_link_site_of_platform("bluesky"), &found, link);
    if (!hw_url_parse(address, &parts)) {
        begin(link);
        return HW_LINK_NONE;
    }
    unwrap(&parts);
    return describe(&parts, link);
}

hw_link_kind hw_link_read_on(const char *platform, hw_text address, hw_link *link) {
    const hw_link_site *site = hw_link_site_of_platform(platform);
    bool relative = address.length && address.data[0] == '/';
    if (!site || !(relative || hw_link_has_scheme(address)))
        return hw_link_read(address, link);
    if (!relative) {
        if (hw_link_read(address, link) != HW_LINK_NONE && link->post.length)
            return HW_LINK_MESSAGE;
        for (int slashes = 0; slashes < 3; slashes++)
            hw_text_take_until(&address, '/');
    }
    char room[HW_LINK_BYTES];
    hw_url_writer out = {room, room + sizeof room, false};
    hw_url_put(&out, hw_text_take_until(&(hw_text){site->hosts, strlen(site->hosts)}, ' '));
    hw_url_put(&out, hw_text_of("/"));
    hw_url_put(&out, address);
    return hw_link_read(out.full ? (hw_text){0} : hw_url_written(&out, room), link);
}

hw_link_kind hw_link_of_post(const char *platform, hw_text account, hw_text id, hw_link *link) {
    if (id.length && memchr(id.data, '/', id.length))
        return hw_link_read_on(platform, id, link);
    const hw_link_site *site = hw_link_site_of_platform(platform);
    if (site && site->id_prefix_ends) {
        const char *end = id.length ? memchr(id.data, site->id_prefix_ends, id.length) : NULL;
        id = end ? hw_text_after(id, (size_t)(end + 1 - id.data)) : id;
    }
    /* Telegram's bots write a channel's number behind -100. */
    if (!hw_text_take_start(&account, hw_text_of("-100")))
        hw_text_take_start(&account, hw_text_of("@"));
    return describe_post(site, &(hw_url_captures){.id = id, .account = account}, link);
}

hw_link_steadiness hw_link_steadiness_of(hw_text link) {
    hw_text path = link, host = hw_text_take_until(&path, '/');
    bool exact;
    const hw_link_site *site = hw_link_site_of_host(host, &exact);
    if (site && site->platform)
        return HW_LINK_STEADY;
    if (site && site->shortens)
        return HW_LINK_SHORTENED;
    /* The word counts as a whole segment, at the end of a short one, or before "updates" and the
     * like. Elsewhere it may be a headline's, as in "where-they-live-now". */
    for (hw_text rest = path; rest.length;) {
        hw_text segment = hw_text_take_until(&rest, '/');
        segment = hw_text_take_until(&segment, '.');
        size_t words = 1 + hw_text_count_of(segment, "-");
        while (segment.length) {
            hw_text word = hw_text_take_until(&segment, '-'), next = segment;
            if (hw_link_list_has(hw_live_words, word) &&
                (words <= 3 || word.length > sizeof "directo" ||
                 hw_link_list_has("update* blog news coverage", hw_text_take_until(&next, '-'))))
                return HW_LINK_LIVE;
        }
    }
    return is_specific(path) || hw_text_count_of(path, "?") ? HW_LINK_STEADY : HW_LINK_SECTION;
}
