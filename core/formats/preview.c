#include "headwater/preview.h"

#include <string.h>

#include "formats/edges/layout.h"
#include "formats/posts/hook.h"
#include "formats/readers.h"
#include "formats/text/columns.h"
#include "formats/text/notes.h"
#include "formats/text/number.h"

enum {
    MOST_TITLES = 12
};

const char *const hw_file_kind_names[] = {"posts", "edges", "cascades", "sharers", NULL};

static bool mentions(hw_text text, const char *word) {
    return memmem(text.data, text.length, word, strlen(word)) != NULL;
}

static hw_file_kind kind_of_json(hw_text text) {
    text = hw_text_trim(text);
    bool is_list = hw_text_starts(text, "[");
    if (mentions(text, "\"cascades\"") || (is_list && mentions(text, "\"active\"")))
        return HW_FILE_CASCADES;
    hw_text inside = hw_text_trim((hw_text){text.data + 1, text.length - 1});
    bool flat = is_list && !hw_text_starts(inside, "[") && !hw_text_starts(inside, "{");
    if (flat || (is_list && mentions(text, "\"node\"")) ||
        (mentions(text, "\"active\"") && !mentions(text, "\"nodes\"") &&
         !mentions(text, "\"edges\"")))
        return HW_FILE_SHARERS;
    return HW_FILE_EDGES;
}

/* False if the row does not seem to be a header. */
static bool kind_of_header(const hw_row *row, hw_file_kind *kind) {
    size_t ends[2];
    hw_pairing pairing = hw_headings_pair(row, ends);
    bool has_account = hw_columns_find(row, HW_COLUMN_ACCOUNT) != HW_NO_COLUMN;
    bool has_cascade = hw_columns_find(row, HW_COLUMN_CASCADE) != HW_NO_COLUMN;
    /* A list of sharers may say whom each one reshared, and so has a pair of accounts too. */
    bool lists_via = pairing == HW_PAIR_RESHARES && hw_row_find(row, "via") != HW_NO_COLUMN;
    if (pairing && !lists_via)
        *kind = HW_FILE_EDGES;
    else if (has_account && has_cascade)
        *kind = HW_FILE_CASCADES;
    else if (has_account || hw_columns_find(row, HW_COLUMN_TIME) != HW_NO_COLUMN)
        *kind = has_account || row->count <= 2 ? HW_FILE_SHARERS : HW_FILE_EDGES;
    else
        return false;
    return true;
}

/* Whether the first cell of some row is the second of another, as the ends of edges are. */
static bool ends_meet(const hw_table *table) {
    const hw_row *end = table->sample + table->sample_count;
    for (const hw_row *one = table->sample; one < end; one++)
        for (const hw_row *other = table->sample; other < end; other++)
            if (hw_text_compare(one->cells[0], hw_row_cell(other, 1)) == 0)
                return true;
    return false;
}

static hw_file_kind kind_of_rows(const hw_table *table) {
    const hw_row *last = &table->sample[table->sample_count - 1];
    bool numbers = hw_number_any(last->cells[0]);
    if (ends_meet(table))
        return HW_FILE_EDGES;
    for (size_t i = 0; i < table->sample_count; i++)
        if (table->sample[i].count == 1 && i + 1 >= table->sample_count / 2)
            return HW_FILE_SHARERS;
    hw_text second = hw_row_cell(last, 1), third = hw_row_cell(last, 2);
    if (hw_cell_is_time(second) && !(numbers && hw_number_any(second)))
        return HW_FILE_SHARERS;
    return last->count == 3 && hw_cell_is_time(third) && !numbers ? HW_FILE_CASCADES
                                                                  : HW_FILE_EDGES;
}

static hw_status kind_of_table(hw_input *input, const hw_read_options *options, hw_table *table,
                               hw_file_kind *kind) {
    HW_TRY(hw_table_open(input, options, HW_SPACES, table));
    hw_note_format(options, input->is_sheet ? "xlsx" : "table");
    if (!table->sample_count)
        return HW_OK;
    hw_note_headings(options, table->sample, 0);
    bool posts = false;
    HW_TRY(hw_posts_recognise(input, table, options, HW_POSTS_AS_ANYTHING, &posts));
    for (size_t i = 0; i < table->sample_count && i < MOST_TITLES; i++)
        if ((!i || table->sample[i].count > 1) && kind_of_header(&table->sample[i], kind)) {
            hw_note_headings(options, &table->sample[i], 0);
            *kind = posts ? HW_FILE_POSTS : *kind;
            return HW_OK;
        }
    *kind = posts ? HW_FILE_POSTS : kind_of_rows(table);
    return HW_OK;
}

static hw_status kind_of_input(hw_input *input, const hw_read_options *options,
                               hw_file_kind *kind) {
    if (hw_input_is_json(input)) {
        hw_note_format(options, "json");
        bool posts = false;
        HW_TRY(hw_posts_recognise(input, NULL, options, HW_POSTS_AS_ANYTHING, &posts));
        *kind =
            posts ? HW_FILE_POSTS : kind_of_json(hw_text_after_comments(hw_input_window(input)));
        return HW_OK;
    }
    if (!hw_input_is_table(input))
        return HW_OK;
    hw_table table;
    hw_status status = kind_of_table(input, options, &table, kind);
    hw_table_close(&table);
    return status;
}

hw_status hw_file_recognise(hw_context *ctx, hw_text file, const hw_read_options *options,
                            hw_file_kind *kind) {
    hw_input input;
    hw_warnings unused;
    unused.count = 0;
    *kind = HW_FILE_EDGES;
    hw_status status = hw_input_open(ctx, hw_source_of(&file), options, &unused, &input);
    if (status == HW_OK)
        status = kind_of_input(&input, options, kind);
    hw_input_close(&input);
    return status;
}
