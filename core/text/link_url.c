/* uriparser splits an address by RFC 3986, once what people paste has been escaped as RFC 3987 says
 * in section 3.1. */
#include "text/link_url.h"

#include <ctype.h>
#include <stdalign.h>
#include <uriparser/Uri.h>

#include "base/slices.h"

enum {
    PARSER_BYTES = 4096 /* enough for a hundred segments */
};

void hw_url_put(hw_url_writer *out, hw_text text) {
    if (text.length > (size_t)(out->end - out->at))
        out->full = true;
    else if (text.length)
        out->at = mempcpy(out->at, text.data, text.length);
}

hw_text hw_url_written(const hw_url_writer *out, const char *start) {
    return (hw_text){start, (size_t)(out->at - start)};
}

void hw_url_lower(const hw_url_writer *out, char *start) {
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

static void put_escape(hw_url_writer *out, int byte) {
    static const char digits[] = "0123456789ABCDEF";
    hw_url_put(out, (hw_text){(char[]){'%', digits[byte >> 4], digits[byte & 15]}, 3});
}

void hw_url_put_decoded(hw_url_writer *out, hw_text text, bool wholly) {
    while (text.length) {
        const char *percent = memchr(text.data, '%', text.length);
        size_t plain = percent ? (size_t)(percent - text.data) : text.length;
        if (plain || escaped_byte(text) < 0) {
            hw_url_put(out, (hw_text){text.data, plain ? plain : 1});
            text = hw_text_after(text, plain ? plain : 1);
            continue;
        }
        char bytes[4] = {0};
        size_t count = 0;
        for (int byte; count < 4 && (byte = escaped_byte(hw_text_after(text, 3 * count))) >= 0;)
            bytes[count++] = (char)byte;
        size_t length = hw_text_character((hw_text){bytes, count});
        int first = (unsigned char)bytes[0];
        if (!length || first <= ' ' || first == 0x7F || (!wholly && strchr("/?&=#%", first))) {
            put_escape(out, first);
            length = 1;
        } else {
            hw_url_put(out, (hw_text){bytes, length});
        }
        text = hw_text_after(text, 3 * length);
    }
}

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
static hw_text escape(hw_text address, char room[HW_URL_ESCAPED_BYTES]) {
    hw_url_writer out = {room, room + HW_URL_ESCAPED_BYTES, false};
    if (hw_text_take_start(&address, hw_text_of("https:")) ||
        hw_text_take_start(&address, hw_text_of("http:")))
        while (
            hw_text_take_start(&address, hw_text_of("/"))) /* an archive may have left only one */
            ;
    hw_url_put(&out, hw_text_of("//"));
    bool in_fragment = false;
    for (size_t at = 0; at < address.length; at++) {
        int byte = (unsigned char)address.data[at];
        if (byte == '/' && address.length - at > 4 && memcmp(address.data + at, "/#!/", 4) == 0)
            at += 3; /* what follows is the path itself, as X once wrote it */
        bool allowed = isalnum(byte) || (byte && strchr("/.-_?=&:~!$'()*+,;@", byte)) ||
                       (byte == '#' && !in_fragment) ||
                       escaped_byte(hw_text_after(address, at)) >= 0;
        in_fragment |= byte == '#';
        if (allowed)
            *out.at++ = (char)byte;
        else
            put_escape(&out, byte);
    }
    return hw_url_written(&out, room);
}

static bool read_host(hw_url *parts, const UriUriA *uri) {
    hw_url_writer out = {parts->host_room, parts->host_room + sizeof parts->host_room, false};
    hw_url_put_decoded(&out, text_of_range(uri->hostText), false);
    hw_url_lower(&out, parts->host_room);
    hw_text host = hw_url_written(&out, parts->host_room), port = text_of_range(uri->portText);
    if (hw_text_take_end(&host, hw_text_of(".")))
        out.at--;
    for (;;) {
        hw_text rest = host, label = hw_text_take_until(&rest, '.');
        if (!hw_text_count_of(rest, ".") || !hw_link_list_has(hw_same_page_subdomains, label))
            break;
        host = rest;
    }
    if (!hw_text_count_of(host, "."))
        return false;
    if (port.length && !hw_link_list_has("80 443", port)) {
        hw_url_put(&out, hw_text_of(":"));
        hw_url_put(&out, port);
        host = hw_url_written(&out, host.data);
    }
    bool exact;
    parts->site = hw_link_site_of_host(host, &exact);
    parts->host = host;
    const char *hosts = exact ? parts->site->hosts : NULL;
    hw_link_list_next(&hosts, &parts->host);
    return !out.full;
}

bool hw_url_parse(hw_text address, hw_url *parts) {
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

hw_text hw_url_take_parameter(hw_text *query) {
    hw_text parameter = hw_text_take_until(query, '&');
    while (hw_text_take_start(&parameter, hw_text_of("amp;")))
        ;
    return parameter;
}
