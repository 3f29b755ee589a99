/* One share a row: cascade, node, and optionally a time and a mark on the source. The rows of
 * different cascades may be mixed, as they are in a log. */
#include <inttypes.h>

#include "formats/cascades/read.h"
#include "formats/text/names.h"
#include "formats/text/table.h"

enum {
    MOST_TITLES = 5
};

static const char CASCADE_NAMES[] =
    "cascade cascadeid case caseid message messageid story storyid claim claimid rumor rumorid "
    "rumour rumourid thread threadid conversationid item itemid url link hashtag topic post postid "
    "tweetid";
static const char NODE_NAMES[] =
    "node nodeid sharer account accountid user userid username screenname handle author authorid";

typedef struct reader {
    hw_context *ctx;
    hw_draft *draft;
    const hw_row *header; /* or NULL */
    size_t cascade, node, time, source, via;
    hw_ids labels;     /* numbered as the cascades are */
    uint32_t *starter; /* for each cascade, the account marked as its source, or HW_NO_NODE */
    size_t starter_capacity;
} reader;

static size_t find_time(const hw_row *row) {
    size_t column = hw_row_find(row, "time timestamp");
    for (size_t i = 0; column == HW_NO_COLUMN && i < row->count; i++)
        column = hw_name_is_time(row->cells[i]) ? i : column;
    return column;
}

/* Takes `row` as the header if it names two of the three columns. */
static bool adopt_header(reader *from, const hw_row *row) {
    size_t cascade = hw_row_find(row, CASCADE_NAMES), node = hw_row_find(row, NODE_NAMES);
    size_t time = find_time(row);
    if ((cascade != HW_NO_COLUMN) + (node != HW_NO_COLUMN) + (time != HW_NO_COLUMN) < 2)
        return false;
    /* Of three columns, the one with an unknown name can only be the one that is missing. */
    from->cascade = cascade == HW_NO_COLUMN && row->count == 3 ? 3 - node - time : cascade;
    from->node = node == HW_NO_COLUMN && row->count == 3 ? 3 - cascade - time : node;
    from->time = time;
    from->source = hw_row_find(row, "issource");
    from->via = hw_row_find(row, "via");
    from->header = row;
    return true;
}

static void warn_of_unused(const reader *from, hw_warnings *warnings) {
    for (size_t i = 0; i < from->header->count; i++)
        if (i != from->cascade && i != from->node && i != from->time && i != from->source &&
            i != from->via)
            hw_warn(warnings, "columns_ignored",
                    "The cascade was read from the column \"%.*s\" and the sharer from \"%.*s\". "
                    "\"%.*s\" was not used. The columns that count are cascade, node, time, via "
                    "and is_source.",
                    HW_QUOTE(from->header->cells[from->cascade]),
                    HW_QUOTE(from->header->cells[from->node]), HW_QUOTE(from->header->cells[i]));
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
    while (titles < table->sample_count && titles <= MOST_TITLES &&
           !adopt_header(from, &table->sample[titles]))
        titles++;
    if (!from->header)
        return guess_header(table);
    if (from->cascade >= from->header->count || from->node >= from->header->count)
        return hw_fail_line(from->ctx, HW_ERR_UNPROCESSABLE, "invalid_row", from->header->line,
                            "The header on line %" PRIu64 " has no column for the %s. Name the "
                            "columns cascade, node and time.",
                            from->header->line,
                            from->cascade >= from->header->count ? "cascade" : "sharer");
    warn_of_unused(from, table->input->warnings);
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
    if (!mark.length || hw_name_rank(mark, "0 false no") >= 0)
        return HW_OK;
    if (hw_text_is(mark, "unknown")) {
        from->draft->cascades[share.cascade].unsure = true;
        return HW_OK;
    }
    if (hw_name_rank(mark, "1 true yes") < 0)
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
    if (!label.length || !id.length)
        return refuse_row(from, row, label.length ? "names no sharer" : "names no cascade");
    if (row->count > (from->header ? from->header->width : 3))
        return refuse_row(from, row, "has too many columns");
    if (label.length > HW_MAX_ID_BYTES || id.length > HW_MAX_ID_BYTES)
        return refuse_row(from, row, "has an id longer than 4,096 bytes");
    uint32_t cascade, account;
    double time;
    HW_TRY(hw_history_read_time(from->ctx, hw_row_cell(row, from->time), row->line, &time));
    HW_TRY(find_cascade(from, label, &cascade));
    HW_TRY(hw_history_read_account(from->ctx, from->draft, id, &account));
    hw_draft_share share = hw_draft_share_of(cascade, account, time, false);
    hw_text via = hw_row_cell(row, from->via);
    if (via.length && via.length <= HW_MAX_ID_BYTES)
        HW_TRY(hw_history_read_account(from->ctx, from->draft, via, &share.via));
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

hw_status hw_history_read_csv(hw_input *input, const hw_read_options *options, hw_draft *draft) {
    reader from = {.ctx = input->ctx, .draft = draft, .node = 1, .time = 2, .source = HW_NO_COLUMN};
    from.via = HW_NO_COLUMN;
    hw_table table;
    hw_status status = hw_table_open(input, options, HW_SPACES, &table);
    if (status == HW_OK)
        status = read_rows(&from, &table);
    hw_table_close(&table);
    hw_ids_clear(&from.labels);
    hw_free(from.starter);
    return status;
}
