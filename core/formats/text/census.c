#include "formats/text/census.h"

#include <string.h>

#include "formats/text/names.h"
#include "formats/text/number.h"
#include "headwater/links.h"

enum {
    /* Most names of people, places and pages have fewer words, and most posts have more. */
    PROSE_WORDS = 5,
    PROSE_WIDE_CHARACTERS = 12 /* in scripts such as Chinese, which have no spaces */
};

bool hw_cell_is_blank(hw_text cell) {
    static const char *const words[] = {"",     "NA",   "nan", "NaN", "None",
                                        "NULL", "null", "\\N", "[]",  NULL};
    return cell.length <= 4 && hw_text_choice(cell, words) >= 0;
}

static size_t skip_word(hw_text text, size_t at) {
    while (at < text.length && (hw_is_letter(text.data[at]) || text.data[at] == '_'))
        at++;
    return at;
}

bool hw_cell_is_structure(hw_text cell) {
    if (cell.length < 2)
        return false;
    size_t start = cell.data[0] == '[';
    if (cell.data[start] == '{') {
        hw_text inside = hw_text_trim((hw_text){cell.data + start + 1, cell.length - start - 1});
        return hw_text_starts(inside, "'") || hw_text_starts(inside, "\"");
    }
    if (cell.data[cell.length - 1] != (start ? ']' : ')') || cell.data[start] < 'A' ||
        cell.data[start] > 'Z')
        return false;
    size_t open = skip_word(cell, start), sign = skip_word(cell, open + 1);
    return sign < cell.length && cell.data[open] == '(' && sign > open + 1 &&
           cell.data[sign] == '=';
}

static bool is_prose(hw_text value) {
    size_t words = 1, wide = 0;
    for (size_t i = 1; i < value.length; i++) {
        words += value.data[i] == ' ' && value.data[i - 1] != ' ' && value.data[i - 1] != ',';
        wide += (unsigned char)value.data[i] >= 0xE0;
    }
    return words >= PROSE_WORDS || wide >= PROSE_WIDE_CHARACTERS;
}

/* One address, or a list that starts with one. */
static bool count_link(hw_census *census, hw_text value) {
    hw_text rest = value, address;
    if (!hw_link_next(&rest, &address) || address.data > value.data + 2 ||
        (value.data[0] != '[' && is_prose(value)))
        return false;
    hw_link link;
    census->links++;
    census->posts += hw_link_read(address, &link) && link.post.length && link.account.length;
    return true;
}

void hw_census_add(hw_census *census, hw_text value) {
    if (hw_cell_is_blank(value))
        return;
    uint64_t hash = value.length;
    for (size_t i = 0; i < value.length; i++)
        hash = hash * 131 + (unsigned char)value.data[i];
    census->repeats += census->filled++ && hash == census->last;
    census->last = hash;
    if (hw_number_any(value)) {
        census->numbers++;
        census->zeros += hw_text_is(value, "0");
        census->unix_times += hw_cell_is_time(value);
    } else if (hw_cell_truth(value) >= 0) {
        census->truths++;
    } else if (hw_cell_is_structure(value)) {
        census->structures++;
    } else if (hw_cell_is_time(value)) {
        census->dates++;
    } else if (value.data[0] == '@' && !memchr(value.data, ' ', value.length)) {
        census->handles++;
    } else if (!count_link(census, value) && is_prose(value)) {
        census->prose++;
        census->prose_bytes += value.length;
    }
}

hw_census hw_census_of_column(const hw_table *table, const hw_row *header, size_t column) {
    hw_census census = {0};
    const hw_row *end = table->sample + table->sample_count;
    for (const hw_row *row = header ? header + 1 : table->sample; row < end; row++)
        if (!header || !hw_row_equal(row, header))
            hw_census_add(&census, hw_row_cell(row, column));
    return census;
}

bool hw_column_repeats(const hw_table *table, const hw_row *header, size_t column) {
    const hw_row *end = table->sample + table->sample_count;
    for (const hw_row *row = header + 1; row < end; row++) {
        hw_text cell = hw_row_cell(row, column);
        if (!cell.length)
            return false;
        for (const hw_row *earlier = header + 1; earlier < row; earlier++)
            if (hw_text_compare(cell, hw_row_cell(earlier, column)) == 0)
                return true;
    }
    return false;
}
