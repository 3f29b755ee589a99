#include "formats/posts/links.h"

#include <string.h>
#include <strings.h>

#include "formats/text/names.h"

enum {
    MOST_PARAMETERS = 24,
    MOST_WRAPPERS = 3
};

static const char TRACKING[] =
    "fbclid gclid dclid gbraid wbraid msclkid yclid twclid ttclid igshid igsh mibextid mc_cid "
    "mc_eid mkt_tok _hsenc _hsmi _ga _gl ref ref_src ref_url referrer cmp cmpid ocid ncid smid "
    "smtyp ito xtor sfnsn __twitter_impression amp outputtype share_id rdt spm guccounter "
    "is_from_webapp sender_device __tn__";
static const char SOCIAL_HOSTS[] =
    "x.com facebook.com fb.com instagram.com t.me tiktok.com threads.net threads.com youtube.com "
    "linktr.ee patreon.com twitch.tv gab.com truthsocial.com open.spotify.com";
/* These only track on the hosts above. Elsewhere they may be a search or a page. */
static const char SOCIAL_TRACKING[] = "s t si feature lang hl pp ab_channel _r _t single";
static const char PLACE_FOLDERS[] = "profile user users u r channel c groups tag tags hashtag in";
static const char HOME_PAGES[] = "home index.html index.htm index.php default.aspx";
static const char SHORTENERS[] = "t.co bit.ly ow.ly buff.ly is.gd goo.gl tinyurl.com youtu.be";

static bool is_listed(hw_text word, const char *list) {
    if (!word.length)
        return false;
    char first = (char)(hw_is_letter(word.data[0]) ? word.data[0] | 0x20 : word.data[0]);
    for (const char *at = list; first && (at = strchr(at, first)); at++)
        if ((at == list || at[-1] == ' ') && strncasecmp(at, word.data, word.length) == 0 &&
            (at[word.length] == ' ' || !at[word.length]))
            return true;
    return false;
}

static hw_text after(hw_text text, size_t length) {
    return (hw_text){text.data + length, text.length - length};
}

/* Takes all before `stop`, and that mark too. */
static hw_text take_until(hw_text *text, char stop) {
    const char *found = text->length ? memchr(text->data, stop, text->length) : NULL;
    hw_text taken = {text->data, found ? (size_t)(found - text->data) : text->length};
    *text = after(*text, taken.length + (found != NULL));
    return taken;
}

static size_t scheme_length(hw_text text) {
    if (text.length < 8 || (text.data[0] | 0x20) != 'h' || strncasecmp(text.data, "http", 4) != 0)
        return 0;
    size_t at = (text.data[4] | 0x20) == 's' ? 5 : 4;
    return memcmp(text.data + at, "://", 3) == 0 ? at + 3 : 0;
}

bool hw_link_has_scheme(hw_text text) {
    return scheme_length(text) != 0;
}

static bool ends_address(hw_text rest) {
    unsigned char byte = (unsigned char)rest.data[0];
    if (byte == ',' || byte == ';')
        return hw_link_has_scheme(after(rest, 1));
    /* U+2000 to U+203F and U+3000 to U+303F are spaces and punctuation. */
    if (byte == 0xE2 || byte == 0xE3)
        return rest.length > 1 && rest.data[1] == '\x80';
    return byte <= ' ' || byte == '"' || byte == '<' || byte == '>' || byte == '|' || byte == '\\';
}

bool hw_link_next(hw_text *text, hw_text *address) {
    const char *found;
    while (text->length && (found = memmem(text->data, text->length, "http", 4))) {
        *text = after(*text, (size_t)(found - text->data));
        size_t scheme = scheme_length(*text), length = scheme ? scheme : 4;
        while (scheme && length < text->length && !ends_address(after(*text, length)))
            length++;
        *address = (hw_text){text->data, length};
        *text = after(*text, length);
        bool cut_short = hw_text_starts(*text, "…") || memcmp(found + length - 3, "...", 3) == 0;
        const char *closers = memchr(found, '(', length) ? ".,;:!?']}" : ".,;:!?')]}";
        while (address->length > scheme && strchr(closers, found[address->length - 1]))
            address->length--;
        if (scheme && !cut_short && address->length > scheme)
            return true;
    }
    return false;
}

static int hex_digit(char byte) {
    if (hw_is_digit(byte))
        return byte - '0';
    return (byte | 0x20) >= 'a' && (byte | 0x20) <= 'f' ? (byte | 0x20) - 'a' + 10 : -1;
}

/* Copies `text` with its percent escapes undone: all but those of marks that divide an address,
 * unless `wholly`. Returns where the copy ends. */
static char *put_decoded(char *out, hw_text text, bool wholly) {
    for (size_t at = 0; at < text.length; at++) {
        char byte = text.data[at];
        if (byte == '%' && at + 2 < text.length) {
            int high = hex_digit(text.data[at + 1]), low = hex_digit(text.data[at + 2]);
            char decoded = (char)(high * 16 + low);
            if (high >= 2 && low >= 0 && (wholly || !strchr("/?&=#%", decoded))) {
                byte = decoded;
                at += 2;
            }
        }
        *out++ = byte;
    }
    return out;
}

typedef struct address_parts {
    hw_text host, path, query, fragment;
} address_parts;

static address_parts split_address(hw_text address) {
    static const char *const prefixes[] = {"www.", "m.", "mobile.", "amp.", "old."};
    address_parts parts = {.fragment = after(address, scheme_length(address))};
    parts.query = take_until(&parts.fragment, '#');
    parts.path = take_until(&parts.query, '?');
    parts.host = take_until(&parts.path, '/');
    hw_text port = parts.host, host = take_until(&port, ':');
    if (hw_text_is(port, "80") || hw_text_is(port, "443"))
        parts.host = host;
    for (size_t i = 0; i < sizeof prefixes / sizeof *prefixes; i++) {
        size_t length = strlen(prefixes[i]);
        if (parts.host.length > length && parts.host.data[length - 1] == '.' &&
            strncasecmp(parts.host.data, prefixes[i], length) == 0 &&
            memchr(parts.host.data + length, '.', parts.host.length - length))
            parts.host = after(parts.host, length);
    }
    if (is_listed(parts.host, "twitter.com"))
        parts.host = hw_text_of("x.com");
    while (parts.path.length && parts.path.data[parts.path.length - 1] == '/')
        parts.path.length--;
    if (parts.path.length > 4 && memcmp(parts.path.data + parts.path.length - 4, "/amp", 4) == 0)
        parts.path.length -= 4;
    return parts;
}

/* The encoded address that a redirect leads to, or nothing. */
static hw_text find_wrapped(const address_parts *parts) {
    bool redirect = parts->query.length &&
                    (is_listed(parts->host, "l.facebook.com lm.facebook.com l.instagram.com") ||
                     (is_listed(parts->host, "google.com youtube.com facebook.com") &&
                      is_listed(parts->path, "url redirect l.php")));
    for (hw_text rest = parts->query; redirect && rest.length;) {
        hw_text value = take_until(&rest, '&');
        if (is_listed(take_until(&value, '='), "u q url"))
            return value;
    }
    return (hw_text){0};
}

static bool is_tracking(hw_text parameter, bool social) {
    hw_text name = take_until(&parameter, '=');
    if (hw_text_starts(name, "amp;"))
        name = after(name, 4);
    return !name.length || (name.length > 4 && strncasecmp(name.data, "utm_", 4) == 0) ||
           hw_text_starts(name, "at_") || hw_text_starts(name, "__cft__") ||
           is_listed(name, TRACKING) || (social && is_listed(name, SOCIAL_TRACKING));
}

static char *put_query(char *out, hw_text query, bool social) {
    hw_text kept[MOST_PARAMETERS];
    size_t count = 0;
    while (query.length) {
        hw_text parameter =
            count + 1 < MOST_PARAMETERS ? take_until(&query, '&') : take_until(&query, '#');
        if (is_tracking(parameter, social))
            continue;
        size_t at = count++;
        for (; at && hw_text_compare(kept[at - 1], parameter) > 0; at--)
            kept[at] = kept[at - 1];
        kept[at] = parameter;
    }
    for (size_t i = 0; i < count; i++) {
        *out++ = i ? '&' : '?';
        out = put_decoded(out, kept[i], false);
    }
    return out;
}

static bool is_place(const address_parts *parts, bool social, bool has_query) {
    hw_text rest = parts->path, first = take_until(&rest, '/');
    if (rest.length)
        return !memchr(rest.data, '/', rest.length) && is_listed(first, PLACE_FOLDERS) &&
               (social || first.length > 2 || is_listed(parts->host, "reddit.com"));
    if (hw_text_starts(first, "@") || hw_text_is(first, "profile.php"))
        return true;
    if (has_query)
        return false;
    bool language = first.length == 2 && hw_is_letter(first.data[0]) &&
                    hw_is_letter(first.data[1]) && !is_listed(parts->host, SHORTENERS);
    return !first.length || social || language || is_listed(first, HOME_PAGES);
}

/* Gives YouTube's short forms and the address of a post on X the form that they have in full. */
static void respell(address_parts *parts, hw_text address, char *room) {
    hw_text id, handle;
    bool shorts = is_listed(parts->host, "youtube.com") && hw_text_starts(parts->path, "shorts/");
    if ((shorts || is_listed(parts->host, "youtu.be")) && parts->path.length) {
        id = after(parts->path, shorts ? 7 : 0);
        memcpy(mempcpy(room, "v=", 2), id.data, id.length);
        *parts = (address_parts){
            hw_text_of("youtube.com"), hw_text_of("watch"), (hw_text){room, id.length + 2}, {0}};
    } else if (hw_link_is_status(address, false, &id, &handle)) {
        memcpy(mempcpy(room, "i/status/", 9), id.data, id.length);
        *parts = (address_parts){parts->host, (hw_text){room, id.length + 9}, {0}, {0}};
    }
}

hw_link_kind hw_link_read(hw_text address, hw_link *link) {
    char unwrapped[HW_LINK_BYTES], respelled[HW_LINK_BYTES + 16];
    if (address.length > HW_LINK_BYTES)
        return HW_LINK_NONE;
    address_parts parts = split_address(address);
    for (size_t i = 0; i < MOST_WRAPPERS && find_wrapped(&parts).length; i++) {
        const char *end = put_decoded(unwrapped, find_wrapped(&parts), true);
        address = (hw_text){unwrapped, (size_t)(end - unwrapped)};
        parts = split_address(address);
    }
    if (!parts.host.length || !memchr(parts.host.data, '.', parts.host.length))
        return HW_LINK_NONE;
    bool social = is_listed(parts.host, SOCIAL_HOSTS) || is_listed(parts.host, "youtu.be");
    if (social)
        respell(&parts, address, respelled);
    char *out = link->text;
    for (size_t i = 0; i < parts.host.length; i++)
        *out++ = (char)(hw_is_letter(parts.host.data[i]) ? parts.host.data[i] | 0x20
                                                         : parts.host.data[i]);
    link->host_length = parts.host.length;
    *out++ = '/';
    out = put_decoded(out, parts.path, false);
    link->path_end = (size_t)(out - link->text);
    out = put_query(out, parts.query, social);
    /* A fragment that starts so is the page's address within a script. */
    if (hw_text_starts(parts.fragment, "/") || hw_text_starts(parts.fragment, "!")) {
        *out++ = '#';
        out = put_decoded(out, parts.fragment, false);
    }
    link->length = (size_t)(out - link->text);
    return is_place(&parts, social, link->length > link->path_end) ? HW_LINK_PLACE
                                                                   : HW_LINK_MESSAGE;
}

bool hw_link_mentions(const hw_link *link, hw_text word) {
    const char *end = link->text + link->length;
    for (const char *at = link->text + link->host_length; word.length && at + word.length < end;
         at++) {
        const char *stop = at + 1 + word.length;
        if ((*at == '/' || *at == '=') && strncasecmp(at + 1, word.data, word.length) == 0 &&
            (stop == end || *stop == '/' || *stop == '?' || *stop == '&'))
            return true;
    }
    return false;
}

bool hw_link_is_status(hw_text address, bool any_host, hw_text *id, hw_text *handle) {
    if (!memmem(address.data, address.length, "/status", 7))
        return false;
    address_parts parts = split_address(address);
    if (!any_host && !is_listed(parts.host, "x.com"))
        return false;
    *handle = take_until(&parts.path, '/');
    hw_text word = take_until(&parts.path, '/');
    if (hw_text_is(*handle, "i")) {
        handle->length = 0;
        word = hw_text_is(word, "web") ? take_until(&parts.path, '/') : word;
    }
    *id = take_until(&parts.path, '/');
    for (size_t i = 0; i < id->length; i++)
        if (!hw_is_digit(id->data[i]))
            return false;
    return id->length && is_listed(word, "status statuses");
}
