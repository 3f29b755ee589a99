/* A header is known by its words, or else by being text above numbers. A row whose ids come again
 * further down is an edge, whatever else it looks like. Every guess is told. */
#include <inttypes.h>
#include <string.h>

#include "formats/edges/layout.h"
#include "formats/text/columns.h"
#include "formats/text/number.h"

enum {
    MOST_TITLES = 12
};

static bool is_word(hw_text cell) {
    return cell.length && cell.data[0] != '{' && !hw_number_any(cell) && !hw_cell_is_time(cell) &&
           hw_name_rank(cell, "nan inf infinity na null none") < 0;
}

/* Whether either cell comes again below, or with `by_stem`, one that differs only at its end. */
static bool recurs(const hw_table *table, size_t at, const size_t columns[2], bool by_stem) {
    const hw_row *row = &table->sample[at];
    for (const hw_row *later = row + 1; later < table->sample + table->sample_count; later++)
        for (size_t i = 0; i < 4 && !hw_row_equal(row, later); i++) {
            hw_text one = hw_row_cell(row, columns[i / 2]),
                    other = hw_row_cell(later, columns[i % 2]);
            if (by_stem && one.length > 2 && other.length >= one.length)
                other.length = --one.length;
            if (one.length && !hw_text_compare(one, other))
                return true;
        }
    return false;
}

static bool numbers_below(const hw_table *table, size_t at, size_t column) {
    size_t found = 0;
    for (size_t i = at + 1; i < table->sample_count; i++) {
        hw_text cell = hw_row_cell(&table->sample[i], column);
        if (is_word(cell) && !hw_row_equal(&table->sample[i], &table->sample[at]))
            return false;
        found += cell.length > 0;
    }
    return found > 0;
}

static bool has_chosen_name(const hw_read_options *options, const hw_row *row) {
    const char *choices[] = {options->source, options->target, options->weight};
    for (size_t i = 0; i < 3; i++)
        if (choices[i] && hw_row_choose(NULL, choices[i]) == HW_NO_COLUMN &&
            strcmp(choices[i], "none") != 0 && hw_row_choose(row, choices[i]) != HW_NO_COLUMN)
            return true;
    return false;
}

static bool has_known_names(const hw_loader *loader, const hw_table *table, size_t at) {
    const hw_row *row = &table->sample[at];
    size_t ends[2];
    hw_pairing pairing = hw_headings_pair(row, ends);
    if (has_chosen_name(loader->options, row))
        return true;
    for (size_t i = 0; pairing && i < row->count; i++)
        if (hw_number_any(row->cells[i]) && (i || row->count < 3))
            return false;
    /* Rows as wide as this one above it are edges, or a title's words; this tells them apart. */
    for (size_t above = 0; pairing && above < at; above++)
        if (table->sample[above].count == row->count &&
            table->sample[above].cells[ends[0]].length &&
            table->sample[above].cells[ends[1]].length &&
            table->sample[above].line + at - above == row->line &&
            (pairing != HW_PAIR_PLAIN || recurs(table, above, ends, false)))
            return false;
    if (table->sample_count == 1 && (pairing == HW_PAIR_FOLLOWS || pairing == HW_PAIR_RESHARES))
        return true;
    return pairing == HW_PAIR_PLAIN || (pairing && at + 1 < table->sample_count &&
                                        !recurs(table, at, ends, pairing == HW_PAIR_NUMBERED));
}

/* As in "post_author" or "Friend Name". */
static bool ends_in_account(hw_text cell) {
    size_t start = cell.length;
    while (start && hw_is_letter(cell.data[start - 1]))
        start--;
    hw_text word = {cell.data + start, cell.length - start};
    return start && hw_name_rank(word, "id name user username account author handle") >= 0;
}

/* Two cells or more are words from the vocabulary of columns, and no others are like them. */
static bool is_all_headings(const hw_table *table, size_t at) {
    const hw_row *row = &table->sample[at];
    size_t known = 0;
    for (size_t i = 0; i < row->count; i++) {
        hw_text cell = row->cells[i];
        if (hw_number_any(cell))
            return false;
        known += hw_heading_is_account(cell) || hw_heading_is_post(cell) || ends_in_account(cell) ||
                 (i > 1 && hw_name_is_time(cell));
    }
    for (const hw_row *later = row + 1; later < table->sample + table->sample_count; later++)
        if (ends_in_account(later->cells[0]) && ends_in_account(row->cells[0]) &&
            !hw_row_equal(later, row))
            return false;
    return known > 1 && at + 1 < table->sample_count && !recurs(table, at, (size_t[]){0, 1}, true);
}

static bool is_text_above_numbers(const hw_table *table, size_t at) {
    const hw_row *row = &table->sample[at];
    bool contrast = false;
    for (size_t i = 0; i < row->count; i++) {
        if (hw_number_any(row->cells[i]))
            return false;
        contrast |= is_word(row->cells[i]) && numbers_below(table, at, i) &&
                    (i >= 2 || numbers_below(table, at, 1 - i) ||
                     hw_name_weight_rank(row->cells[i]) >= 0 || hw_name_is_time(row->cells[i]));
    }
    if (contrast && row->count > 2 && hw_name_weight_rank(row->cells[2]) == 0)
        return true;
    return contrast && row->count > 1 && !recurs(table, at, (size_t[]){0, 1}, false);
}

/* A lone cell above rows of several, or among spaces, a line of words above a table. */
static bool is_title(const hw_table *table, size_t at) {
    const hw_row *row = &table->sample[at], *last = &table->sample[table->sample_count - 1];
    if (last->count < 2 || row == last)
        return false;
    if (row->count == 1)
        return !recurs(table, at, (size_t[]){0, 1}, false) || hw_number_any(row->cells[0]);
    return table->splitter.delimiter == HW_SPACES && row->count != last->count &&
           is_word(row->cells[0]) && !recurs(table, at, (size_t[]){0, 1}, false) &&
           (hw_number_any(last->cells[0]) || (row->count > 2 && is_word(row->cells[2])));
}

/* NumPy and SNAP write the header as the last comment. */
static void find_in_comment(const hw_table *table, hw_layout *layout) {
    hw_row *row = &layout->comment;
    hw_text rest = table->comments[table->comment_count - 1];
    char delimiter = table->splitter.delimiter;
    *row = (hw_row){.cells = layout->comment_cells};
    for (; rest.length && row->count < HW_COMMENT_COLUMNS; row->width = ++row->count) {
        size_t length = 0;
        while (length < rest.length && rest.data[length] != delimiter &&
               rest.data[length] != '\t' && rest.data[length] != ',')
            length++;
        row->cells[row->count] = hw_text_trim((hw_text){rest.data, length});
        length += length < rest.length;
        rest = hw_text_trim((hw_text){rest.data + length, rest.length - length});
    }
    size_t ends[2];
    if (row->count == table->sample[0].count && hw_headings_pair(row, ends))
        layout->header = row;
}

void hw_layout_find_header(hw_loader *loader, const hw_table *table, hw_layout *layout) {
    size_t rows = table->sample_count < MOST_TITLES ? table->sample_count : MOST_TITLES, at = 0;
    if (table->header_stated) {
        layout->header = table->has_header ? table->sample : NULL;
        return;
    }
    for (size_t i = 0; i < rows && !layout->header; i++)
        if (has_known_names(loader, table, i))
            layout->header = &table->sample[layout->titles = i];
    if (layout->header)
        return;
    while (at < rows && is_title(table, at))
        at++;
    layout->titles = at < rows ? at : 0;
    const hw_row *row = &table->sample[layout->titles];
    if (is_text_above_numbers(table, layout->titles) || is_all_headings(table, layout->titles))
        layout->header = row;
    else if (table->comment_count && !layout->titles)
        find_in_comment(table, layout);
    if (!layout->header && row->count > 1 &&
        !recurs(table, layout->titles, (size_t[]){0, 1}, true) &&
        (hw_heading_is_account(row->cells[0]) || hw_heading_is_account(row->cells[1])))
        hw_warn(&loader->warnings, "possible_header",
                "Line %" PRIu64 ", \"%.*s\" and \"%.*s\", was read as an edge. If it is a header, "
                "set header=true.",
                row->line, HW_QUOTE(row->cells[0]), HW_QUOTE(row->cells[1]));
}
