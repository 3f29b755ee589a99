/* A list of sharers: one id a line, a table with a column of ids and perhaps one of times, or a
 * single line of ids. */
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "formats/damaged_ids.h"
#include "formats/sharers/layout.h"
#include "formats/text/names.h"
#include "graph/checks.h"

typedef struct reader {
    hw_context *ctx;
    hw_input input;
    hw_table table;
    hw_sharer_layout layout;
    hw_sharer *sharers;
    size_t count, capacity;
    hw_buffer text; /* the ids, end to end */
} reader;

static hw_status add(reader *list, hw_text id, hw_text time, uint64_t line) {
    hw_sharer sharer = {.id = {NULL, id.length}, .time = NAN};
    HW_TRY(hw_id_check(list->ctx, id, line));
    if (time.length && hw_name_rank(time, HW_NO_TIME) < 0 &&
        hw_time_parse(list->ctx, time, &sharer.time) != HW_OK) {
        list->ctx->error.line = line;
        return list->ctx->error.status;
    }
    HW_TRY(hw_reserve(list->ctx, &list->sharers, &list->capacity, list->count + 1, sizeof sharer));
    list->sharers[list->count++] = sharer;
    hw_buffer_append(&list->text, id.data, id.length);
    return list->text.failed ? HW_ERR_MEMORY : HW_OK;
}

static hw_status add_row(reader *list, const hw_row *row) {
    const hw_sharer_layout *layout = &list->layout;
    hw_text rest = row->cells[0], none = hw_text_of("");
    if (layout->shape == HW_SHARERS_ACROSS) {
        for (size_t i = 0; i < row->count; i++)
            if (row->cells[i].length)
                HW_TRY(add(list, row->cells[i], none, row->line));
        return HW_OK;
    }
    if (row->count > layout->width)
        return hw_fail_line(list->ctx, HW_ERR_UNPROCESSABLE, "invalid_row", row->line,
                            "Line %" PRIu64 " has more cells than an id and a time, or than the "
                            "header. Put double quotes round a cell that holds the delimiter, or "
                            "choose the ids with column=, or set delimiter=none for one id a line.",
                            row->line);
    if (layout->shape == HW_SHARERS_TABLE)
        return add(list, hw_row_cell(row, layout->id), hw_row_cell(row, layout->time), row->line);
    do {
        hw_text id = hw_sharers_take_word(&rest);
        HW_TRY(add(list, id, layout->shape == HW_SHARERS_WORDS ? none : rest, row->line));
    } while (rest.length && layout->shape == HW_SHARERS_WORDS);
    return HW_OK;
}

static hw_status read_rows(reader *list, const hw_read_options *options) {
    const hw_sharer_layout *layout = &list->layout;
    HW_TRY(hw_table_open(&list->input, options, HW_NO_DELIMITER, &list->table));
    HW_TRY(hw_sharer_layout_find(&list->table, options, &list->layout));
    HW_TRY(hw_table_skip(&list->table, layout->titles, layout->header != NULL));
    for (const hw_row *row;;) {
        HW_TRY(hw_table_next(&list->table, &row));
        if (!row)
            return HW_OK;
        if (!layout->header || layout->header->count == 1 || !hw_row_equal(row, layout->header))
            HW_TRY(add_row(list, row));
    }
}

static hw_status keep(reader *list, hw_sharer **sharers, hw_warnings *warnings) {
    hw_text text = {list->text.data, list->text.length};
    hw_id_audit audit = {0};
    HW_TRY(hw_text_keep(list->ctx, &text));
    *sharers = hw_scratch(list->ctx, list->count, sizeof **sharers);
    if (!*sharers)
        return HW_ERR_MEMORY;
    for (size_t i = 0; i < list->count; text.data += list->sharers[i++].id.length) {
        (*sharers)[i] = (hw_sharer){.id = {text.data, list->sharers[i].id.length},
                                    .time = list->sharers[i].time};
        hw_id_audit_note(&audit, (*sharers)[i].id);
    }
    hw_id_audit_tell(&audit, warnings);
    return HW_OK;
}

hw_status hw_sharers_read(hw_context *ctx, hw_text body, const hw_read_options *options,
                          hw_sharer **sharers, size_t *count, hw_warnings *warnings) {
    reader list = {.ctx = ctx, .text = {.ctx = ctx}};
    hw_status status = hw_input_open(ctx, hw_source_of(&body), options, warnings, &list.input);
    if (status == HW_OK)
        status = read_rows(&list, options);
    if (status == HW_OK)
        status = keep(&list, sharers, warnings);
    *count = list.count;
    hw_table_close(&list.table);
    hw_input_close(&list.input);
    hw_free(list.sharers);
    hw_free(list.text.data);
    return status;
}
