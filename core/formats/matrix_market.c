/* The entry in row i and column j is the edge from node i to node j, numbered from 1. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "formats/readers.h"
#include "formats/text/number.h"
#include "formats/text/signature.h"
#include "formats/text/table.h"

typedef struct matrix {
    hw_loader *loader;
    hw_table table;
    bool dense, pattern, symmetric;
    uint64_t size, entries;
    uint64_t row, column; /* of a dense matrix's next entry */
} matrix;

static bool is_banner(hw_text line) {
    hw_text text = hw_text_trim(line);
    size_t marks = hw_text_starts(text, "%%") ? 2 : hw_text_starts(text, "%");
    return marks && strncasecmp(text.data + marks, "MatrixMarket", 12) == 0;
}

/* Notes are sometimes put above the banner. */
bool hw_input_is_matrix_market(const hw_input *input) {
    const char *end = hw_text_after_comments(hw_input_window(input)).data;
    for (const char *at = input->at, *stop; at <= end; at = stop + 1) {
        stop = rawmemchr(at, '\n');
        if (is_banner((hw_text){at, (size_t)(stop - at)}))
            return true;
    }
    return false;
}

static hw_status broken(const matrix *file, uint64_t line, const char *cause) {
    return hw_fail_line(file->loader->ctx, HW_ERR_UNPROCESSABLE, "invalid_matrix", line,
                        "The Matrix Market file cannot be read as a graph: %s.", cause);
}

static hw_status read_banner(matrix *file) {
    hw_input *input = &file->loader->input;
    if (!hw_input_is_matrix_market(input))
        return broken(file, 1, "it lacks the %%MatrixMarket line. Add it, or leave format= out");
    hw_text line;
    do
        HW_TRY(hw_input_line(input, &line));
    while (!is_banner(line));
    hw_name name = hw_name_of(line);
    if (strstr(name.text, "complex") || strstr(name.text, "skew") || strstr(name.text, "vector"))
        return hw_signature_refuse(input->ctx, "a complex or skew-symmetric matrix, or a vector",
                                   "Save a real matrix with no negative entries.");
    file->dense = strstr(name.text, "array");
    file->pattern = strstr(name.text, "pattern") && !file->dense;
    file->symmetric = strstr(name.text, "symmetric") || strstr(name.text, "hermitian");
    if (!file->symmetric && !strstr(name.text, "general"))
        return broken(file, input->line - 1, "its first line must end in general or symmetric");
    return HW_OK;
}

static hw_status read_size(matrix *file) {
    const hw_row *row;
    uint64_t columns;
    HW_TRY(hw_table_next(&file->table, &row));
    if (!row || row->count != (file->dense ? 2 : 3) ||
        !hw_number_integer(row->cells[0], &file->size) ||
        !hw_number_integer(row->cells[1], &columns) || columns >= HW_NO_NODE ||
        (!file->dense && !hw_number_integer(row->cells[2], &file->entries)))
        return broken(file, row ? row->line : 0,
                      "the line after the comments must give its rows, columns and entries");
    if (columns != file->size)
        return broken(file, row->line,
                      "it is not square, so its rows and columns are not the same accounts. Send "
                      "an adjacency matrix");
    if (file->dense)
        file->entries = file->symmetric ? columns * (columns + 1) / 2 : columns * columns;
    file->row = file->column = 1;
    return HW_OK;
}

static hw_text spell(uint64_t number, char digits[static 24]) {
    return (hw_text){digits, (size_t)snprintf(digits, 24, "%" PRIu64, number)};
}

static hw_status read_dense_entry(matrix *file, const hw_row *row) {
    char digits[2][24];
    hw_file_edge edge = {{spell(file->row, digits[0]), spell(file->column, digits[1])},
                         NAN,
                         file->symmetric,
                         row->line};
    if (file->row++ == file->size) {
        file->column++;
        file->row = file->symmetric ? file->column : 1;
    }
    double value;
    if (row->count != 1)
        return broken(file, row->line, "each line must hold one value");
    if (hw_number_parse(row->cells[0], &value) && value == 0)
        return HW_OK;
    HW_TRY(hw_loader_weight(file->loader, row->cells[0], row->line, &edge.weight));
    return hw_loader_edge(file->loader, &edge);
}

static hw_status read_entry(matrix *file, const hw_row *row) {
    if (row->count != (file->pattern ? 2 : 3))
        return broken(file, row->line,
                      "each entry must be a row, a column and, unless the first line says pattern, "
                      "a value");
    hw_file_edge edge = {{row->cells[0], row->cells[1]}, NAN, file->symmetric, row->line};
    for (hw_text *end = edge.ends; end < edge.ends + 2; end++) {
        uint64_t index;
        if (!hw_number_integer(*end, &index) || !index || index > file->size)
            return broken(file, row->line, "an index must be a whole number from 1 to its size");
        while (end->data[0] == '0')
            *end = (hw_text){end->data + 1, end->length - 1};
    }
    HW_TRY(hw_loader_weight(file->loader, hw_row_cell(row, 2), row->line, &edge.weight));
    return hw_loader_edge(file->loader, &edge);
}

static hw_status add_unmentioned(matrix *file) {
    HW_TRY(hw_loader_flush(file->loader));
    const hw_ids *ids = hw_builder_ids(file->loader->builder);
    if (file->size - ids->count > HW_MAX_UNMENTIONED + (uint64_t)ids->count)
        return hw_fail(file->loader->ctx, HW_ERR_TOO_LARGE, "graph_too_large",
                       "The matrix declares %" PRIu64 " nodes, and its entries mention only %u. "
                       "Correct its size, or send the entries as an edge list.",
                       file->size, ids->count);
    for (uint64_t index = 1; ids->count < file->size && hw_loader_wants_node(file->loader);
         index++) {
        char digits[24];
        uint32_t node;
        HW_TRY(hw_loader_node(file->loader, spell(index, digits), 0, &node));
        HW_TRY(hw_check(file->loader->ctx));
    }
    return HW_OK;
}

static hw_status read_matrix(matrix *file) {
    HW_TRY(read_banner(file));
    HW_TRY(hw_table_open(&file->loader->input, &(hw_read_options){.delimiter = "space"}, HW_SPACES,
                         &file->table));
    HW_TRY(read_size(file));
    for (uint64_t seen = 0;; seen++) {
        const hw_row *row;
        HW_TRY(hw_table_next(&file->table, &row));
        if (!row && seen == file->entries)
            return add_unmentioned(file);
        if (!row || seen == file->entries)
            return broken(file, row ? row->line : 0,
                          row ? "it has more entries than it declares. Correct the count"
                              : "it has fewer entries than it declares. Check that all was sent");
        HW_TRY(file->dense ? read_dense_entry(file, row) : read_entry(file, row));
    }
}

hw_status hw_read_matrix_market(hw_loader *loader) {
    matrix file = {.loader = loader};
    hw_status status = read_matrix(&file);
    hw_table_close(&file.table);
    return status;
}
