/* The search of cascades' labels and accounts' names, which are in memory and short. */
#include <string.h>
#include <utf8proc.h>

#include "headwater/posts.h"
#include "text/letters.h"

enum {
    ROOM_BYTES = 4 * HW_MAX_ID_BYTES /* for the texts of one item; the rest is not searched */
};

/* Appends the folded text and a space to the `used` bytes of `room`, and returns their number. A
 * letter waits for the next character, which may be a mark that belongs to it. */
static size_t fold_into(char *room, size_t used, hw_text text) {
    hw_letter letters[HW_MAX_FOLDED + 1];
    size_t count = 0;
    while (text.length && used + 4 * ((size_t)HW_MAX_FOLDED + 2) < ROOM_BYTES) {
        count = hw_letters_take(&text, letters, count);
        size_t waiting = text.length && count;
        for (size_t i = 0; i < count - waiting; i++)
            used += (size_t)utf8proc_encode_char(letters[i].point, (uint8_t *)room + used);
        if (waiting)
            letters[0] = letters[count - 1];
        count = waiting;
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
