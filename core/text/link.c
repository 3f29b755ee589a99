/* From an address to the text that it is compared as. This is the one place where addresses are
 * parsed. uriparser splits them by RFC 3986, once what people paste has been escaped as RFC 3987
 * says in section 3.1, and the rules of link_sites.c do the rest. */
#include "text/link.h"

#include <ctype.h>
#include <stdalign.h>
#include <string.h>
#include <strings.h>
#include <uriparser/Uri.h>

#include "text/link_sites.h"

enum {
    ESCAPED_BYTES = 3 * HW_LINK_BYTES + 16,
    PARSER_BYTES = 4096, /* enough for a hundred segments */
    MOST_PARAMETERS = 24,
    MOST_WRAPPERS = 4,
    TID_BYTES = 13
};

static hw_text after(hw_text text, size_t length) {
    return (hw_text){text.data + length, text.length - length};
}

/* Takes all before `stop`, and that mark too. */
static hw_text take_until(hw_text *text, char stop) {
    if (!text->length)
        return *text;
    const char *found = memchr(text->data, stop, text->length);
    hw_text taken = {text->data, found ? (size_t)(found - text->data) : text->length};
    *text = after(*text, taken.length + (found != NULL));
    return taken;
}

static bool same(hw_text one, hw_text other) {
    return one.length == other.length &&
           (!one.length || strncasecmp(one.data, other.data, one.length) == 0);
}

static bool take_start(hw_text *text, hw_text start) {
    if (text->length < start.length || !same((hw_text){text->data, start.length}, start))
        return false;
    if (start.length)
        *text = after(*text, start.length);
    return true;
}

static bool take_end(hw_text *text, const char *ending) {
    hw_text end = hw_text_of(ending);
    if (text->length < end.length || !same(after(*text, text->length - end.length), end))
        return false;
    text->length -= end.length;
    return true;
}

static size_t count_of(hw_text text, const char *bytes) {
    size_t count = 0;
    for (size_t i = 0; i < text.length; i++)
        count += text.data[i] && strchr(bytes, text.data[i]);
    return count;
}

static size_t count_digits(hw_text text) {
    size_t count = 0;
    for (size_t i = 0; i < text.length; i++)
        count += text.data[i] >= '0' && text.data[i] <= '9';
    return count;
}

/* Text being written into fixed room. `full` stays set once something did not fit. */
typedef struct writer {
    char *at, *end;
    bool full;
} writer;

static void put(writer *out, hw_text text) {
    if (text.length > (size_t)(out->end - out->at))
        out->full = true;
    else if (text.length)
        out->at = mempcpy(out->at, text.data, text.length);
}

static hw_text written_since(const writer *out, const char *start) {
    return (hw_text){start, (size_t)(out->at - start)};
}

static void lower_since(const writer *out, char *start) {
    for (; start < out->at; start++)
        *start = (char)tolower((unsigned char)*start);
}

/* The byte that an escape such as %2F at the start of `text` stands for, or -1. */
static int escaped_byte(hw_text text) {
    if (text.length < 3 || text.data[0] != '%')
        return -1;
    int byte = 0;
    for (size_t i = 1; i < 3; i++) {
        int digit = tolower((unsigned char)text.data[i]);
        if (!isxdigit(digit))
            return -1;
        byte = 16 * byte + (isdigit(digit) ? digit - '0' : digit - 'a' + 10);
    }
    return byte;
}

static void put_escape(writer *out, int byte) {
    static const char digits[] = "0123456789ABCDEF";
    put(out, (hw_text){(char[]){'%', digits[byte >> 4], digits[byte & 15]}, 3});
}

/* Undoes the escapes of whole UTF-8 characters, but for blanks and, unless `wholly`, the marks that
 * divide an address. So what is written is valid text. */
static void put_decoded(writer *out, hw_text text, bool wholly) {
    while (text.length) {
        const char *percent = memchr(text.data, '%', text.length);
        size_t plain = percent ? (size_t)(percent - text.data) : text.length;
        if (plain || escaped_byte(text) < 0) {
            put(out, (hw_text){text.data, plain ? plain : 1});
            text = after(text, plain ? plain : 1);
            continue;
        }
        char bytes[4] = {0};
        size_t count = 0;
        for (int byte; count < 4 && (byte = escaped_byte(after(text, 3 * count))) >= 0;)
            bytes[count++] = (char)byte;
        size_t length = hw_text_character((hw_text){bytes, count});
        int first = (unsigned char)bytes[0];
        if (!length || first <= ' ' || first == 0x7F || (!wholly && strchr("/?&=#%", first))) {
            put_escape(out, first);
            length = 1;
        } else {
            put(out, (hw_text){bytes, length});
        }
        text = after(text, 3 * length);
    }
}

/* An address in its parts, which are still escaped. The path has no slash at either end. */
typedef struct url {
    hw_text host, path, query, fragment;
    const hw_link_site *site; /* or NULL */
    const char *end;          /* of the query */
    char escaped[ESCAPED_BYTES], host_room[HW_LINK_NAME_BYTES];
} url;

/* uriparser asks for a little memory for each segment, and is given it from the stack. */
typedef struct parser_memory {
    alignas(max_align_t) char bytes[PARSER_BYTES];
    size_t used;
} parser_memory;

static void *parser_allocate(UriMemoryManager *manager, size_t size) {
    parser_memory *memory = manager->userData;
    size = (size + alignof(max_align_t) - 1) / alignof(max_align_t) * alignof(max_align_t);
    if (size > PARSER_BYTES - memory->used)
        return NULL;
    memory->used += size;
    return memory->bytes + memory->used - size;
}

static void *parser_resize(UriMemoryManager *manager, void *block, size_t size) {
    return block ? NULL : parser_allocate(manager, size);
}

static void parser_free(UriMemoryManager *manager, void *block) {
    (void)manager;
    (void)block;
}

static hw_text text_of_range(UriTextRangeA range) {
    return range.first ? (hw_text){range.first, (size_t)(range.afterLast - range.first)}
                       : (hw_text){"", 0};
}

/* Writes "//" and the address without its scheme, with every byte escaped that RFC 3986 bars. */
static hw_text escape(hw_text address, char room[ESCAPED_BYTES]) {
    writer out = {room, room + ESCAPED_BYTES, false};
    if (take_start(&address, hw_text_of("https:")) || take_start(&address, hw_text_of("http:")))
        while (take_start(&address, hw_text_of("/"))) /* an archive may have left only one */
            ;
    put(&out, hw_text_of("//"));
    bool in_fragment = false;
    for (size_t at = 0; at < address.length; at++) {
        int byte = (unsigned char)address.data[at];
        if (byte == '/' && address.length - at > 4 && memcmp(address.data + at, "/#!/", 4) == 0)
            at += 3; /* what follows is the path itself, as X once wrote it */
        bool allowed = isalnum(byte) || (byte && strchr("/.-_?=&:~!$'()*+,;@", byte)) ||
                       (byte == '#' && !in_fragment) || escaped_byte(after(address, at)) >= 0;
        in_fragment |= byte == '#';
        if (allowed)
            *out.at++ = (char)byte;
        else
            put_escape(&out, byte);
    }
    return written_since(&out, room);
}

static bool read_host(url *parts, const UriUriA *uri) {
    writer out = {parts->host_room, parts->host_room + sizeof parts->host_room, false};
    put_decoded(&out, text_of_range(uri->hostText), false);
    lower_since(&out, parts->host_room);
    hw_text host = written_since(&out, parts->host_room), port = text_of_range(uri->portText);
    if (take_end(&host, "."))
        out.at--;
    for (;;) {
        hw_text rest = host, label = take_until(&rest, '.');
        if (!count_of(rest, ".") || !hw_link_list_has(hw_same_page_subdomains, label))
            break;
        host = rest;
    }
    if (!count_of(host, "."))
        return false;
    if (port.length && !hw_link_list_has("80 443", port)) {
        put(&out, hw_text_of(":"));
        put(&out, port);
        host = written_since(&out, host.data);
    }
    bool exact;
    parts->site = hw_link_site_of_host(host, &exact);
    parts->host = host;
    const char *hosts = exact ? parts->site->hosts : NULL;
    hw_link_list_next(&hosts, &parts->host);
    return !out.full;
}

static bool parse(hw_text address, url *parts) {
    if (!address.length || address.length > HW_LINK_BYTES)
        return false;
    hw_text escaped = escape(address, parts->escaped);
    parser_memory memory;
    memory.used = 0;
    UriMemoryManager manager = {parser_allocate,        uriEmulateCalloc, parser_resize,
                                uriEmulateReallocarray, parser_free,      &memory};
    UriUriA uri;
    const char *end = escaped.data + escaped.length;
    if (uriParseSingleUriExMmA(&uri, escaped.data, end, NULL, &manager) != URI_SUCCESS ||
        uri.userInfo.first) /* that is a mail address, or a disguise */
        return false;
    parts->query = text_of_range(uri.query);
    parts->fragment = text_of_range(uri.fragment);
    parts->path = (hw_text){"", 0};
    for (const UriPathSegmentA *segment = uri.pathHead; segment; segment = segment->next) {
        if (segment->text.first == segment->text.afterLast)
            continue;
        if (!parts->path.length)
            parts->path.data = segment->text.first;
        parts->path.length = (size_t)(segment->text.afterLast - parts->path.data);
    }
    const char *mark = memchr(escaped.data, '#', escaped.length);
    parts->end = mark ? mark : end;
    return read_host(parts, &uri);
}

/* What the placeholders of a pattern stood for. */
typedef struct captures {
    hw_text id, account, address;
    bool escaped; /* the address was a parameter's value */
} captures;

/* The part that a placeholder such as "{id}" stands for. */
static hw_text *part_of(captures *found, hw_text placeholder) {
    return hw_text_is(placeholder, "{url}") ? &found->address
           : hw_text_is(placeholder, "{account}") || hw_text_is(placeholder, "{chat}")
               ? &found->account
               : &found->id;
}

static bool suits(hw_text placeholder, hw_text value) {
    if (hw_text_is(placeholder, "{number}") || hw_text_is(placeholder, "{chat}"))
        return value.length && count_digits(value) == value.length;
    return hw_text_is(placeholder, "{tid}") ? value.length == TID_BYTES : value.length > 0;
}

static bool match_segment(hw_text pattern, hw_text value, captures *found) {
    const char *brace = memchr(pattern.data, '{', pattern.length);
    if (brace) {
        hw_text placeholder = after(pattern, (size_t)(brace - pattern.data));
        pattern.length -= placeholder.length;
        if (!take_start(&value, pattern) || !suits(placeholder, value))
            return false;
        *part_of(found, placeholder) = value;
        return true;
    }
    if (pattern.data[pattern.length - 1] == '*')
        return value.length && take_start(&value, (hw_text){pattern.data, pattern.length - 1});
    while (pattern.length)
        if (same(take_until(&pattern, '|'), value))
            return true;
    return false;
}

/* Takes the next "name=value" of a query, which HTML may have joined with "&amp;". */
static hw_text take_parameter(hw_text *query) {
    hw_text parameter = take_until(query, '&');
    while (take_start(&parameter, hw_text_of("amp;")))
        ;
    return parameter;
}

static bool match_query(hw_text pattern, hw_text query, captures *found) {
    hw_text name = take_until(&pattern, '=');
    found->escaped = true;
    while (query.length) {
        hw_text value = take_parameter(&query);
        if (same(take_until(&value, '='), name))
            return match_segment(pattern, value, found);
    }
    return false;
}

static bool match(hw_text pattern, const url *parts, captures *found) {
    hw_text wanted = take_until(&pattern, '?'), path = parts->path;
    *found = (captures){0};
    while (wanted.length) {
        hw_text segment = take_until(&wanted, '/');
        if (segment.length == 2 && segment.data[0] == '*') {
            path.length = 0;
        } else if (!path.length) {
            return false;
        } else if (segment.data[0] == '{' && hw_text_is(segment, "{url}")) {
            found->address = (hw_text){path.data, (size_t)(parts->end - path.data)};
            return true;
        } else if (!match_segment(segment, take_until(&path, '/'), found)) {
            return false;
        }
    }
    return !path.length && (!pattern.length || match_query(pattern, parts->query, found));
}

static bool match_any(const char *patterns, const url *parts, captures *found) {
    for (hw_text pattern; hw_link_list_next(&patterns, &pattern);)
        if (match(pattern, parts, found))
            return true;
    return false;
}

/* Replaces a redirect's parts with those of the address that it holds, if that can be read. */
static void unwrap(url *parts) {
    captures found;
    for (size_t i = 0;
         i < MOST_WRAPPERS && parts->site && match_any(parts->site->wrappers, parts, &found); i++) {
        char room[HW_LINK_BYTES];
        writer out = {room, room + sizeof room, false};
        hw_text start = found.address;
        if (take_start(&start, hw_text_of("/")) || take_start(&start, hw_text_of("%2F")))
            put(&out, parts->host);
        put_decoded(&out, found.address, found.escaped);
        url trial;
        if (out.full || !parse(written_since(&out, room), &trial))
            return;
        parse(written_since(&out, room), parts);
    }
}

/* Whether a path has a number or a headline in it. */
static bool is_specific(hw_text path) {
    return count_digits(path) || count_of(path, "-_") >= 2;
}

static bool is_script(hw_text path) {
    const char *dot = memrchr(path.data, '.', path.length);
    return dot && hw_link_list_has(".php .asp .aspx .jsp .cfm .cgi .do",
                                   after(path, (size_t)(dot - path.data)));
}

/* The parameters that tell pages apart, in order. A doubtful one such as `ref` is among them only
 * if nothing else in the address could name the page. */
static size_t keep_parameters(const url *parts, hw_text kept[MOST_PARAMETERS]) {
    size_t count = 0;
    hw_text doubtful = {0};
    for (hw_text query = parts->query; query.length;) {
        hw_text parameter =
            count + 1 < MOST_PARAMETERS ? take_parameter(&query) : take_until(&query, '#');
        hw_text value = parameter, name = take_until(&value, '=');
        if (!name.length || hw_link_list_has(hw_any_site.trackers, name) ||
            (name.length == 1 && hw_link_list_has(hw_any_site.trackers, parameter)) ||
            (parts->site && hw_link_list_has(parts->site->trackers, name)))
            continue;
        if (hw_link_list_has(hw_doubtful_parameters, name)) {
            if (is_script(parts->path) || (count_digits(value) && !is_specific(parts->path)))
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
static bool put_page(writer *out, const url *parts) {
    hw_text path = parts->path, kept[MOST_PARAMETERS];
    bool html = take_end(&path, ".amp.html");
    if (!html && !take_end(&path, "/amp") && !take_end(&path, ".amp"))
        take_start(&path, hw_text_of("amp/"));
    put(out, parts->host);
    put(out, hw_text_of("/"));
    put_decoded(out, path, false);
    put(out, hw_text_of(html ? ".html" : ""));
    size_t count = keep_parameters(parts, kept);
    for (size_t i = 0; i < count; i++) {
        put(out, hw_text_of(i ? "&" : "?"));
        put_decoded(out, kept[i], false);
    }
    /* A fragment that starts so is the page's address within a script. */
    bool routed = parts->fragment.length && strchr("/!", parts->fragment.data[0]);
    if (routed) {
        put(out, hw_text_of("#"));
        put_decoded(out, parts->fragment, false);
    }
    return count || routed;
}

/* Fills in a form. False if one of its placeholders has no value that suits it. */
static bool put_post(writer *out, const char *form, hw_text host, captures *found) {
    for (hw_text rest = hw_text_of(form); rest.length;) {
        put(out, take_until(&rest, '{'));
        if (!rest.length)
            break;
        hw_text name = take_until(&rest, '}'), placeholder = {name.data - 1, name.length + 2};
        const hw_text *value =
            hw_text_is(placeholder, "{host}") ? &host : part_of(found, placeholder);
        if (!suits(placeholder, *value))
            return false;
        char *start = out->at;
        put_decoded(out, *value, false);
        if (value == &found->account)
            lower_since(out, start);
    }
    return true;
}

static writer begin(hw_link *link) {
    memset(link, 0, offsetof(hw_link, room));
    return (writer){link->room, link->room + sizeof link->room, false};
}

/* Takes what was written as the link's text, and keeps the names after it. */
static hw_link_kind finish(hw_link *link, writer *out, const captures *found, hw_link_kind kind) {
    link->text = written_since(out, link->room);
    link->host = take_until(&(hw_text){link->text.data, link->text.length}, '/');
    const char *start = out->at;
    put_decoded(out, found->id, false);
    link->post = written_since(out, start);
    start = out->at;
    put_decoded(out, found->account, false);
    link->account = written_since(out, start);
    if (!out->full && link->text.length <= HW_LINK_BYTES &&
        link->post.length <= HW_LINK_NAME_BYTES && link->account.length <= HW_LINK_NAME_BYTES)
        return kind;
    begin(link);
    return HW_LINK_NONE;
}

/* A home page, perhaps in one language, or a GIF. */
static bool is_common_place(const url *parts, bool has_query) {
    hw_text path = parts->path;
    bool language = path.length == 2 && isalpha((unsigned char)path.data[0]) &&
                    isalpha((unsigned char)path.data[1]) && !(parts->site && parts->site->shortens);
    return take_end(&path, ".gif") || (!has_query && (!path.length || language));
}

static hw_link_kind describe(const url *parts, hw_link *link) {
    const hw_link_site *site = parts->site;
    hw_text path = parts->path;
    if (!site)
        site = take_start(&path, hw_text_of("@")) || take_start(&path, hw_text_of("users/"))
                   ? &hw_mastodon_site
                   : &hw_any_site;
    writer out = begin(link);
    captures found, none = {0};
    link->platform = parts->site ? site->platform : NULL;
    link->shortened = site->shortens;
    for (size_t i = 0; i < HW_SITE_POST_FORMS; i++) {
        if (match_any(site->posts[i].patterns, parts, &found)) {
            link->platform = site->platform;
            put_post(&out, site->posts[i].form, parts->host, &found);
            return finish(link, &out, &found, HW_LINK_MESSAGE);
        }
    }
    bool has_query = put_page(&out, parts);
    /* On a site that we do not know, a query may name a page, as in index.php?id=7. */
    if ((parts->site || !has_query) && match_any(site->places, parts, &found))
        return finish(link, &out, &none, HW_LINK_PLACE);
    if (!match_any(site->pages, parts, &found) && match_any(site->profiles, parts, &found)) {
        link->platform = site->platform;
        return finish(link, &out, &found, HW_LINK_PLACE);
    }
    return finish(link, &out, &none,
                  is_common_place(parts, has_query) ? HW_LINK_PLACE : HW_LINK_MESSAGE);
}

/* Bluesky's own form of a post's address is at://AUTHOR/app.bsky.feed.post/KEY. */
static bool read_at_uri(hw_text address, captures *found) {
    if (!take_start(&address, hw_text_of("at://")))
        return false;
    found->account = take_until(&address, '/');
    bool post = hw_text_is(take_until(&address, '/'), "app.bsky.feed.post");
    found->id = post ? address : (hw_text){0};
    return true;
}

static hw_link_kind describe_post(const hw_link_site *site, captures *found, hw_link *link) {
    for (size_t i = 0; site && i < HW_SITE_POST_FORMS && site->posts[i].form; i++) {
        writer out = begin(link);
        link->platform = site->platform;
        if (put_post(&out, site->posts[i].form, (hw_text){0}, found))
            return finish(link, &out, found, HW_LINK_MESSAGE);
    }
    begin(link);
    return HW_LINK_NONE;
}

hw_link_kind hw_link_read(hw_text address, hw_link *link) {
    captures found = {0};
    url parts;
    if (read_at_uri(address, &found))
        return describe_post(hw_link_site_of_platform("bluesky"), &found, link);
    if (!parse(address, &parts)) {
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
            take_until(&address, '/');
    }
    char room[HW_LINK_BYTES];
    writer out = {room, room + sizeof room, false};
    put(&out, take_until(&(hw_text){site->hosts, strlen(site->hosts)}, ' '));
    put(&out, hw_text_of("/"));
    put(&out, address);
    return hw_link_read(out.full ? (hw_text){0} : written_since(&out, room), link);
}

hw_link_kind hw_link_of_post(const char *platform, hw_text account, hw_text id, hw_link *link) {
    if (id.length && memchr(id.data, '/', id.length))
        return hw_link_read_on(platform, id, link);
    const hw_link_site *site = hw_link_site_of_platform(platform);
    if (site && site->id_prefix_ends) {
        const char *end = id.length ? memchr(id.data, site->id_prefix_ends, id.length) : NULL;
        id = end ? after(id, (size_t)(end + 1 - id.data)) : id;
    }
    /* Telegram's bots write a channel's number behind -100. */
    if (!take_start(&account, hw_text_of("-100")))
        take_start(&account, hw_text_of("@"));
    if (count_of(account, " /")) /* that is a display name */
        account.length = 0;
    return describe_post(site, &(captures){.id = id, .account = account}, link);
}

hw_link_steadiness hw_link_steadiness_of(hw_text link) {
    hw_text path = link, host = take_until(&path, '/');
    bool exact;
    const hw_link_site *site = hw_link_site_of_host(host, &exact);
    if (site && site->platform)
        return HW_LINK_STEADY;
    if (site && site->shortens)
        return HW_LINK_SHORTENED;
    /* The word counts as a whole segment, at the end of a short one, or before "updates" and the
     * like. Elsewhere it may be a headline's, as in "where-they-live-now". */
    for (hw_text rest = path; rest.length;) {
        hw_text segment = take_until(&rest, '/');
        segment = take_until(&segment, '.');
        size_t words = 1 + count_of(segment, "-");
        while (segment.length) {
            hw_text word = take_until(&segment, '-'), next = segment;
            if (hw_link_list_has(hw_live_words, word) &&
                (words <= 3 || word.length > sizeof "directo" ||
                 hw_link_list_has("update* blog news coverage", take_until(&next, '-'))))
                return HW_LINK_LIVE;
        }
    }
    return is_specific(path) || count_of(path, "?") ? HW_LINK_STEADY : HW_LINK_SECTION;
}
