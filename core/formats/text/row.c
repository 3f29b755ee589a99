/* RFC 4180, with what else is written in practice: space around cells, a quote in the middle of an
 * unquoted cell, and the Python dictionary that NetworkX puts, unquoted, after an edge. */
#include "formats/text/row.h"

#include <endian.h>
#include <string.h>

/* The first line end, `one` or `other`, eight bytes at a time. */
static inline char *find_stop(char *at, char one, char other) {
    const uint64_t ones = 0x0101010101010101U;
    for (uint64_t word;; at += sizeof word) {
        memcpy(&word, at, sizeof word);
        word = le64toh(word);
        uint64_t found = ((word ^ (uint64_t)one * ones) - ones) |
                         ((word ^ (uint64_t)other * ones) - ones) | ((word ^ '\n' * ones) - ones);
        found &= ~word & 0x80 * ones;
        if (found)
            return at + __builtin_ctzll(found) / 8;
    }
}

/* Just past the quote that closes the one at `at`, or NULL. */
static char *close_quote(char *at, const char *end) {
    do {
        at = memchr(at + 1, '"', (size_t)(end - at - 1));
    } while (at && *++at == '"');
    return at;
}

static bool is_formula(hw_text text) {
    size_t at = 0;
    while (at < text.length && text.data[at] == '\'')
        at++;
    return at < text.length && text.data[at] && strchr("=+-@\t\r", text.data[at]);
}

static bool is_quoted(hw_text cell) {
    return cell.length && cell.data[0] == '"' &&
           close_quote((char *)cell.data, cell.data + cell.length) == cell.data + cell.length;
}

static hw_text tidy(hw_text cell) {
    cell = hw_text_trim(cell);
    if (is_quoted(cell)) {
        char *out = (char *)cell.data;
        for (size_t at = 1; at + 1 < cell.length; at += cell.data[at] == '"' ? 2 : 1)
            *out++ = cell.data[at];
        cell = hw_text_trim((hw_text){cell.data, (size_t)(out - cell.data)});
    }
    if (cell.length && cell.data[0] == '\'' && is_formula(cell))
        return hw_text_trim((hw_text){cell.data + 1, cell.length - 1});
    return cell;
}

/* Where the quoted cell at `at` ends: `at` if it is not one after all, NULL if it is not closed. */
static char *pass_quoted(hw_splitter *splitter, char *at, const char *end) {
    char *close = close_quote(at, end);
    if (!close)
        return NULL;
    uint64_t breaks = 0;
    for (const char *inside = at; inside < close; inside++)
        breaks += *inside == '\n';
    char *after = hw_row_skip_blanks(close, splitter->delimiter);
    if (*after != '\n' && *after != splitter->delimiter &&
        !(splitter->delimiter == HW_SPACES && after > close))
        return at;
    splitter->breaks += breaks;
    return close;
}

static char *pass_dictionary(char *at) {
    char *close = memrchr(at, '}', (size_t)((char *)rawmemchr(at, '\n') - at));
    return close && (at[1] == '\'' || at[1] == '"') ? close : at;
}

static inline bool is_plain(char byte) {
    return (signed char)byte > '\'';
}

hw_status hw_row_split(hw_context *ctx, hw_splitter *splitter, char *at, char *end, bool last) {
    const char delimiter = splitter->delimiter;
    const bool spaces = delimiter == HW_SPACES;
    hw_row *row = &splitter->row;
    size_t width = 0;
    bool plain = true;
    splitter->next = NULL;
    splitter->breaks = 0;
    for (;; at++) {
        char *first = at = hw_row_skip_blanks(at, delimiter);
        if (spaces && (*at == '\n' || (*at == '#' && width >= 2))) {
            at = rawmemchr(at, '\n');
            break;
        }
        if (*at == '"')
            at = pass_quoted(splitter, at, end);
        else if (*at == '{' && width >= 2)
            at = pass_dictionary(at);
        if (!at)
            return HW_OK;
        at = find_stop(at, delimiter, (char)(spaces ? '\t' : delimiter));
        if (width == splitter->capacity)
            HW_TRY(
                hw_reserve(ctx, &row->cells, &splitter->capacity, width + 1, sizeof *row->cells));
        row->cells[width++] = (hw_text){first, (size_t)(at - first)};
        plain = plain && (at == first || (is_plain(*first) && is_plain(at[-1])));
        if (*at == '\n')
            break;
    }
    if (at == end && !last)
        return HW_OK;
    splitter->next = at < end ? at + 1 : at;
    row->quoted = !plain && *row->cells[0].data == '"';
    for (size_t i = 0; !plain && i < width; i++)
        row->cells[i] = tidy(row->cells[i]);
    row->width = row->count = width;
    while (row->count && !row->cells[row->count - 1].length)
        row->count--;
    return HW_OK;
}

void hw_buffer_cell(hw_buffer *buffer, hw_text text) {
    bool quote = text.length && strchr("#%`\xEF", text.data[0]);
    for (size_t i = 0; i < text.length && !quote; i++)
        quote = text.data[i] < '0'
                    ? strchr(", \"\t\n\r", text.data[i]) != NULL
                    : text.data[i] == ';' || text.data[i] == '|' || text.data[i] == '{';
    hw_buffer_string(buffer, quote ? "\"" : "");
    hw_buffer_string(buffer, is_formula(text) ? "'" : "");
    for (const char *mark; quote && (mark = memchr(text.data, '"', text.length));) {
        size_t length = (size_t)(mark - text.data) + 1;
        hw_buffer_append(buffer, text.data, length);
        hw_buffer_append(buffer, "\"", 1);
        text = (hw_text){mark + 1, text.length - length};
    }
    hw_buffer_append(buffer, text.data, text.length);
    hw_buffer_string(buffer, quote ? "\"" : "");
}
