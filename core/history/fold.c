#include "history/fold.h"

#include <assert.h>
#include <string.h>
#include <utf8proc.h>

#include "headwater/posts.h"

enum {
    ROOM_BYTES = 4 * HW_MAX_ID_BYTES /* for the texts of one item; the rest is not searched */
};

size_t hw_fold_next(hw_text *text, int32_t points[HW_FOLDED_POINTS]) {
    assert(text->length);
    int32_t point = (unsigned char)text->data[0];
    if (point < 0x80) {
        *text = (hw_text){text->data + 1, text->length - 1};
        points[0] = point >= 'A' && point <= 'Z' ? point - 'A' + 'a' : point;
        return 1;
    }
    utf8proc_ssize_t length =
        utf8proc_iterate((const uint8_t *)text->data, (utf8proc_ssize_t)text->length, &point);
    size_t taken = length > 0 ? (size_t)length : 1;
    *text = (hw_text){text->data + taken, text->length - taken};
    if (length <= 0)
        return 0;
    utf8proc_option_t options = UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT | UTF8PROC_CASEFOLD |
                                UTF8PROC_STRIPMARK | UTF8PROC_IGNORE;
    utf8proc_ssize_t count =
        utf8proc_decompose_char(point, points, HW_FOLDED_POINTS, options, NULL);
    return count > 0 && count <= HW_FOLDED_POINTS ? (size_t)count : 0;
}

bool hw_fold_is_letter(int32_t point) {
    if (point < 0x80)
        return (point >= 'a' && point <= 'z') || (point >= '0' && point <= '9');
    utf8proc_category_t category = utf8proc_category(point);
    return (category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_LO) ||
           category == UTF8PROC_CATEGORY_ND;
}

/* Appends the folded text and a space to the `used` bytes of `room`, and returns their number. */
static size_t fold_into(char *room, size_t used, hw_text text) {
    while (text.length && used + 4 * (size_t)HW_FOLDED_POINTS + 1 < ROOM_BYTES) {
        int32_t points[HW_FOLDED_POINTS];
        size_t count = hw_fold_next(&text, points);
        for (size_t i = 0; i < count; i++)
            used += (size_t)utf8proc_encode_char(points[i], (uint8_t *)room + used);
    }
    if (used < ROOM_BYTES)
        room[used++] = ' ';
    return used;
}

hw_status hw_text_search_begin(hw_context *ctx, hw_text query, hw_text_search *search) {
    char *words = hw_scratch(ctx, ROOM_BYTES, 1);
    search->room = hw_scratch(ctx, ROOM_BYTES, 1);
    if (!words || !search->room)
        return HW_ERR_MEMORY;
    search->words = (hw_text){words, query.length ? fold_into(words, 0, query) : 0};
    return HW_OK;
}

/* A link or a handle is often pasted with a start that is not stored. */
static hw_text without_prefix(hw_text word) {
    static const char *const prefixes[] = {"https://", "http://", "www.", "@"};
    for (size_t i = 0; i < sizeof prefixes / sizeof *prefixes; i++) {
        size_t length = strlen(prefixes[i]);
        if (word.length > length && memcmp(word.data, prefixes[i], length) == 0)
            word = (hw_text){word.data + length, word.length - length};
    }
    return word;
}

bool hw_text_search_matches(const hw_text_search *search, const hw_text *texts, size_t count) {
    size_t used = 0;
    for (size_t i = 0; search->words.length && i < count; i++)
        used = fold_into(search->room, used, texts[i]);
    for (hw_text rest = search->words; rest.length;) {
        const char *space = memchr(rest.data, ' ', rest.length);
        size_t length = (size_t)(space - rest.data);
        hw_text word = without_prefix((hw_text){rest.data, length});
        if (word.length && !memmem(search->room, used, word.data, word.length))
            return false;
        rest = (hw_text){space + 1, rest.length - length - 1};
    }
    return true;
}
