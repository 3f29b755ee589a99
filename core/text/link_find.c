/* Finds addresses in prose. Every address that can name a page has a slash, so the search goes from
 * slash to slash, and looks back from each for a scheme or a host. */
#include <ctype.h>
#include <string.h>
#include <utf8proc.h>

#include "base/slices.h"
#include "headwater/links.h"
#include "text/link_sites.h"

enum {
    LONGEST_HOST = 253,
    /* A host as short as "t.cn" is a shortener's. Its codes are ASCII, and Chinese may follow one
     * with no space. */
    SHORTENER_BYTES = 4
};

/* Without a scheme, a host must end in one of these, or in a country's two letters. */
static const char GENERIC_ENDINGS[] =
    "com org net edu gov mil int info biz news app dev blog social online site xyz live today "
    "press media link page club top shop store world network example";
/* "Node.js/Deno" is no address. */
static const char FILE_ENDINGS[] = "js ts py md sh rb cs db gz";

static bool starts(hw_text text, const char *prefix) {
    return hw_text_take_start(&text, hw_text_of(prefix));
}

bool hw_link_has_scheme(hw_text text) {
    return text.length > 7 && (text.data[0] | 0x20) == 'h' &&
           (starts(text, "https://") || starts(text, "http://"));
}

static bool is_in_host(char byte) {
    return isalnum((unsigned char)byte) || byte == '-' || byte == '.';
}

static bool has_known_ending(hw_text host) {
    const char *dot = memrchr(host.data, '.', host.length);
    if (!dot || dot == host.data || memmem(host.data, host.length, "..", 2))
        return false;
    hw_text ending = hw_text_after(host, (size_t)(dot + 1 - host.data));
    if (ending.length == 2)
        return islower((unsigned char)ending.data[0]) && islower((unsigned char)ending.data[1]) &&
               !hw_link_list_has(FILE_ENDINGS, ending);
    return starts(host, "www.") || hw_link_list_has(GENERIC_ENDINGS, ending);
}

/* Where the address starts that has its first slash at `slash`; or SIZE_MAX. */
static size_t find_start(hw_text text, size_t slash) {
    if (slash && text.data[slash - 1] == ':') {
        for (size_t back = sizeof "http"; back <= sizeof "https" && back <= slash; back++)
            if (hw_link_has_scheme(hw_text_after(text, slash - back)))
                return slash - back;
        return SIZE_MAX;
    }
    size_t start = slash;
    while (start && slash - start <= LONGEST_HOST && is_in_host(text.data[start - 1]) &&
           !starts(hw_text_after(text, start - 1), ".."))
        start--;
    if (start && text.data[start - 1] && strchr("@/\\", text.data[start - 1]))
        return SIZE_MAX;
    while (start < slash && !isalnum((unsigned char)text.data[start]))
        start++;
    return has_known_ending((hw_text){text.data + start, slash - start}) ? start : SIZE_MAX;
}

/* The length of the letter, digit or accent beyond ASCII that starts `text`, or 0. */
static size_t letter_length(hw_text text) {
    int32_t point;
    utf8proc_ssize_t length =
        utf8proc_iterate((const uint8_t *)text.data, (utf8proc_ssize_t)text.length, &point);
    if (length <= 0)
        return 0;
    utf8proc_category_t category = utf8proc_category(point);
    return category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_ND ? (size_t)length
                                                                                : 0;
}

/* An address runs to a space or a sign that none has. A bracket that it did not open closes
 * something round it, as in Markdown's [words](address). */
static size_t measure(hw_text text) {
    hw_text host = text;
    if (hw_link_has_scheme(text))
        host = hw_text_after(text, text.data[4] == ':' ? sizeof "http:/" : sizeof "https:/");
    bool ascii = host.length > SHORTENER_BYTES && host.data[SHORTENER_BYTES] == '/';
    size_t at = 0, open = 0;
    while (at < text.length) {
        char byte = text.data[at];
        size_t length = 1;
        if (byte & 0x80)
            length = ascii ? 0 : letter_length(hw_text_after(text, at));
        else if (byte == '(' || byte == '[')
            open++;
        else if (byte == ')' || byte == ']')
            length = open-- > 0;
        else if (byte == ',' || byte == ';')
            length = !hw_link_has_scheme(hw_text_after(text, at + 1));
        else if (byte == '*')
            length = !starts(hw_text_after(text, at), "**");
        else if (!isalnum((unsigned char)byte))
            length = byte > ' ' && !strchr("\"<>|\\`\x7f", byte);
        if (!length)
            break;
        at += length;
    }
    return at;
}

/* Without the punctuation of the sentence, or Markdown's marks of emphasis. */
static hw_text trim(hw_text address) {
    for (;;) {
        const char *last = address.data + address.length - 1;
        if (strchr(".,;:!?'}*([", *last))
            address.length--;
        else if ((*last == '_' || *last == '~') && last[-1] == *last)
            address.length -= 2;
        else
            return address;
    }
}

bool hw_link_next(hw_text *text, hw_text *address) {
    size_t from = 0;
    const char *slash;
    while (from < text->length && (slash = memchr(text->data + from, '/', text->length - from))) {
        size_t at = (size_t)(slash - text->data), start = find_start(*text, at);
        from = at + 1;
        if (start == SIZE_MAX)
            continue;
        hw_text found = {text->data + start, measure(hw_text_after(*text, start))};
        *text = hw_text_after(*text, start + found.length);
        from = 0;
        bool cut_short =
            starts(*text, "…") || starts(hw_text_after(found, found.length - 3), "...");
        bool label = starts(*text, "](http"); /* the address that it stands for comes next */
        *address = trim(found);
        if (!cut_short && !label && memchr(address->data, '.', address->length))
            return true;
    }
    if (text->length)
        *text = hw_text_after(*text, text->length);
    return false;
}
