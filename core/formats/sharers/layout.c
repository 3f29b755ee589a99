#include "formats/sharers/layout.h"

#include <inttypes.h>
#include <string.h>

#include "formats/text/names.h"
#include "formats/text/number.h"

enum {
    MOST_TITLES = 12
};

/* Best first. A bare "id" comes last, since in an export of posts it is the post's. */
static const char id_names[] =
    "node nodeid active sharer sharers sharerid userid useridstr accountid authorid user users "
    "account accounts username screenname userscreenname handle author retweeter nodes who name "
    "id ids";

hw_text hw_sharers_take_word(hw_text *text) {
    const char *space = memchr(text->data, ' ', text->length);
    hw_text word = {text->data, space ? (size_t)(space - text->data) : text->length};
    *text = hw_text_trim((hw_text){text->data + word.length, text->length - word.length});
    return hw_text_trim(word);
}

static size_t find_time(const hw_row *header, size_t id) {
    size_t column =
        hw_row_find(header, "time timestamp sharedat tweetcreatedat createdat datetime");
    for (size_t i = 0; i < header->count && column == HW_NO_COLUMN; i++)
        if (i != id && hw_name_is_time(header->cells[i]))
            column = i;
    return column == id ? HW_NO_COLUMN : column;
}

static bool is_header(const hw_table *table, const hw_read_options *options, size_t at) {
    const hw_row *row = &table->sample[at];
    const char *chosen = options->column;
    if (chosen && hw_row_choose(NULL, chosen) == HW_NO_COLUMN)
        return hw_row_choose(row, chosen) != HW_NO_COLUMN;
    for (size_t i = 0; i < row->count; i++)
        if (hw_cell_is_time(row->cells[i]) || hw_number_any(row->cells[i]))
            return false;
    if (table->sample_count == 1)
        return row->count == 2 && hw_row_find(row, id_names) != HW_NO_COLUMN &&
               find_time(row, HW_NO_COLUMN) != HW_NO_COLUMN;
    return hw_row_find(row, id_names) != HW_NO_COLUMN ||
           (row->count > 1 && find_time(row, HW_NO_COLUMN) != HW_NO_COLUMN);
}

/* A title is narrower than the header, or is a phrase. */
static void find_header(const hw_table *table, const hw_read_options *options,
                        hw_sharer_layout *layout) {
    size_t widest = 0;
    bool phrases = true;
    if (table->header_stated) {
        layout->header = table->has_header ? table->sample : NULL;
        return;
    }
    for (size_t at = 0; at < table->sample_count && at < MOST_TITLES; at++) {
        const hw_row *row = &table->sample[at];
        if ((phrases || widest < row->count) && is_header(table, options, at)) {
            layout->header = row;
            layout->titles = at;
            return;
        }
        widest = row->count > widest ? row->count : widest;
        phrases = phrases && memchr(row->cells[0].data, ' ', row->cells[0].length);
    }
}

static hw_status use_header(const hw_table *table, hw_sharer_layout *layout) {
    const hw_row *header = layout->header;
    size_t named = 0;
    for (size_t i = 0; i < header->count; i++)
        named += hw_name_rank(header->cells[i], id_names) >= 0;
    layout->id = hw_row_find(header, id_names);
    if (!named && header->count <= 2)
        layout->id = find_time(header, HW_NO_COLUMN) == 0 && header->count == 2;
    if (layout->id == HW_NO_COLUMN)
        return hw_fail_line(table->input->ctx, HW_ERR_UNPROCESSABLE, "ambiguous_columns",
                            header->line,
                            "The header does not tell which column holds the sharers. Choose it "
                            "with column=, by name or by number from 1.");
    if (named > 1 || (header->count == 1 && !table->header_stated))
        hw_warn(table->input->warnings, "columns_assumed",
                "Line %" PRIu64 " was read as a header, with the sharers under \"%.*s\". Set "
                "column=, or header=false, to choose otherwise.",
                header->line, HW_QUOTE(header->cells[layout->id]));
    return HW_OK;
}

/* Names have spaces in them, so a line is split at its spaces only on good evidence. */
static void find_spaced_shape(const hw_table *table, hw_sharer_layout *layout) {
    size_t timed = 0, spaced = 0, words = 0;
    uint64_t number;
    for (size_t i = 0; i < table->sample_count; i++) {
        hw_text rest = table->sample[i].cells[0], word = hw_sharers_take_word(&rest);
        if (table->sample[i].quoted || table->sample[i].count > 1)
            return;
        bool numbers = hw_number_integer(word, &number) && hw_number_any(rest);
        spaced += rest.length > 0;
        timed += table->sample_count > 1 ? numbers || hw_cell_is_time(rest)
                                         : !numbers && hw_cell_is_time(rest);
        words += numbers || memchr(rest.data, ' ', rest.length);
    }
    if (timed && timed == spaced) {
        layout->shape = HW_SHARERS_SPACED;
    } else if (words && table->sample_count == 1) {
        layout->shape = HW_SHARERS_WORDS;
        hw_warn(table->input->warnings, "delimiter_assumed",
                "The one line was read as ids divided by spaces. If it is one id, set "
                "delimiter=none.");
    }
}

/* A phrase with no time, above rows that all have one. */
static size_t count_titles(const hw_table *table) {
    size_t titles = 0;
    for (size_t i = 0; i < table->sample_count; i++) {
        const hw_row *row = &table->sample[i];
        if (row->count == 1 &&
            (i > titles || !memchr(row->cells[0].data, ' ', row->cells[0].length)))
            return 0;
        titles += row->count == 1;
    }
    return titles + 1 < table->sample_count && !table->header_stated ? titles : 0;
}

static hw_status check_times(const hw_table *table, const hw_sharer_layout *layout) {
    const hw_row *row = &table->sample[layout->titles];
    hw_text time = hw_row_cell(row, layout->time);
    if (!time.length || hw_cell_is_time(time) || hw_name_rank(time, HW_NO_TIME) >= 0)
        return HW_OK;
    if (!hw_number_any(time) && !hw_is_digit(time.data[0]))
        return hw_fail_line(table->input->ctx, HW_ERR_UNPROCESSABLE, "ambiguous_columns", row->line,
                            "\"%.*s\" on line %" PRIu64 " is not a time. Choose the column of ids "
                            "with column=, by number from 1, or set delimiter=none for one id a "
                            "line.",
                            HW_QUOTE(time), row->line);
    hw_warn(
        table->input->warnings, "columns_assumed",
        "The second column, starting \"%.*s\", was read as times. Set column=1 to leave it out.",
        HW_QUOTE(time));
    return HW_OK;
}

static hw_status find_bare_shape(const hw_table *table, const hw_read_options *options,
                                 hw_sharer_layout *layout) {
    layout->titles = count_titles(table);
    const hw_row *first = &table->sample[layout->titles];
    hw_text one = first->cells[0], other = hw_row_cell(first, 1);
    bool dated[] = {hw_cell_is_time(one), hw_cell_is_time(other)};
    if (table->sample_count == 1 && first->count > 1 && (first->count > 2 || dated[0] == dated[1]))
        layout->shape = HW_SHARERS_ACROSS;
    else if (dated[0] && !dated[1] && other.length && !(hw_number_any(one) && hw_number_any(other)))
        layout->id = 1;
    else if (!options->delimiter)
        find_spaced_shape(table, layout);
    layout->time = !layout->id;
    layout->width = layout->shape == HW_SHARERS_TABLE ? 2 : 1;
    return layout->shape == HW_SHARERS_TABLE ? check_times(table, layout) : HW_OK;
}

hw_status hw_sharer_layout_find(const hw_table *table, const hw_read_options *options,
                                hw_sharer_layout *layout) {
    hw_context *ctx = table->input->ctx;
    *layout = (hw_sharer_layout){.time = HW_NO_COLUMN, .width = SIZE_MAX};
    if (!table->sample_count)
        return HW_OK;
    find_header(table, options, layout);
    const hw_row *header = layout->header;
    if (options->column)
        HW_TRY(hw_row_require(ctx, header, "column", options->column, &layout->id));
    else if (header)
        HW_TRY(use_header(table, layout));
    else if (!options->time_column)
        HW_TRY(find_bare_shape(table, options, layout));
    if (header) {
        layout->width = header->width;
        layout->time = find_time(header, layout->id);
    }
    if (options->time_column && strcmp(options->time_column, "none") == 0)
        layout->time = HW_NO_COLUMN;
    else if (options->time_column)
        HW_TRY(hw_row_require(ctx, header, "time_column", options->time_column, &layout->time));
    else if (layout->time == HW_NO_COLUMN && table->sample[table->sample_count - 1].count > 1)
        hw_warn(table->input->warnings, "columns_ignored",
                "Only the column of ids was used. If another holds times, name it with "
                "time_column=.");
    return HW_OK;
}
