/* What the first characters of a text tell of it. */
#include <string.h>

#include "formats/text/input.h"
#include "formats/text/names.h"
#include "graph/spelling.h"

hw_text hw_text_after_comments(hw_text text) {
    for (;;) {
        text = hw_text_trim(text);
        const char *stop = memchr(text.data, '\n', text.length);
        if (!stop || !(*text.data == '#' || *text.data == '%' || hw_text_starts(text, "//") ||
                       hw_text_starts(text, "/*") || hw_text_starts(text, "```")))
            return text;
        text = (hw_text){stop, text.length - (size_t)(stop - text.data)};
    }
}

/* An id may start with a bracket too, as Reddit's "[deleted]" and a GUID in braces do. */
bool hw_input_is_json(const hw_input *input) {
    hw_text text = hw_text_after_comments(hw_input_window(input));
    if (hw_text_starts(text, HW_JSON_ASSIGNMENT))
        return true;
    if (!text.length || (text.data[0] != '{' && text.data[0] != '['))
        return false;
    size_t word = 1;
    while (word < text.length && (hw_is_letter(text.data[word]) || hw_is_digit(text.data[word]) ||
                                  text.data[word] == '-' || text.data[word] == '_'))
        word++;
    char closing = text.data[0] == '{' ? '}' : ']';
    const char *close = memchr(text.data, closing, text.length < 32 ? text.length : 32);
    if (close && hw_id_is_placeholder((hw_text){text.data, (size_t)(close + 1 - text.data)}))
        return false;
    return word == 1 || word + 1 >= text.length || text.data[word] != closing;
}

bool hw_text_is_json_lines(hw_text text) {
    text = hw_text_trim(text);
    const char *stop = memchr(text.data, '\n', text.length);
    if (!stop || (text.data[0] != '{' && text.data[0] != '['))
        return false;
    hw_text first = hw_text_trim((hw_text){text.data, (size_t)(stop - text.data)});
    hw_text rest = hw_text_trim((hw_text){stop, text.length - (size_t)(stop - text.data)});
    char closing = first.data[0] == '{' ? '}' : ']';
    return first.data[first.length - 1] == closing && rest.data[0] == first.data[0];
}
