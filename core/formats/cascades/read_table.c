/* One share a row: cascade, node, and optionally a time, a `via` and a mark on the source. The rows
 * of different cascades may be mixed, as they are in a log. */
#include <inttypes.h>
#include <math.h>

#include "formats/cascades/reader.h"
#include "formats/text/columns.h"
#include "formats/text/names.h"
#include "formats/text/notes.h"

enum {
    MOST_TITLES = 5
};

typedef struct reader {
    hw_context *ctx;
    hw_cascade_reader *shared;
    hw_draft *draft;
    const hw_row *header; /* or NULL */
    size_t cascade, node, source, via;
    hw_time_columns time;
    hw_ids labels;     /* numbered as the cascades are */
    uint32_t *starter; /* for each cascade, the account marked as its source, or HW_NO_NODE */
    size_t starter_capacity;
} reader;

static size_t count_known(const reader *from, const hw_table *table, size_t column) {
    const hw_respeller *known = &from->shared->respeller;
    size_t count = 0;
    for (const hw_row *row = from->header + 1; row < table->sample + table->sample_count; row++) {
        hw_text id = hw_row_cell(row, column);
        count += hw_respeller_knows(known, false, id) || hw_respeller_knows(known, true, id);
    }
    return count;
}

/* Of several columns for one role, as for ids and handles, the one that the graph knows best. */
static size_t choose_known(const reader *from, const hw_table *table, hw_column_role role,
                           size_t usual) {
    size_t best = usual, most = count_known(from, table, usual);
    for (size_t i = 0; usual != HW_NO_COLUMN && i < from->header->count; i++) {
        size_t known =
            hw_column_rank(from->header->cells[i], role) < 0 ? 0 : count_known(from, table, i);
        if (known > most) {
            most = known;
            best = i;
        }
    }
    return best;
}

/* Takes `row` as the header if it names two of the three columns. */
static bool adopt_header(reader *from, const hw_table *table, const hw_row *row) {
    size_t cascade = hw_columns_find(row, HW_COLUMN_CASCADE);
    size_t node = hw_columns_find(row, HW_COLUMN_ACCOUNT);
    hw_time_columns time = hw_columns_find_time(table, row);
    if ((cascade != HW_NO_COLUMN) + (node != HW_NO_COLUMN) + (time.date != HW_NO_COLUMN) < 2)
        return false;
    from->header = row;
    from->cascade = cascade;
    from->node = choose_known(from, table, HW_COLUMN_ACCOUNT, node);
    /* Of three columns, the one with an unknown name can only be the one that is missing. */
    if (cascade == HW_NO_COLUMN && row->count == 3)
        from->cascade = 3 - from->node - time.date;
    if (node == HW_NO_COLUMN && row->count == 3)
        from->node = 3 - cascade - time.date;
    from->time = time;
    from->source = hw_columns_find(row, HW_COLUMN_SOURCE_MARK);
    /* A `via` must be the same kind of name as the sharer. */
    bool by_id = hw_column_rank(hw_row_cell(row, from->node), HW_COLUMN_ACCOUNT_ID) >= 0;
    bool by_handle = hw_column_rank(hw_row_cell(row, from->node), HW_COLUMN_HANDLE) >= 0;
    from->via = hw_row_find(row, "via");
    if (from->via == HW_NO_COLUMN && (by_id || by_handle))
        from->via = hw_columns_find(row, by_id ? HW_COLUMN_VIA_ID : HW_COLUMN_VIA_HANDLE);
    else if (from->via == HW_NO_COLUMN)
        from->via = choose_known(from, table, HW_COLUMN_VIA, hw_columns_find(row, HW_COLUMN_VIA));
    return true;
}

static void tell_columns(const reader *from, hw_warnings *warnings) {
    const hw_row *header = from->header;
    const size_t used[] = {from->cascade,    from->node,      from->time.date, from->via,
                           from->time.clock, from->time.zone, from->source};
    hw_note_headings(from->shared->options, header, header->width);
    hw_note_column(from->shared->options, "cascade", header, from->cascade);
    hw_note_column(from->shared->options, "account", header, from->node);
    hw_note_column(from->shared->options, "time", header, from->time.date);
    hw_note_column(from->shared->options, "via", header, from->via);
    for (size_t i = 0; i < header->count; i++) {
        bool unused = true;
        for (size_t role = 0; role < sizeof used / sizeof *used; role++)
            unused &= used[role] != i;
        if (unused)
            hw_warn(warnings, "columns_ignored",
                    "The cascade was read from the column \"%.*s\" and the sharer from \"%.*s\". "
                    "\"%.*s\" was not used. The columns that count are cascade, node, time, via "
                    "and is_source.",
                    HW_QUOTE(header->cells[from->cascade]), HW_QUOTE(header->cells[from->node]),
                    HW_QUOTE(header->cells[i]));
    }
}

static bool has_digit(hw_text text) {
    for (size_t i = 0; i < text.length; i++)
        if (hw_is_digit(text.data[i]))
            return true;
    return false;
}

/* With no names that we know, a word above the times still shows a header. Without times, the only
 * sign of one is a first cascade of a single row. */
static hw_status guess_header(hw_table *table) {
    const hw_row *first = &table->sample[0];
    if (table->sample_count < 2)
        return HW_OK;
    if (first->count == 3 && !has_digit(first->cells[2]) &&
        has_digit(hw_row_cell(&table->sample[1], 2))) {
        hw_warn(table->input->warnings, "columns_assumed",
                "The columns \"%.*s\", \"%.*s\" and \"%.*s\" were read as cascade, node and time.",
                HW_QUOTE(first->cells[0]), HW_QUOTE(first->cells[1]), HW_QUOTE(first->cells[2]));
        return hw_table_skip(table, 0, true);
    }
    bool alone = first->count == 2 && !has_digit(first->cells[0]);
    for (size_t i = 1; alone && i < table->sample_count; i++)
        alone = hw_text_compare(hw_row_cell(&table->sample[i], 0), first->cells[0]) != 0;
    if (alone)
        hw_warn(table->input->warnings, "possible_header",
                "Line %" PRIu64 ", \"%.*s\" and \"%.*s\", was read as a share. If it is a header, "
                "name the columns cascade and node.",
                first->line, HW_QUOTE(first->cells[0]), HW_QUOTE(first->cells[1]));
    return HW_OK;
}

static hw_status find_columns(reader *from, hw_table *table) {
    size_t titles = 0;
    if (table->header_stated && !table->has_header)
        return HW_OK;
    while (titles < table->sample_count && titles <= MOST_TITLES &&
           !adopt_header(from, table, &table->sample[titles]))
        titles++;
    if (!from->header)
        return table->header_stated ? hw_table_skip(table, 0, true) : guess_header(table);
    if (from->cascade >= from->header->count || from->node >= from->header->count)
        return hw_fail_line(from->ctx, HW_ERR_UNPROCESSABLE, "invalid_row", from->header->line,
                            "The header on line %" PRIu64 " has no column for the %s. Name the "
                            "columns cascade, node and time.",
                            from->header->line,
                            from->cascade >= from->header->count ? "cascade" : "sharer");
    tell_columns(from, table->input->warnings);
    return hw_table_skip(table, titles, true);
}

static hw_status refuse_row(const reader *from, const hw_row *row, const char *fault) {
    return hw_fail_line(from->ctx, HW_ERR_UNPROCESSABLE, "invalid_row", row->line,
                        "Line %" PRIu64 " %s. Give one share a row, as cascade,node,time, under a "
                        "header with those names if the columns are in another order.",
                        row->line, fault);
}

static hw_status find_cascade(reader *from, hw_text label, uint32_t *cascade) {
    HW_TRY(hw_ids_add(from->ctx, &from->labels, label, cascade));
    if (*cascade < from->draft->cascade_count)
        return HW_OK;
    HW_TRY(hw_reserve(from->ctx, &from->starter, &from->starter_capacity, (size_t)*cascade + 1,
                      sizeof *from->starter));
    from->starter[*cascade] = HW_NO_NODE;
    HW_TRY(hw_draft_open(from->ctx, from->draft, cascade));
    return hw_draft_name(from->ctx, from->draft, *cascade, label);
}

static hw_status mark_source(reader *from, const hw_row *row, hw_draft_share share) {
    hw_text mark = hw_row_cell(row, from->source);
    if (!mark.length || hw_cell_truth(mark) == 0)
        return HW_OK;
    if (hw_text_is(mark, "unknown")) {
        from->draft->cascades[share.cascade].unsure = true;
        return HW_OK;
    }
    if (hw_cell_truth(mark) < 0)
        return refuse_row(from, row, "has an is_source that is neither true nor false");
    uint32_t *starter = &from->starter[share.cascade];
    if (*starter != HW_NO_NODE && *starter != share.account)
        return refuse_row(from, row, "marks a second source for its cascade");
    *starter = share.account;
    from->draft->shares[from->draft->share_count - 1].source = true;
    return HW_OK;
}

static hw_status read_row(reader *from, const hw_row *row) {
    hw_text label = hw_row_cell(row, from->cascade), id = hw_row_cell(row, from->node);
    hw_text via = hw_row_cell(row, from->via);
    if (!label.length || !id.length)
        return refuse_row(from, row, label.length ? "names no sharer" : "names no cascade");
    if (row->count > (from->header ? from->header->width : 3))
        return refuse_row(from, row, "has too many columns");
    if (label.length > HW_MAX_ID_BYTES || id.length > HW_MAX_ID_BYTES ||
        via.length > HW_MAX_ID_BYTES)
        return refuse_row(from, row, "has an id longer than 4,096 bytes");
    uint32_t cascade, account;
    hw_time time;
    HW_TRY(hw_columns_read_time(from->ctx, &from->shared->times, &from->time, row, &time));
    HW_TRY(find_cascade(from, label, &cascade));
    HW_TRY(hw_history_read_account(from->shared, id, &account));
    hw_draft_share share = hw_draft_share_of(cascade, account, NAN, false);
    HW_TRY(hw_history_take_time(from->ctx, time, hw_row_cell(row, from->time.date), row->line,
                                &share));
    /* A word such as NA is an empty cell, unless an earlier row has it as a sharer. */
    if (via.length &&
        (!hw_cell_is_missing(via) || hw_ids_find(&from->draft->accounts, via) != HW_NO_NODE))
        HW_TRY(hw_history_read_account(from->shared, via, &share.via));
    HW_TRY(hw_draft_add(from->ctx, from->draft, share));
    return mark_source(from, row, share);
}

static hw_status read_rows(reader *from, hw_table *table) {
    HW_TRY(find_columns(from, table));
    for (;;) {
        const hw_row *row;
        HW_TRY(hw_table_next(table, &row));
        if (!row)
            return HW_OK;
        if (!from->header || !hw_row_equal(row, from->header))
            HW_TRY(read_row(from, row));
    }
}

hw_status hw_history_read_table(hw_cascade_reader *shared, hw_table *table) {
    reader from = {.ctx = shared->ctx,
                   .shared = shared,
                   .draft = &shared->draft,
                   .node = 1,
                   .time = {2, HW_NO_COLUMN, HW_NO_COLUMN},
                   .source = HW_NO_COLUMN,
                   .via = HW_NO_COLUMN};
    hw_status status = read_rows(&from, table);
    hw_ids_clear(&from.labels);
    hw_free(from.starter);
    return status;
}
