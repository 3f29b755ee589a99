#include "formats/sharers/layout.h"

#include <inttypes.h>
#include <string.h>

#include "formats/text/names.h"
#include "formats/text/notes.h"
#include "formats/text/number.h"
#include "graph/csr.h"

enum {
    MOST_TITLES = 12,
    MOST_NAME_WORDS = 4
};

hw_text hw_sharers_take_word(hw_text *text) {
    const char *space = memchr(text->data, ' ', text->length);
    hw_text word = {text->data, space ? (size_t)(space - text->data) : text->length};
    *text = hw_text_trim((hw_text){text->data + word.length, text->length - word.length});
    return hw_text_trim(word);
}

/* "Sharers as of 14 March 2024" is a title, and "Ann Lee 14 March 2024" is not. */
static bool may_be_name(hw_text text) {
    size_t words = 0;
    hw_text last = text;
    for (hw_text rest = text; rest.length; words++)
        last = hw_sharers_take_word(&rest);
    return words && words <= MOST_NAME_WORDS && last.data[last.length - 1] != ':' &&
           hw_name_rank(
               last, "of on at from since until to exported generated created updated downloaded") <
               0;
}

/* Without the signs that people put between a name and a time. */
static hw_text without_dividers(hw_text text) {
    while (text.length && strchr(" \t,;|", text.data[0]))
        text = (hw_text){text.data + 1, text.length - 1};
    while (text.length && (strchr(" \t,;|", text.data[text.length - 1]) ||
                           (text.length > 1 && memcmp(text.data + text.length - 2, " -", 2) == 0)))
        text.length--;
    return text;
}

/* The time is the longest stretch at its end of the line that can be read as one. */
const hw_row *hw_sharers_mend_row(const hw_row *row, size_t time_column, bool delays,
                                  hw_mended_row *mended) {
    bool spaced = memchr(row->cells[0].data, ' ', row->cells[0].length);
    if (row->quoted || (row->count == 2 && (!spaced || hw_cell_is_time(row->cells[time_column]))))
        return row;
    size_t length = 0;
    for (size_t i = 0; i < row->count; i++) {
        if (length + row->cells[i].length + 1 > sizeof mended->text)
            return row;
        memcpy(mended->text + length, row->cells[i].data, row->cells[i].length);
        length += row->cells[i].length;
        mended->text[length++] = ',';
    }
    hw_text *cells = mended->cells;
    for (size_t step = 1; step + 1 < length; step++) {
        size_t at = time_column ? step : length - 1 - step;
        if (!strchr(" \t,;|", mended->text[at]))
            continue;
        cells[0] = without_dividers((hw_text){mended->text, at});
        cells[1] = without_dividers((hw_text){mended->text + at, length - at});
        hw_text name = cells[1 - time_column];
        bool delay = delays && row->count == 1 && hw_number_any(cells[time_column]);
        if (!delay && !hw_cell_is_time(cells[time_column]))
            continue;
        if (!may_be_name(name) || memchr(name.data, ',', name.length) || hw_cell_is_time(name))
            return row;
        mended->row = (hw_row){cells, 2, 2, row->line, false};
        return &mended->row;
    }
    return row;
}

/* Whether the times are numbers too small to be dates, by the last row that has two cells. */
static bool has_delays(const hw_table *table) {
    for (size_t i = table->sample_count; i-- > 0;)
        if (table->sample[i].count == 2)
            return hw_number_any(table->sample[i].cells[1]) &&
                   !hw_cell_is_time(table->sample[i].cells[1]);
    return false;
}

static const hw_row *mend_either_way(const hw_table *table, const hw_row *row,
                                     hw_mended_row *room) {
    const hw_row *mended = hw_sharers_mend_row(row, 1, has_delays(table), room);
    return mended != row ? mended : hw_sharers_mend_row(row, 0, false, room);
}

static bool names_a_time(const hw_row *row) {
    for (size_t i = 0; i < row->count; i++)
        if (hw_name_is_time(row->cells[i]) || hw_column_rank(row->cells[i], HW_COLUMN_TIME) >= 0)
            return true;
    return false;
}

static bool is_header(const hw_table *table, const hw_read_options *options, size_t at) {
    const hw_row *row = &table->sample[at];
    const char *chosen = options->column ? options->column : options->account;
    if (chosen && hw_row_choose(NULL, chosen) == HW_NO_COLUMN)
        return hw_row_choose(row, chosen) != HW_NO_COLUMN;
    for (size_t i = 0; i < row->count; i++)
        if (hw_cell_is_time(row->cells[i]) || hw_number_any(row->cells[i]))
            return false;
    if (table->sample_count == 1)
        return hw_sharer_columns_count(row) &&
               (row->count == 2 ? names_a_time(row)
                                : hw_columns_find(row, HW_COLUMN_TIME) != HW_NO_COLUMN);
    /* In a list of one column, an account that the graph knows is no heading. */
    if (row->count == 1 && options->graph &&
        hw_ids_find(&options->graph->ids, row->cells[0]) != HW_NO_NODE &&
        hw_name_rank(row->cells[0], "node") < 0)
        return false;
    return hw_sharer_columns_count(row) || (row->count > 1 && names_a_time(row));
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
        hw_mended_row room;
        const hw_row *row = mend_either_way(table, &table->sample[i], &room);
        if (row->count == 1 &&
            (i > titles || !memchr(row->cells[0].data, ' ', row->cells[0].length)))
            return 0;
        titles += row->count == 1;
    }
    return titles + 1 < table->sample_count && !table->header_stated ? titles : 0;
}

static hw_status check_times(const hw_table *table, const hw_sharer_layout *layout,
                             const hw_row *row) {
    hw_text time = hw_row_cell(row, layout->time.date);
    if (!time.length || hw_cell_is_time(time) || hw_cell_is_missing(time))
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
    hw_mended_row room;
    const hw_row *first = &table->sample[layout->titles];
    layout->mends = !options->delimiter;
    if (layout->mends)
        first = mend_either_way(table, first, &room);
    hw_text one = first->cells[0], other = hw_row_cell(first, 1);
    bool dated[] = {hw_cell_is_time(one), hw_cell_is_time(other)};
    if (table->sample_count == 1 && first->count > 1 && (first->count > 2 || dated[0] == dated[1]))
        layout->shape = HW_SHARERS_ACROSS;
    else if (dated[0] && !dated[1] && other.length && !(hw_number_any(one) && hw_number_any(other)))
        layout->id = 1;
    else if (!options->delimiter && !dated[1])
        find_spaced_shape(table, layout);
    layout->time.date = layout->id ? 0 : 1;
    layout->width = layout->shape == HW_SHARERS_TABLE ? 2 : 1;
    if (layout->shape == HW_SHARERS_TABLE && !layout->id && hw_cell_is_bare_date(other) &&
        hw_cell_is_clock(hw_row_cell(first, 2))) {
        layout->time.clock = 2;
        layout->width = 3;
    }
    return layout->shape == HW_SHARERS_TABLE ? check_times(table, layout, first) : HW_OK;
}

static void warn_of_no_time(const hw_table *table, const hw_row *header) {
    size_t age = header ? hw_columns_find_account_age(table, header) : HW_NO_COLUMN;
    if (age != HW_NO_COLUMN)
        hw_warn(table->input->warnings, "columns_ignored",
                "The rows describe accounts, so \"%.*s\" was taken for when each was made, and not "
                "used. If it is when they shared, name it with time_column=.",
                HW_QUOTE(header->cells[age]));
    else if (table->sample[table->sample_count - 1].count > 1)
        hw_warn(table->input->warnings, "columns_ignored",
                "No column was read as times. If one holds them, name it with time_column=.");
}

static hw_status find_time(const hw_table *table, const hw_read_options *options,
                           hw_sharer_layout *layout) {
    const hw_time_columns none = {HW_NO_COLUMN, HW_NO_COLUMN, HW_NO_COLUMN};
    const hw_row *header = layout->header;
    const char *chosen = options->time_column ? options->time_column : options->time;
    if (chosen) {
        size_t column = HW_NO_COLUMN;
        if (strcmp(chosen, "none") != 0)
            HW_TRY(hw_row_require(table->input->ctx, header,
                                  options->time_column ? "time_column" : "time", chosen, &column));
        layout->time = hw_columns_complete_time(table, header, column);
        return HW_OK;
    }
    if (header)
        layout->time = hw_columns_find_time(table, header);
    if (layout->time.date == layout->id)
        layout->time = none;
    if (layout->time.date == HW_NO_COLUMN && layout->via == HW_NO_COLUMN)
        warn_of_no_time(table, header);
    return HW_OK;
}

static hw_status find_accounts(const hw_table *table, const hw_read_options *options,
                               hw_sharer_layout *layout) {
    hw_context *ctx = table->input->ctx;
    const hw_row *header = layout->header;
    if (options->column)
        HW_TRY(hw_row_require(ctx, header, "column", options->column, &layout->id));
    else if (options->account)
        HW_TRY(hw_row_require(ctx, header, "account", options->account, &layout->id));
    else if (header)
        HW_TRY(hw_sharer_columns_find_id(table, options, layout));
    else if (!options->time_column && !options->time && !options->via)
        HW_TRY(find_bare_shape(table, options, layout));
    if (options->via && strcmp(options->via, "none") != 0)
        return hw_row_require(ctx, header, "via", options->via, &layout->via);
    if (!options->via && header)
        layout->via = hw_sharer_columns_find_via(table, header, layout->id);
    return HW_OK;
}

hw_status hw_sharer_layout_find(const hw_table *table, const hw_read_options *options,
                                hw_sharer_layout *layout) {
    *layout = (hw_sharer_layout){.via = HW_NO_COLUMN,
                                 .observed = HW_NO_COLUMN,
                                 .time = {HW_NO_COLUMN, HW_NO_COLUMN, HW_NO_COLUMN},
                                 .width = SIZE_MAX};
    if (!table->sample_count)
        return HW_OK;
    find_header(table, options, layout);
    const hw_row *header = layout->header;
    size_t width = table->sample[table->sample_count - 1].count;
    hw_note_headings(options, header, width);
    if (header) {
        layout->width = header->width;
        layout->observed = hw_columns_find(header, HW_COLUMN_OBSERVED);
    }
    HW_TRY(find_accounts(table, options, layout));
    HW_TRY(find_time(table, options, layout));
    layout->delays = has_delays(table);
    if (header)
        layout->mends = header->width == 2 && !options->delimiter;
    layout->mends &=
        layout->shape == HW_SHARERS_TABLE && layout->id < 2 && layout->time.date == 1 - layout->id;
    hw_note_column(options, "column", header, layout->id);
    if (header || width > 1)
        hw_note_column(options, "time_column", header, layout->time.date);
    hw_note_column(options, "via", header, layout->via);
    return HW_OK;
}
