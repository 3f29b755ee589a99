/* Posts in a table: one a row, under a header that may lie below a few titles. */
#include <stdio.h>
#include <string.h>

#include "formats/posts/cells.h"
#include "formats/posts/readers.h"
#include "formats/text/columns.h"
#include "formats/text/number.h"

enum {
    MOST_TITLES = 5,
    FOUND_RANK = 1000 /* of a column that only the table's own shape suggests */
};

static bool is_header(const hw_row *row, const hw_read_options *options) {
    uint64_t number = 0;
    if (options->account && options->account[0] != '@' &&
        !hw_number_integer(hw_text_of(options->account), &number))
        return hw_row_choose(row, options->account) != HW_NO_COLUMN;
    return hw_columns_find(row, HW_COLUMN_ACCOUNT) != HW_NO_COLUMN ||
           !hw_shape_is_generic(hw_shape_find(row->cells, row->count, false));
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
static hw_status name_columns(hw_context *ctx, const hw_table *table, hw_post_table *found,
                              hw_text **headings) {
    const hw_row *header = found->header;
    found->width = header ? header->width : 0;
    for (size_t i = 0; !header && i < table->sample_count; i++)
        found->width =
            table->sample[i].width > found->width ? table->sample[i].width : found->width;
    *headings = hw_scratch(ctx, found->width, sizeof **headings);
    if (!*headings)
        return HW_ERR_MEMORY;
    for (size_t i = 0; i < found->width; i++) {
        char number[24];
        snprintf(number, sizeof number, "%zu", i + 1);
        bool named = header && hw_row_cell(header, i).length;
        (*headings)[i] = named ? header->cells[i] : hw_text_of(number);
        HW_TRY(hw_text_keep(ctx, &(*headings)[i]));
    }
    return HW_OK;
}

static hw_status walk_cell(hw_paths *paths, hw_text heading, hw_text cell, hw_post_row *row) {
    hw_path *path = NULL;
    HW_TRY(hw_paths_find(paths, &paths->root, heading, &path));
    return path && path->holds != HW_HOLDS_NOTHING ? hw_cell_walk(paths, path, cell, row) : HW_OK;
}

/* The columns, and after them the paths within the sampled cells that hold objects. */
static hw_status survey_sample(const hw_table *table, hw_post_table *found,
                               hw_post_survey *survey) {
    hw_context *ctx = table->input->ctx;
    hw_text *headings = NULL;
    hw_paths paths = {.ctx = ctx};
    hw_post_row *room = NULL;
    HW_TRY(name_columns(ctx, table, found, &headings));
    const hw_row *end = table->sample + table->sample_count;
    for (const hw_row *row = found->header ? found->header + 1 : table->sample; row < end; row++) {
        for (size_t i = 0; i < row->count && i < found->width; i++) {
            if (!hw_cell_is_structure(row->cells[i]))
                continue;
            if (!room)
                HW_TRY(hw_paths_begin(ctx, NULL, &paths));
            room = room ? room : hw_post_row_create(ctx);
            if (!room)
                return HW_ERR_MEMORY;
            paths.of_cells = true;
            hw_post_row_clear(room);
            HW_TRY(walk_cell(&paths, headings[i], row->cells[i], room));
        }
    }
    HW_TRY(hw_paths_survey(&paths, found->width, survey));
    for (size_t i = 0; i < found->width; i++) {
        survey->paths[i] = headings[i];
        survey->values[i] = hw_census_of_column(table, found->header, i);
        HW_TRY(hw_check(ctx));
    }
    return HW_OK;
}

/* The place in the survey of what a parameter names, or HW_NO_COLUMN. */
static size_t find_choice(const hw_post_table *found, const hw_post_survey *survey,
                          const char *choice) {
    size_t place = hw_row_choose(found->header, choice);
    if (place < found->width)
        return place;
    for (place = found->width; place < survey->count; place++)
        if (hw_post_is_chosen(survey->paths[place], hw_text_of(choice)))
            return place;
    return HW_NO_COLUMN;
}

static void bind_found(hw_post_layout *layout, size_t column, hw_post_part part, int rank) {
    if (column < layout->survey.count)
        hw_post_layout_rebind(layout, column,
                              (hw_binding){HW_SLOT_OWN, (uint8_t)part, (int16_t)rank});
}

/* The time is found as in any other table, unless a known shape has said where it is. */
static void bind_time(const hw_table *table, hw_post_layout *layout, const hw_post_table *found,
                      size_t chosen) {
    const hw_post_survey *survey = &layout->survey;
    hw_time_columns columns;
    if (chosen < found->width)
        columns = hw_columns_complete_time(table, found->header, chosen);
    else if (found->header && !layout->chosen[HW_POST_COLUMN_TIME].data &&
             (hw_shape_is_generic(layout->shape) ||
              !hw_post_layout_has(layout, HW_SLOT_OWN, HW_PART_TIME)))
        columns = hw_columns_find_time(table, found->header);
    else
        return;
    for (size_t i = 0; i < found->width; i++)
        if (survey->bindings[i].slot == HW_SLOT_OWN && survey->bindings[i].part == HW_PART_TIME)
            hw_post_layout_rebind(layout, i, HW_UNBOUND);
    bool guessed = chosen >= found->width && columns.date < found->width &&
                   !hw_name_is_time(survey->paths[columns.date]) &&
                   hw_column_rank(survey->paths[columns.date], HW_COLUMN_TIME) < 0;
    bind_found(layout, columns.date, HW_PART_TIME, guessed ? HW_GUESSED_RANK : FOUND_RANK);
    bind_found(layout, columns.clock, HW_PART_CLOCK, FOUND_RANK);
    bind_found(layout, columns.zone, HW_PART_ZONE, FOUND_RANK);
}

/* A table with nothing else to group by is a list of shares, whose "post" is what was shared. */
static void bind_cascade(const hw_table *table, hw_post_layout *layout,
                         const hw_post_table *found) {
    static const hw_post_part telling[] = {HW_PART_TEXT, HW_PART_LINK, HW_PART_CASCADE};
    bool grouped = !found->header || !hw_shape_is_generic(layout->shape) || layout->comments ||
                   hw_post_layout_has(layout, HW_SLOT_RESHARED, HW_PART_POST) ||
                   hw_post_layout_has_account(layout, HW_SLOT_RESHARED) ||
                   layout->chosen[HW_POST_COLUMN_CASCADE].data ||
                   layout->chosen[HW_POST_COLUMN_POST].data;
    size_t column =
        found->header ? hw_columns_find(found->header, HW_COLUMN_CASCADE) : HW_NO_COLUMN;
    if (grouped || column == HW_NO_COLUMN)
        return;
    /* Where its values repeat, it outweighs a text or a link that was only guessed. */
    for (size_t i = 0; i < sizeof telling / sizeof *telling; i++)
        grouped |= hw_post_layout_has(layout, HW_SLOT_OWN, telling[i]) &&
                   (layout->bound[HW_SLOT_OWN][telling[i]].rank != HW_GUESSED_RANK ||
                    !hw_column_repeats(table, found->header, column));
    if (!grouped)
        bind_found(layout, column, HW_PART_CASCADE, FOUND_RANK);
}

hw_status hw_posts_survey_table(const hw_table *table, const hw_read_options *options,
                                hw_post_layout *layout, hw_post_table *found) {
    const char *choices[HW_POST_COLUMNS];
    hw_text chosen[HW_POST_COLUMNS] = {0};
    size_t places[HW_POST_COLUMNS];
    hw_post_survey survey;
    *found = (hw_post_table){.header = find_header(table, options)};
    HW_TRY(survey_sample(table, found, &survey));
    hw_text author = hw_post_stated_author(options, survey.paths, survey.count);
    hw_post_choices(options, choices);
    size_t missing = HW_POST_COLUMNS;
    for (size_t i = HW_POST_COLUMNS; i-- > 0;) {
        bool none = choices[i] && (i == HW_POST_COLUMN_ACCOUNT && author.length);
        places[i] = choices[i] && !none ? find_choice(found, &survey, choices[i]) : HW_NO_COLUMN;
        if (places[i] != HW_NO_COLUMN)
            chosen[i] = survey.paths[places[i]];
        else if (none || (choices[i] && strcmp(choices[i], "none") == 0))
            chosen[i] = hw_text_of("");
        else if (choices[i])
            missing = i;
    }
    hw_post_layout_begin(layout, survey, false, chosen);
    layout->author = author;
    if (missing < HW_POST_COLUMNS)
        return hw_post_layout_refuse(table->input->ctx, layout, (hw_post_column)missing,
                                     choices[missing]);
    /* Where two headings differ only in punctuation, a parameter means just the one that it names.
     */
    for (size_t role = 0; role < HW_POST_COLUMNS; role++)
        for (size_t i = 0; places[role] != HW_NO_COLUMN && i < found->width; i++)
            if (i != places[role] && hw_post_is_chosen(survey.paths[i], chosen[role]))
                hw_post_layout_rebind(layout, i, HW_UNBOUND);
    bind_time(table, layout, found, places[HW_POST_COLUMN_TIME]);
    hw_post_layout_guess(
        layout, found->header && hw_columns_find_account_age(table, found->header) != HW_NO_COLUMN);
    bind_cascade(table, layout, found);
    return HW_OK;
}

static hw_status add_row(hw_post_reader *reader, const hw_post_table *found, hw_paths *paths,
                         const hw_row *cells, hw_post_row *row) {
    const hw_post_survey *survey = &reader->layout.survey;
    if (found->header && cells->count > found->width) {
        reader->collector->posts->report.skipped[HW_SKIP_EXTRA_CELLS]++;
        return HW_OK;
    }
    hw_post_row_clear(row);
    row->line = cells->line;
    /* From the right, since files that are joined to a query have its columns on the left. */
    for (size_t i = cells->count < found->width ? cells->count : found->width; i-- > 0;) {
        hw_binding binding = survey->bindings[i];
        hw_text cell = cells->cells[i];
        bool bound = binding.slot != HW_SLOTS;
        bool verbatim = bound && (binding.part == HW_PART_TEXT ||
                                  (binding.part == HW_PART_LINK && !survey->values[i].structures));
        if (!verbatim && hw_cell_is_structure(cell))
            HW_TRY(walk_cell(paths, survey->paths[i], cell, row));
        else if (bound && !hw_cell_is_blank(cell))
            hw_post_row_put(row, binding, cell);
    }
    return hw_post_reader_add(reader, row, false);
}

hw_status hw_posts_read_table(hw_table *table, const hw_read_options *options,
                              hw_post_reader *reader) {
    hw_context *ctx = reader->collector->ctx;
    hw_post_table found;
    hw_paths paths;
    HW_TRY(hw_posts_survey_table(table, options, &reader->layout, &found));
    if (table->sample_count && !hw_post_layout_has_author(&reader->layout))
        return hw_post_layout_refuse(ctx, &reader->layout, HW_POST_COLUMN_ACCOUNT, NULL);
    hw_post_row *row = hw_post_row_create(ctx);
    if (!row)
        return HW_ERR_MEMORY;
    HW_TRY(hw_paths_begin(ctx, &reader->layout, &paths));
    paths.of_cells = true;
    if (found.header)
        HW_TRY(hw_table_skip(table, (size_t)(found.header - table->sample), true));
    for (const hw_row *cells;;) {
        HW_TRY(hw_table_next(table, &cells));
        if (!cells || hw_post_reader_has_enough(reader))
            return HW_OK;
        if (!found.header || !hw_row_equal(cells, found.header))
            HW_TRY(add_row(reader, &found, &paths, cells, row));
    }
}
