#include "formats/posts/cells.h"

#include <stdio.h>
#include <string.h>

#include "formats/text/encoding.h"
#include "formats/text/names.h"
#include "formats/text/number.h"

enum {
    DEEPEST = 64
};

typedef struct walker {
    hw_paths *paths;
    hw_post_row *row;
    const char *at, *end; /* after a fault, `at` is at the end */
} walker;

/* The next character that is not a space, or 0 at the end. */
static char peek(walker *work) {
    while (work->at < work->end && (unsigned char)*work->at <= ' ')
        work->at++;
    return (char)(work->at < work->end ? *work->at : 0);
}

static bool take(walker *work, char wanted) {
    bool found = peek(work) == wanted;
    work->at += found;
    return found;
}

/* A name or a number. */
static hw_text take_word(walker *work) {
    peek(work);
    const char *first = work->at;
    while (work->at < work->end && !strchr(",:=(){}[]'\" \n", *work->at))
        work->at++;
    return (hw_text){first, (size_t)(work->at - first)};
}

/* The character of an escape such as \xe9, \u00e9 or \U0001f333, or 0 if none starts at `*at`. */
static uint32_t take_code(const char **at, const char *end) {
    char letter = (*at)[1];
    size_t digits = letter == 'x' ? 2 : letter == 'u' ? 4 : letter == 'U' ? 8 : 0;
    uint32_t point = 0;
    if (**at != '\\' || (size_t)(end - *at) < digits + 2)
        return 0;
    for (size_t i = 0; i < digits; i++) {
        char digit = (*at)[2 + i];
        if (!hw_is_digit(digit) && !(hw_is_letter(digit) && (digit | 0x20) <= 'f'))
            return 0;
        point =
            point << 4 | (uint32_t)(hw_is_digit(digit) ? digit - '0' : (digit | 0x20) - 'a' + 10);
    }
    *at += point ? digits + 2 : 0;
    return point;
}

static hw_text unescape(hw_post_row *row, hw_text text) {
    char *plain = hw_post_row_take(row, text.length), *out = plain;
    const char *at = text.data, *end = at + text.length;
    while (plain && at < end) {
        uint32_t point = *at == '\\' ? take_code(&at, end) : 0;
        if (point >> 10 == 0x36 && end - at > 1) {
            const char *next = at;
            uint32_t low = take_code(&next, end);
            if (low >> 10 == 0x37) {
                point = 0x10000 + ((point & 0x3FF) << 10) + (low & 0x3FF);
                at = next;
            }
        }
        if (point) {
            out = hw_encoding_put(out, point >> 11 == 0x1B || point > 0x10FFFF ? 0xFFFD : point);
        } else if (*at == '\\') {
            *out++ = (char)(at[1] == 'n' || at[1] == 'r' ? '\n' : at[1] == 't' ? '\t' : at[1]);
            at += 2;
        } else {
            *out++ = *at++;
        }
    }
    return plain ? (hw_text){plain, (size_t)(out - plain)} : hw_text_of("");
}

/* A string in either kind of quotes. One that is not closed is empty. */
static hw_text take_string(walker *work) {
    char quote = *work->at++;
    const char *first = work->at;
    bool escaped = false;
    while (work->at < work->end && *work->at != quote) {
        escaped |= *work->at == '\\';
        work->at += *work->at == '\\' && work->end - work->at > 1 ? 2 : 1;
    }
    if (work->at == work->end)
        return hw_text_of("");
    hw_text text = {first, (size_t)(work->at++ - first)};
    return escaped ? unescape(work->row, text) : text;
}

static bool is_quote(char byte) {
    return byte == '\'' || byte == '"';
}

static void take_value(walker *work, hw_path *path, hw_path_value sort, hw_text value) {
    if (path)
        hw_paths_take(work->paths, path, sort, value, work->row);
}

/* Moves past the bracket that closes the one just taken. */
static void skip_brackets(walker *work, char open, char close) {
    for (size_t depth = 1; depth && work->at < work->end; work->at++)
        depth += (size_t)(*work->at == open) - (size_t)(*work->at == close);
}

/* The arguments of datetime.datetime(2024, 3, 14, 9, 0, tzinfo=tzutc()). */
static void read_datetime(walker *work, hw_path *path) {
    uint64_t parts[6] = {0};
    const char *first = work->at;
    for (size_t i = 0; i < 6 && hw_number_integer(take_word(work), &parts[i]); i++)
        take(work, ',');
    skip_brackets(work, '(', ')');
    char time[40];
    bool utc = memmem(first, (size_t)(work->at - first), "utc", 3);
    snprintf(time, sizeof time, "%04u-%02u-%02uT%02u:%02u:%02u%s", (unsigned)(parts[0] % 10000),
             (unsigned)(parts[1] % 100), (unsigned)(parts[2] % 100), (unsigned)(parts[3] % 100),
             (unsigned)(parts[4] % 100), (unsigned)(parts[5] % 100), utc ? "Z" : "");
    take_value(work, path, HW_LEAF_TEXT, hw_text_of(time));
}

/* NOLINTBEGIN(misc-no-recursion): DEEPEST bounds the depth */
/* In these, a `path` that is NULL takes nothing. */
static hw_status read_value(walker *work, hw_path *path, size_t depth);

/* A dictionary's members, or a call's arguments, of which only those with names count. */
static hw_status read_members(walker *work, hw_path *parent, char sign, char close, size_t depth) {
    if (parent && !hw_path_is_wanted(parent, work->row))
        parent = NULL;
    while (peek(work) && peek(work) != close) {
        const char *start = work->at;
        hw_text key = is_quote(*start) ? take_string(work) : take_word(work);
        hw_path *path = NULL;
        if (!take(work, sign))
            work->at = start;
        else if (parent)
            HW_TRY(hw_paths_find(work->paths, parent, key, &path));
        HW_TRY(read_value(work, path, depth + 1));
        if (!take(work, ','))
            break;
    }
    if (!take(work, close))
        work->at = work->end;
    if (parent)
        hw_path_leave(parent, work->row);
    return HW_OK;
}

static hw_status read_items(walker *work, hw_path *path, char close, size_t depth) {
    while (peek(work) && peek(work) != close) {
        HW_TRY(read_value(work, path, depth + 1));
        if (!take(work, ','))
            break;
    }
    if (!take(work, close))
        work->at = work->end;
    return HW_OK;
}

static hw_status read_value(walker *work, hw_path *path, size_t depth) {
    static const char *const nulls[] = {"None", "null", "nan", "NaN", NULL};
    if (depth == DEEPEST)
        work->at = work->end;
    if (take(work, '{'))
        return read_members(work, path, ':', '}', depth);
    if (take(work, '['))
        return read_items(work, path, ']', depth);
    if (take(work, '('))
        return read_items(work, path, ')', depth);
    if (take(work, '<')) {
        skip_brackets(work, '<', '>');
        return HW_OK;
    }
    hw_text word = take_word(work);
    if (is_quote(peek(work))) {
        hw_text text = take_string(work);
        /* After a prefix such as b it is bytes, and may not be text. */
        if (!word.length || hw_text_is(word, "u"))
            take_value(work, path, HW_LEAF_TEXT, text);
    } else if (take(work, '(')) {
        if (!hw_text_is(word, "datetime.datetime"))
            return read_members(work, path, '=', ')', depth);
        read_datetime(work, path);
    } else if (work->at < work->end) {
        int truth = word.length > 1 ? hw_cell_truth(word) : -1;
        hw_path_value sort = truth < 0 ? HW_LEAF_TEXT : truth ? HW_LEAF_TRUE : HW_LEAF_FALSE;
        take_value(work, path, hw_text_choice(word, nulls) >= 0 ? HW_LEAF_NULL : sort, word);
    }
    return HW_OK;
}
/* NOLINTEND(misc-no-recursion) */

hw_status hw_cell_walk(hw_paths *paths, hw_path *path, hw_text cell, hw_post_row *row) {
    walker work = {paths, row, cell.data, cell.data + cell.length};
    HW_TRY(read_value(&work, path, 0));
    return row->failed ? HW_ERR_MEMORY : HW_OK;
}
