/* Posts in a table: one a row, under a header that may lie below a few titles. */
#include <stdio.h>

#include "formats/posts/readers.h"
#include "formats/text/columns.h"
#include "formats/text/number.h"

enum {
    MOST_TITLES = 5,
    FOUND_RANK = 1000 /* of a column that only the table's own shape suggests */
};

/* What R, pandas and databases write in an empty cell. */
static bool is_missing(hw_text cell) {
    static const char *const words[] = {"NA",   "nan", "NaN", "None", "NULL",
                                        "null", "\\N", "[]",  NULL};
    return cell.length <= 4 && hw_text_choice(cell, words) >= 0;
}

static bool is_header(const hw_row *row, const hw_read_options *options) {
    uint64_t number = 0;
    if (options->account && !hw_number_integer(hw_text_of(options->account), &number))
        return hw_row_choose(row, options->account) != HW_NO_COLUMN;
    return hw_columns_find(row, HW_COLUMN_ACCOUNT) != HW_NO_COLUMN ||
           !(hw_platform_find(row->cells, row->count, false)->traits & HW_TRAIT_VOCABULARY);
}

/* With no name that we know, the first row is the header unless it has a time, as a post would. */
static const hw_row *find_header(const hw_table *table, const hw_read_options *options) {
    if (!table->sample_count || (table->header_stated && !table->has_header))
        return NULL;
    for (size_t i = 0; !table->header_stated && i < table->sample_count && i <= MOST_TITLES; i++)
        if (table->sample[i].count > 1 && is_header(&table->sample[i], options))
            return &table->sample[i];
    for (size_t i = 0; !table->header_stated && i < table->sample[0].count; i++)
        if (hw_cell_is_time(table->sample[0].cells[i]))
            return NULL;
    return &table->sample[0];
}

/* A table with no header has its columns' numbers as headings. */
static hw_status name_columns(hw_context *ctx, const hw_table *table, const hw_row *header,
                              hw_text **headings, size_t *width) {
    *width = header ? header->width : 0;
    for (size_t i = 0; !header && i < table->sample_count; i++)
        *width = table->sample[i].width > *width ? table->sample[i].width : *width;
    *headings = hw_scratch(ctx, *width, sizeof **headings);
    if (!*headings)
        return HW_ERR_MEMORY;
    for (size_t i = 0; i < *width; i++) {
        char number[24];
        snprintf(number, sizeof number, "%zu", i + 1);
        bool named = header && hw_row_cell(header, i).length;
        (*headings)[i] = named ? header->cells[i] : hw_text_of(number);
        HW_TRY(hw_text_keep(ctx, &(*headings)[i]));
    }
    return HW_OK;
}

/* Where two headings differ only in punctuation, a parameter means just the one that it names. */
static hw_status choose_columns(hw_context *ctx, const hw_read_options *options,
                                hw_post_table *found, hw_text chosen[HW_POST_COLUMNS],
                                size_t places[HW_POST_COLUMNS]) {
    const char *choices[HW_POST_COLUMNS];
    hw_post_choices(options, choices);
    for (size_t i = 0; i < HW_POST_COLUMNS; i++) {
        places[i] = choices[i] ? hw_row_choose(found->header, choices[i]) : HW_NO_COLUMN;
        if (places[i] < found->width)
            chosen[i] = found->headings[places[i]];
        else if (choices[i] && strcmp(choices[i], "none") == 0)
            chosen[i] = hw_text_of("");
        else if (choices[i])
            return hw_posts_refuse_column(ctx, (hw_post_column)i, choices[i], found->headings,
                                          found->width);
    }
    return HW_OK;
}

static void bind_found(hw_post_layout *layout, hw_post_table *found, size_t column,
                       hw_post_part part) {
    if (column >= found->width)
        return;
    found->bindings[column] = (hw_binding){HW_SLOT_OWN, (uint8_t)part, FOUND_RANK};
    hw_post_layout_note(layout, found->headings[column], found->bindings[column]);
}

/* The time is found as in any other table, unless a known platform has said where it is. */
static void bind_time(const hw_table *table, hw_post_layout *layout, hw_post_table *found,
                      size_t chosen) {
    bool generic = layout->platform->traits & HW_TRAIT_VOCABULARY;
    hw_time_columns columns;
    if (chosen != HW_NO_COLUMN)
        columns = hw_columns_complete_time(table, found->header, chosen);
    else if (found->header && !layout->chosen[HW_POST_COLUMN_TIME].data &&
             (generic || !hw_post_layout_has(layout, HW_SLOT_OWN, HW_PART_TIME)))
        columns = hw_columns_find_time(table, found->header);
    else
        return;
    layout->bound[HW_SLOT_OWN][HW_PART_TIME].path[0] = '\0';
    for (size_t i = 0; i < found->width; i++)
        if (found->bindings[i].slot == HW_SLOT_OWN && found->bindings[i].part == HW_PART_TIME)
            found->bindings[i] = HW_UNBOUND;
    bind_found(layout, found, columns.date, HW_PART_TIME);
    bind_found(layout, found, columns.clock, HW_PART_CLOCK);
    bind_found(layout, found, columns.zone, HW_PART_ZONE);
}

/* A table with nothing else to group by is a list of shares, whose "post" is what was shared. */
static void bind_cascade(hw_post_layout *layout, hw_post_table *found) {
    static const hw_post_part telling[] = {HW_PART_TEXT, HW_PART_LINK, HW_PART_CASCADE};
    bool grouped = !found->header || !(layout->platform->traits & HW_TRAIT_VOCABULARY) ||
                   hw_post_layout_has(layout, HW_SLOT_RESHARED, HW_PART_POST) ||
                   hw_post_layout_has_account(layout, HW_SLOT_RESHARED) ||
                   layout->chosen[HW_POST_COLUMN_CASCADE].data ||
                   layout->chosen[HW_POST_COLUMN_POST].data;
    for (size_t i = 0; i < sizeof telling / sizeof *telling; i++)
        grouped |= hw_post_layout_has(layout, HW_SLOT_OWN, telling[i]);
    if (!grouped)
        bind_found(layout, found, hw_columns_find(found->header, HW_COLUMN_CASCADE),
                   HW_PART_CASCADE);
}

hw_status hw_posts_survey_table(const hw_table *table, const hw_read_options *options,
                                hw_post_layout *layout, hw_post_table *found) {
    hw_context *ctx = table->input->ctx;
    hw_text chosen[HW_POST_COLUMNS] = {0};
    size_t places[HW_POST_COLUMNS] = {0};
    *found = (hw_post_table){.header = find_header(table, options)};
    HW_TRY(name_columns(ctx, table, found->header, &found->headings, &found->width));
    HW_TRY(choose_columns(ctx, options, found, chosen, places));
    hw_post_layout_begin(layout, hw_platform_find(found->headings, found->width, false), chosen);
    found->bindings = hw_scratch(ctx, found->width, sizeof *found->bindings);
    if (!found->bindings)
        return HW_ERR_MEMORY;
    for (size_t i = 0; i < found->width; i++) {
        bool namesake = false;
        for (size_t role = 0; role < HW_POST_COLUMNS; role++)
            namesake |= places[role] < found->width && places[role] != i &&
                        hw_post_is_chosen(found->headings[i], chosen[role]);
        found->bindings[i] =
            namesake ? HW_UNBOUND : hw_post_layout_bind(layout, found->headings[i]);
        HW_TRY(hw_check(ctx));
    }
    bind_time(table, layout, found, places[HW_POST_COLUMN_TIME]);
    bind_cascade(layout, found);
    return HW_OK;
}

static hw_status add_row(hw_post_reader *reader, const hw_post_table *found, const hw_row *cells,
                         hw_post_row *row) {
    if (found->header && cells->count > found->width) {
        reader->collector->posts->report.skipped[HW_SKIP_EXTRA_CELLS]++;
        return HW_OK;
    }
    hw_post_row_clear(row);
    row->line = cells->line;
    /* From the right, since files that are joined to a query have its columns on the left. */
    for (size_t i = cells->count < found->width ? cells->count : found->width; i-- > 0;)
        if (found->bindings[i].slot != HW_SLOTS && !is_missing(cells->cells[i]))
            hw_post_row_put(row, found->bindings[i], cells->cells[i]);
    return hw_post_reader_add(reader, row, false);
}

hw_status hw_posts_read_table(hw_table *table, const hw_read_options *options,
                              hw_post_reader *reader) {
    hw_post_table found;
    hw_status status = hw_posts_survey_table(table, options, &reader->layout, &found);
    if (reader->collector->outline && found.headings) {
        reader->collector->outline->headings = found.headings;
        reader->collector->outline->heading_count = found.width;
    }
    HW_TRY(status);
    if (table->sample_count && !hw_post_layout_has_account(&reader->layout, HW_SLOT_OWN))
        return hw_posts_refuse_column(reader->collector->ctx, HW_POST_COLUMN_ACCOUNT, NULL,
                                      found.headings, found.width);
    hw_post_row *row = hw_scratch_zero(reader->collector->ctx, 1, sizeof *row);
    if (!row)
        return HW_ERR_MEMORY;
    if (found.header)
        HW_TRY(hw_table_skip(table, (size_t)(found.header - table->sample), true));
    for (const hw_row *cells;;) {
        HW_TRY(hw_table_next(table, &cells));
        if (!cells || hw_collector_has_enough(reader->collector))
            return HW_OK;
        if (!found.header || !hw_row_equal(cells, found.header))
            HW_TRY(add_row(reader, &found, cells, row));
    }
}
