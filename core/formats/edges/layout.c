#include "formats/edges/layout.h"

#include <inttypes.h>
#include <string.h>
#include <strings.h>

#include "formats/text/notes.h"
#include "formats/text/number.h"
#include "formats/text/signature.h"

typedef bool cell_test(hw_text cell);

static bool is_type(hw_text cell) {
    return hw_name_rank(cell, "directed undirected mutual") >= 0;
}

static bool is_dictionary(hw_text cell) {
    return cell.data[0] == '{';
}

/* Whether the sampled edges have cells in this column, and all of them pass. */
static bool column_is(const hw_table *table, const hw_layout *layout, size_t column,
                      cell_test *test) {
    size_t found = 0;
    for (size_t i = layout->first_edge; i < table->sample_count; i++) {
        hw_text cell = hw_row_cell(&table->sample[i], column);
        if (cell.length && !test(cell))
            return false;
        found += cell.length > 0;
    }
    return found > 0;
}

/* KONECT's first comment is "sym", "asym" or "bip", then the kind of weights; SNAP's is a phrase.
 */
static hw_status read_comments(hw_loader *loader, const hw_table *table, hw_layout *layout) {
    for (size_t i = 0; i < table->comment_count; i++) {
        hw_text word = table->comments[i];
        size_t length = 0;
        while (length < word.length && hw_is_letter(word.data[length]))
            length++;
        int kind = hw_name_rank((hw_text){word.data, length}, "undirected sym bip");
        layout->undirected |= kind == 0 || (kind == 1 && !i);
        if (kind == 2 && !i)
            return hw_signature_refuse(loader->ctx, "a bipartite KONECT network",
                                       "Its two columns number different things. If they are the "
                                       "same accounts after all, set skip_rows=1.");
    }
    return HW_OK;
}

/* Labelled, its rows start as its columns do; unlabelled, it is square with a diagonal of zeros. */
static bool is_matrix(const hw_table *table) {
    const hw_row *top = table->sample;
    size_t labelled = 0, zeros = 0, rows = table->sample_count;
    for (size_t i = 0; i < rows; i++) {
        double value;
        size_t shift = top->count < top[i].count;
        labelled += i && top[i].count > 2 && hw_number_any(top[i].cells[1]) &&
                    (shift || top->count > 3 || !hw_number_any(top->cells[0])) &&
                    !hw_text_compare(top[i].cells[0], hw_row_cell(top, i - shift));
        zeros += top[i].count == top->count && hw_number_parse(hw_row_cell(&top[i], i), &value) &&
                 value == 0;
    }
    bool square = table->sampled_all ? rows == top[rows - 1].count : rows < top->count;
    return square && ((rows > 2 && labelled == rows - 1) || (rows > 3 && zeros == rows));
}

static bool is_free(const hw_layout *layout, size_t column) {
    return column != layout->ends[0] && column != layout->ends[1] && column != layout->type;
}

static hw_status find_named_weight(hw_loader *loader, const hw_table *table, hw_layout *layout) {
    const hw_row *header = layout->header;
    size_t other = HW_NO_COLUMN;
    int best = -1;
    for (size_t i = 0; i < header->count; i++) {
        int rank = is_free(layout, i) ? hw_name_weight_rank(header->cells[i]) : -1;
        if (rank >= 0 && (best < 0 || rank < best)) {
            best = rank;
            layout->weight = i;
        }
        if (other == HW_NO_COLUMN && is_free(layout, i) &&
            hw_name_may_be_weight(header->cells[i]) &&
            (column_is(table, layout, i, hw_number_any) ||
             column_is(table, layout, i, is_dictionary)) &&
            !column_is(table, layout, i, hw_cell_is_time))
            other = i;
    }
    if (best >= 0)
        return hw_layout_check_unique(loader, header, layout->weight);
    if (other != HW_NO_COLUMN && header->count == 3) {
        layout->weight = other;
        hw_warn(&loader->warnings, "weight_column_assumed",
                "The column \"%.*s\" was read as the weight. Set weight=none to leave it out.",
                HW_QUOTE(header->cells[other]));
    } else if (other != HW_NO_COLUMN) {
        loader->unused_number = hw_name_of(header->cells[other]);
    }
    return HW_OK;
}

static void find_unnamed_weight(hw_loader *loader, const hw_table *table, hw_layout *layout) {
    size_t column = layout->type == 2 ? 3 : 2;
    bool usual = layout->ends[0] < 2 && layout->ends[1] < 2;
    if (usual && !column_is(table, layout, column, hw_cell_is_time))
        layout->weight = column++;
    if (layout->width > column && column != layout->type)
        hw_warn(&loader->warnings, "columns_ignored",
                "The file has no header, and %s. To read weights from a column, give its number "
                "with weight=.",
                layout->weight != HW_NO_COLUMN ? "the columns after the weight were not used"
                : usual ? "its third column looks like times and was not used"
                        : "only the source and target columns were used");
}

static void find_type(const hw_table *table, hw_layout *layout) {
    if (layout->header)
        layout->type = hw_row_find(layout->header, "type edgetype");
    else if (column_is(table, layout, 2, is_type))
        layout->type = 2;
    else if (column_is(table, layout, 3, is_type))
        layout->type = 3;
    if (layout->type == layout->ends[0] || layout->type == layout->ends[1])
        layout->type = HW_NO_COLUMN;
}

/* "1.234" is a fraction unless a number shows decimal commas, or semicolons hint at them. */
static void find_decimal_mark(hw_loader *loader, const hw_table *table, const hw_layout *layout) {
    bool commas = table->splitter.delimiter == ';';
    for (size_t i = layout->first_edge; i < table->sample_count && !loader->decimal_mark; i++) {
        hw_text cell = hw_row_cell(&table->sample[i], layout->weight);
        double value;
        hw_number_parse_local(cell, &loader->decimal_mark, &value);
        commas |= cell.length && !is_dictionary(cell) && memchr(cell.data, ',', cell.length);
    }
    loader->doubts_points = commas;
}

static bool is_flag(hw_text cell) {
    return hw_name_rank(cell, "true false") >= 0;
}

/* As in Mastodon's list of the accounts that one follows, which has each one's settings. */
static hw_status refuse_flags(hw_loader *loader, const hw_table *table, const hw_layout *layout,
                              size_t column) {
    hw_layout below_top = {.first_edge = layout->titles + 1};
    const hw_row *header = layout->header;
    bool named = header && column < header->count &&
                 hw_name_rank(header->cells[column], "source target") >= 0;
    if (named || loader->options->source || loader->options->target ||
        !column_is(table, &below_top, column, is_flag))
        return HW_OK;
    uint64_t line = table->sample[below_top.first_edge].line;
    return hw_fail_line(
        loader->ctx, HW_ERR_UNPROCESSABLE, "ambiguous_columns", line,
        "From line %" PRIu64 " on, column %zu holds only true and false, so this is "
        "a list of accounts and not of edges. If it lists whom one account follows, "
        "add a column that names that account, and head the two \"follower\" and "
        "\"followee\".",
        line, column + 1);
}

static bool is_name(hw_text cell) {
    return !hw_number_any(cell);
}

static hw_status find_ends(hw_loader *loader, const hw_table *table, hw_layout *layout) {
    size_t *ends = layout->ends;
    if (!layout->header || !hw_headings_pair(layout->header, ends))
        HW_TRY(refuse_flags(loader, table, layout, 1));
    HW_TRY(hw_layout_find_ends(loader, layout));
    for (size_t end = 0; end < 2; end++) {
        HW_TRY(refuse_flags(loader, table, layout, ends[end]));
        if (layout->of_reshares && column_is(table, layout, ends[end], hw_number_any) &&
            column_is(table, layout, ends[1 - end], is_name))
            hw_warn(
                &loader->warnings, "suspect_ids",
                "\"%.*s\" holds numbers and \"%.*s\" holds names, so one account may have become "
                "two nodes. Choose two columns of one kind with source= and target=.",
                HW_QUOTE(layout->header->cells[ends[end]]),
                HW_QUOTE(layout->header->cells[ends[1 - end]]));
    }
    hw_note_column(loader->options, "source", layout->header, ends[0]);
    hw_note_column(loader->options, "target", layout->header, ends[1]);
    return HW_OK;
}

hw_status hw_layout_find(hw_loader *loader, const hw_table *table, hw_layout *layout) {
    *layout = (hw_layout){.weight = HW_NO_COLUMN, .type = HW_NO_COLUMN};
    HW_TRY(read_comments(loader, table, layout));
    if (!loader->options->source && is_matrix(table))
        return hw_signature_refuse(loader->ctx, "an adjacency matrix",
                                   "Export an edge list, with one row an edge, or a Matrix Market "
                                   "file. If it is an edge list, set source= and target=.");
    hw_layout_find_header(loader, table, layout);
    const hw_row *header = layout->header;
    bool header_is_row = header && header != &layout->comment;
    layout->first_edge = header_is_row ? layout->titles + 1 : layout->titles;
    layout->width = header ? header->width : table->sample[layout->first_edge].count;
    hw_note_headings(loader->options, header, layout->width);
    HW_TRY(find_ends(loader, table, layout));
    find_type(table, layout);
    if (!loader->reads_weights)
        return HW_OK;
    if (!loader->weight && header)
        HW_TRY(find_named_weight(loader, table, layout));
    else if (!loader->weight)
        find_unnamed_weight(loader, table, layout);
    else if (!header && hw_row_choose(NULL, loader->weight) == HW_NO_COLUMN &&
             column_is(table, layout, 2, is_dictionary))
        layout->weight = 2;
    else
        HW_TRY(hw_row_require(loader->ctx, header, "weight", loader->weight, &layout->weight));
    if (layout->weight == layout->ends[0] || layout->weight == layout->ends[1])
        return hw_fail_field(loader->ctx, HW_ERR_INVALID, "invalid_parameter", "weight",
                             "weight names a column that holds the edges' ends. Choose another.");
    hw_text heading = header ? hw_row_cell(header, layout->weight) : hw_text_of("");
    layout->percent = memchr(heading.data, '%', heading.length);
    find_decimal_mark(loader, table, layout);
    if (layout->weight < layout->width)
        hw_note_column(loader->options, "weight", header, layout->weight);
    return HW_OK;
}
