#include "formats/posts/text.h"

#include "formats/text/encoding.h"
#include "formats/text/entities.h"
#include "formats/text/names.h"
#include "headwater/links.h"

enum {
    /* X cuts a retweet at 140 characters. After the longest "RT @name: ", a link and the spaces,
     * more than this many are left. */
    HASHED_CHARACTERS = 64,
    LONGEST_HANDLE = 253,
    NO_BREAK_SPACE = 0xA0
};

static bool is_in_handle(char byte) {
    return hw_is_letter(byte) || hw_is_digit(byte) || byte == '_' || byte == '.' || byte == '-' ||
           byte == '@';
}

bool hw_post_text_take_retweet(hw_text *text, hw_text *handle) {
    size_t start = sizeof "RT @" - 1, end = start;
    if (text->length <= start || memcmp(text->data, "RT @", start) != 0)
        return false;
    while (end < text->length && is_in_handle(text->data[end]))
        end++;
    *handle = (hw_text){text->data + start, end - start};
    while (handle->length && handle->data[handle->length - 1] == '.')
        handle->length--;
    if (!handle->length || handle->length > LONGEST_HANDLE)
        return false;
    if (end < text->length && text->data[end] == ':')
        end++;
    *text = hw_text_trim((hw_text){text->data + end, text->length - end});
    return true;
}

hw_text hw_post_text_plain(hw_text text, bool html, char *room) {
    if (!text.length || (!html && !memchr(text.data, '&', text.length)))
        return text;
    char *out = room;
    for (bool closes = html; text.length;) {
        size_t taken = 0;
        uint32_t point = text.data[0] == '&' ? hw_entity_read(text, &taken) : 0;
        const char *close = NULL;
        if (closes && text.data[0] == '<')
            closes = (close = memchr(text.data, '>', text.length)) != NULL;
        if (point) {
            out = hw_encoding_put(out, point == NO_BREAK_SPACE ? ' ' : point);
        } else if (!close) {
            *out++ = text.data[0];
            taken = 1;
        } else {
            taken = (size_t)(close - text.data) + 1;
            if (hw_text_starts(text, "<br") || hw_text_starts(text, "</p"))
                *out++ = '\n';
            else if (hw_text_starts(text, "</a") && taken < text.length && close[1] != ' ')
                *out++ = ' ';
        }
        text = (hw_text){text.data + taken, text.length - taken};
    }
    return hw_text_trim((hw_text){room, (size_t)(out - room)});
}

static bool is_blank(char byte) {
    return (unsigned char)byte <= ' ';
}

static bool continues_character(char byte) {
    return (byte & 0xC0) == 0x80;
}

/* Links are left out, as a tool may expand them in one copy and not in the other. */
uint64_t hw_post_text_hash(hw_text text, bool whole) {
    char kept[4 * HASHED_CHARACTERS];
    size_t length = 0, characters = 0;
    uint64_t hash = 0;
    for (size_t at = 0; at < text.length; at++) {
        char byte = text.data[at];
        if (byte == 'h' && hw_link_has_scheme((hw_text){text.data + at, text.length - at})) {
            while (at < text.length && !is_blank(text.data[at]))
                at++;
            continue;
        }
        if (is_blank(byte))
            continue;
        if (!whole && !continues_character(byte) && characters++ == HASHED_CHARACTERS)
            break;
        if (length == sizeof kept) {
            hash = hw_post_hash((hw_text){kept, length}, hash);
            length = 0;
        }
        kept[length++] = byte;
    }
    if (length)
        return hw_post_hash((hw_text){kept, length}, hash);
    text = hw_text_trim(text);
    return text.length ? hw_post_hash(text, 0) : 0;
}
