/* A list of sharers: one id a line, a table with a column of ids and perhaps one of times, or a
 * single line of ids. */
#include <inttypes.h>
#include <string.h>

#include "formats/damaged_ids.h"
#include "formats/posts/hook.h"
#include "formats/sharers/layout.h"
#include "formats/text/names.h"
#include "graph/checks.h"

typedef struct reader {
    hw_context *ctx;
    hw_input input;
    hw_table table;
    hw_times times;
    hw_sharer_layout layout;
    hw_sharer *sharers; /* their texts have lengths, and lie end to end in `text` */
    size_t count, capacity;
    hw_buffer text;
} reader;

static const hw_text no_text = {"", 0};

static hw_status add(reader *list, hw_text id, hw_time time, hw_text via, uint64_t line) {
    HW_TRY(hw_id_check(list->ctx, id, line));
    if (via.length)
        HW_TRY(hw_id_check(list->ctx, via, line));
    HW_TRY(hw_reserve(list->ctx, &list->sharers, &list->capacity, list->count + 1,
                      sizeof *list->sharers));
    list->sharers[list->count++] = (hw_sharer){.id = {NULL, id.length},
                                               .time = time.seconds,
                                               .span = time.span,
                                               .zoneless = time.zoneless,
                                               .via = {NULL, via.length}};
    hw_buffer_append(&list->text, id.data, id.length);
    hw_buffer_append(&list->text, via.data, via.length);
    return list->text.failed ? HW_ERR_MEMORY : HW_OK;
}

static hw_status add_written(reader *list, hw_text id, hw_text written, uint64_t line) {
    hw_time time;
    HW_TRY(hw_times_read(list->ctx, &list->times, written, no_text, line, &time));
    return add(list, id, time, no_text, line);
}

static hw_status refuse_blank(const reader *list, const hw_row *row) {
    const hw_sharer_layout *layout = &list->layout;
    hw_text heading = layout->header ? hw_row_cell(layout->header, layout->id) : no_text;
    return hw_fail_line(list->ctx, HW_ERR_UNPROCESSABLE, "invalid_id", row->line,
                        "Line %" PRIu64 " has no id in column %zu%s%.*s. Fill it in or remove the "
                        "row, or choose another column with column=.",
                        row->line, layout->id + 1, heading.length ? ", " : "", HW_QUOTE(heading));
}

static hw_status add_table_row(reader *list, const hw_row *row) {
    const hw_sharer_layout *layout = &list->layout;
    hw_text id = hw_row_cell(row, layout->id), via = hw_row_cell(row, layout->via);
    if (layout->observed < row->count && hw_cell_truth(row->cells[layout->observed]) == 0) {
        hw_warn(list->input.warnings, "skipped_rows",
                "Line %" PRIu64 ", \"%.*s\", and any others where \"observed\" is false were left "
                "out: those accounts were not seen to share.",
                row->line, HW_QUOTE(id));
        return HW_OK;
    }
    if (!id.length)
        return refuse_blank(list, row);
    hw_time time;
    HW_TRY(hw_columns_read_time(list->ctx, &list->times, &layout->time, row, &time));
    return add(list, id, time, via.length && !hw_cell_is_missing(via) ? via : no_text, row->line);
}

static hw_status add_row(reader *list, const hw_row *row) {
    const hw_sharer_layout *layout = &list->layout;
    if (layout->shape == HW_SHARERS_ACROSS) {
        for (size_t i = 0; i < row->count; i++)
            if (row->cells[i].length)
                HW_TRY(add_written(list, row->cells[i], no_text, row->line));
        return HW_OK;
    }
    hw_mended_row mended;
    if (layout->mends)
        row = hw_sharers_mend_row(row, layout->time.date, layout->delays, &mended);
    if (row->count > layout->width)
        return hw_fail_line(list->ctx, HW_ERR_UNPROCESSABLE, "invalid_row", row->line,
                            "Line %" PRIu64 " has more cells than an id and a time, or than the "
                            "header. Put double quotes round a cell that holds the delimiter, or "
                            "choose the ids with column=, or set delimiter=none for one id a line.",
                            row->line);
    if (layout->shape == HW_SHARERS_TABLE)
        return add_table_row(list, row);
    hw_text rest = row->cells[0];
    do {
        hw_text id = hw_sharers_take_word(&rest);
        HW_TRY(
            add_written(list, id, layout->shape == HW_SHARERS_WORDS ? no_text : rest, row->line));
    } while (rest.length && layout->shape == HW_SHARERS_WORDS);
    return HW_OK;
}

static hw_status read_rows(reader *list, const hw_read_options *options) {
    const hw_sharer_layout *layout = &list->layout;
    HW_TRY(hw_times_open(list->ctx, options, &list->times));
    HW_TRY(hw_sharer_layout_find(&list->table, options, &list->layout));
    HW_TRY(hw_table_skip(&list->table, layout->titles, layout->header != NULL));
    for (const hw_row *row;;) {
        HW_TRY(hw_table_next(&list->table, &row));
        if (!row)
            return hw_times_finish(list->ctx, &list->times, list->input.warnings);
        if (!layout->header || layout->header->count == 1 || !hw_row_equal(row, layout->header))
            HW_TRY(add_row(list, row));
    }
}

static hw_status keep(reader *list, hw_sharer **sharers, size_t *count) {
    hw_text text = {list->text.data, list->text.length};
    hw_id_audit audit = {0};
    HW_TRY(hw_text_keep(list->ctx, &text));
    *sharers = hw_scratch(list->ctx, list->count, sizeof **sharers);
    if (!*sharers)
        return HW_ERR_MEMORY;
    const char *at = text.data;
    for (size_t i = 0; i < list->count; i++) {
        hw_sharer sharer = list->sharers[i];
        sharer.id.data = at;
        sharer.via.data = at + sharer.id.length;
        at += sharer.id.length + sharer.via.length;
        sharer.time = hw_times_final(&list->times, sharer.time);
        hw_id_audit_note(&audit, sharer.id);
        (*sharers)[i] = sharer;
    }
    *count = list->count;
    hw_id_audit_tell(&audit, list->input.warnings);
    return HW_OK;
}

/* An id may start with a bracket, but then no quoted key follows. */
static bool holds_json_objects(const hw_input *input) {
    hw_text text = hw_text_after_comments(hw_input_window(input));
    if (hw_text_starts(text, "["))
        text = hw_text_trim((hw_text){text.data + 1, text.length - 1});
    return hw_text_starts(text, "{") &&
           hw_text_starts(hw_text_trim((hw_text){text.data + 1, text.length - 1}), "\"");
}

static hw_status read_input(reader *list, const hw_read_options *options, hw_sharer **sharers,
                            size_t *count) {
    bool posts = false;
    if (holds_json_objects(&list->input))
        return hw_posts_read_sharers(&list->input, NULL, options, sharers, count);
    HW_TRY(hw_table_open(&list->input, options, HW_NO_DELIMITER, &list->table));
    HW_TRY(hw_posts_recognise(&list->input, &list->table, options, HW_POSTS_AS_SHARERS, &posts));
    bool names_resharers = list->table.sample_count &&
                           hw_columns_find(list->table.sample, HW_COLUMN_RESHARER) != HW_NO_COLUMN;
    if (posts && (!names_resharers || options->account))
        return hw_posts_read_sharers(&list->input, &list->table, options, sharers, count);
    HW_TRY(read_rows(list, options));
    return keep(list, sharers, count);
}

hw_status hw_sharers_read(hw_context *ctx, hw_text body, const hw_read_options *options,
                          hw_sharer **sharers, size_t *count, hw_warnings *warnings) {
    reader list = {.ctx = ctx, .text = {.ctx = ctx}};
    *count = 0;
    hw_status status = hw_input_open(ctx, hw_source_of(&body), options, warnings, &list.input);
    if (status == HW_OK)
        status = hw_input_blame_sheet(&list.input, read_input(&list, options, sharers, count));
    hw_times_close(&list.times);
    hw_table_close(&list.table);
    hw_input_close(&list.input);
    hw_free(list.sharers);
    hw_free(list.text.data);
    return status;
}
