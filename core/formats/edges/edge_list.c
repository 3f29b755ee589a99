/* Delimited text, one edge a row. A row that does not fit the layout stops the upload, since it
 * shows that some delimiter or quote was not what it seemed. */
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "formats/edges/dictionary.h"
#include "formats/edges/layout.h"
#include "formats/posts/hook.h"
#include "formats/readers.h"
#include "formats/text/columns.h"
#include "formats/text/number.h"
#include "graph/spelling.h"

static hw_status invalid_row(hw_loader *loader, const hw_row *row, const char *cause) {
    return hw_fail_line(loader->ctx, HW_ERR_UNPROCESSABLE, "invalid_row", row->line,
                        "Line %" PRIu64 ", which starts \"%.*s\", %s.", row->line,
                        HW_QUOTE(row->cells[0]), cause);
}

static hw_status check_width(hw_loader *loader, const hw_table *table, const hw_layout *layout,
                             const hw_row *row) {
    bool headed = layout->header != NULL;
    /* With no header, a third cell is a weight that other rows may lack. */
    if (row->count > layout->width && (headed || row->count > 3 || layout->weight != 2) &&
        (headed || !loader->options->source) && (headed || row->count > 3 || loader->reads_weights))
        return invalid_row(loader, row,
                           "has more cells than the first row. Put double quotes round any id or "
                           "number that holds the delimiter, or set delimiter=. An adjacency list "
                           "must be exported as one row an edge");
    uint64_t digits;
    if (!headed && row->count == 4 && table->splitter.delimiter == ',' && !loader->weight &&
        layout->weight == 2 && hw_text_is(row->cells[2], "0") &&
        hw_number_integer(row->cells[3], &digits) && !hw_cell_is_time(row->cells[3]))
        return invalid_row(loader, row,
                           "seems to have a weight split by its decimal comma. Put such weights in "
                           "double quotes, or set weight=3 if the columns are right");
    return HW_OK;
}

static hw_status read_weight(hw_loader *loader, const hw_layout *layout, const hw_row *row,
                             double *weight) {
    hw_text cell = hw_row_cell(row, layout->weight);
    char scaled[64];
    if (cell.length && cell.data[0] == '{') {
        cell = hw_dictionary_weight(loader, cell);
    } else if (layout->percent && cell.length && cell.length < sizeof scaled &&
               hw_is_digit(cell.data[cell.length - 1])) {
        *(char *)mempcpy(scaled, cell.data, cell.length) = '%';
        cell = (hw_text){scaled, cell.length + 1};
    }
    return hw_loader_weight(loader, cell, row->line, weight);
}

static hw_status read_original(hw_loader *loader, hw_text author, uint64_t line) {
    uint32_t node;
    hw_warn(&loader->warnings, "skipped_rows",
            "Line %" PRIu64 ", and any like it, reshares no one, and so gives no edge.", line);
    return author.length && hw_id_is_placeholder(author)
               ? HW_OK
               : hw_loader_node(loader, author, line, &node);
}

static hw_status read_edge(hw_loader *loader, const hw_table *table, const hw_layout *layout,
                           const hw_row *row) {
    hw_file_edge edge = {{hw_row_cell(row, layout->ends[0]), hw_row_cell(row, layout->ends[1])},
                         NAN,
                         layout->undirected,
                         row->line};
    if (layout->of_reshares &&
        (!edge.ends[layout->sender].length || hw_cell_is_missing(edge.ends[layout->sender])))
        return read_original(loader, edge.ends[1 - layout->sender], row->line);
    if (!edge.ends[0].length || !edge.ends[1].length)
        return invalid_row(loader, row,
                           edge.ends[0].length
                               ? "has no target. Fill it in or remove the row, or if the cells "
                                 "are divided some other way, set delimiter="
                               : "has no source. Fill it in or remove the row, or choose the "
                                 "columns with source= and target=");
    if (row->count > layout->width || row->count == 4)
        HW_TRY(check_width(loader, table, layout, row));
    if (layout->weight < row->count)
        HW_TRY(read_weight(loader, layout, row, &edge.weight));
    if (layout->type < row->count) {
        int type = hw_name_rank(row->cells[layout->type], "directed undirected mutual");
        edge.undirected = type < 0 ? layout->undirected : type > 0;
    }
    return hw_loader_edge(loader, &edge);
}

/* Some files start with how many nodes and edges they have, which looks just like an edge. */
static hw_status suspect_count_row(hw_loader *loader, const hw_row *first) {
    uint64_t one, other, rest = loader->edges - 1, value;
    bool sizes = first->count == 2 ||
                 (first->count == 3 && !hw_text_compare(first->cells[0], first->cells[1]));
    if (!sizes || !rest || !hw_number_integer(first->cells[0], &one) ||
        !hw_number_integer(first->cells[first->count - 1], &other) ||
        (one != rest && other != rest))
        return HW_OK;
    HW_TRY(hw_loader_flush(loader));
    const hw_ids *ids = hw_builder_ids(loader->builder);
    uint64_t nodes = other == rest ? one : other, greatest = 0;
    for (uint32_t node = 2; node < ids->count; node++)
        if (hw_number_integer(hw_ids_text(ids, node), &value) && value > greatest)
            greatest = value;
    bool fits =
        nodes + 2 >= ids->count && (greatest <= nodes || (nodes <= ids->count && nodes > 9));
    if (fits && nodes > 1)
        hw_warn(&loader->warnings, "possible_count_row",
                "Line %" PRIu64 " was read as an edge, but it may be a count of the nodes and "
                "edges. If so, skip_rows=%" PRIu64 " leaves it out.",
                first->line, first->line);
    return HW_OK;
}

static hw_status no_edges(hw_loader *loader) {
    return hw_fail(loader->ctx, HW_ERR_UNPROCESSABLE, "empty_graph",
                   "The file has no edges, only a header or comments. Check the export and "
                   "skip_rows=. With curl, send a file by -T or --data-binary, since -d removes "
                   "its line ends.");
}

static hw_status read_table(hw_loader *loader, hw_table *table) {
    hw_layout layout;
    const hw_row *row;
    HW_TRY(hw_table_open(&loader->input, loader->options, HW_SPACES, table));
    if (!table->sample_count) {
        HW_TRY(hw_table_next(table, &row));
        return no_edges(loader);
    }
    bool posts = false;
    HW_TRY(hw_posts_recognise(&loader->input, table, loader->options, HW_POSTS_AS_GRAPH, &posts));
    size_t ends[2];
    bool names_resharers = hw_columns_find(table->sample, HW_COLUMN_RESHARER) != HW_NO_COLUMN &&
                           hw_headings_pair(table->sample, ends) == HW_PAIR_FOLLOWS;
    if (posts && (!names_resharers || loader->options->account))
        return hw_read_reshares(loader, table);
    HW_TRY(hw_layout_find(loader, table, &layout));
    if (table->sample_count == 1 && !layout.header && layout.width > 3 &&
        !loader->options->source &&
        !memchr(loader->input.at, '\n', hw_input_window(&loader->input).length))
        return invalid_row(loader, table->sample,
                           "is the only one, and has too many cells for an edge. With curl, send a "
                           "file by -T or --data-binary, since -d removes its line ends");
    HW_TRY(hw_table_skip(table, layout.titles, layout.first_edge > layout.titles));
    for (;;) {
        HW_TRY(hw_table_next(table, &row));
        if (!row)
            break;
        if (!layout.header || !hw_row_equal(row, layout.header))
            HW_TRY(read_edge(loader, table, &layout, row));
    }
    if (!loader->edges && layout.header && layout.of_reshares && !loader->anonymous &&
        table->sample_count > layout.first_edge)
        return hw_fail_line(
            loader->ctx, HW_ERR_UNPROCESSABLE, "empty_graph", layout.header->line,
            "No row has an account under \"%.*s\" (line %" PRIu64 "), so there are no edges. "
            "Choose other columns with source= and target=.",
            HW_QUOTE(layout.header->cells[layout.ends[layout.sender]]), layout.header->line);
    if (!loader->edges)
        return loader->anonymous ? HW_OK : no_edges(loader);
    return layout.header ? HW_OK : suspect_count_row(loader, &table->sample[layout.first_edge]);
}

hw_status hw_read_edge_list(hw_loader *loader) {
    hw_table table;
    hw_status status = read_table(loader, &table);
    hw_table_close(&table);
    return status;
}
