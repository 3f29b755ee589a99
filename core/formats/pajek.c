/* Pajek: "*Vertices n", a line for each vertex that has a label, then sections of arcs (directed)
 * and edges (undirected) between the vertices' numbers. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "formats/readers.h"
#include "formats/text/number.h"
#include "formats/text/table.h"

/* In the order of their names. */
typedef enum section {
    VERTICES,
    ARCS,
    EDGES,
    ARC_LISTS,
    EDGE_LISTS,
    MATRIX,
    NO_SECTION
} section;

static const char section_names[] = "vertices arcs edges arcslist edgeslist matrix";

typedef struct reader {
    hw_loader *loader;
    section section;
    uint64_t vertices;   /* as declared, or 0 */
    uint64_t first_mode; /* how many of them are a matrix's rows, if its columns are the rest */
    uint64_t cells;      /* of the present matrix, so far */
    bool from_zero;
} reader;

typedef struct vertex {
    char id[24];
} vertex;

static vertex vertex_of(uint64_t number) {
    vertex made;
    snprintf(made.id, sizeof made.id, "%" PRIu64, number);
    return made;
}

static hw_status invalid(const reader *from, const hw_row *row, const char *cause) {
    return hw_fail_line(from->loader->ctx, HW_ERR_UNPROCESSABLE, "invalid_row", row->line,
                        "Line %" PRIu64 " of the Pajek file, which starts \"%.*s\", %s.", row->line,
                        HW_QUOTE(row->cells[0]), cause);
}

static hw_status take_vertex(reader *from, const hw_row *row, size_t column, uint64_t *number) {
    hw_text cell = hw_row_cell(row, column);
    if (!hw_number_integer(cell, number))
        return invalid(from, row, "lacks the number of a vertex. Correct it");
    if (from->vertices && *number > from->vertices)
        return invalid(from, row, "names a vertex past the count after *Vertices. Correct either");
    from->from_zero |= !*number;
    return HW_OK;
}

static hw_status add_edge(reader *from, const hw_row *row, uint64_t source, uint64_t target,
                          hw_text weight) {
    vertex ends[] = {vertex_of(source), vertex_of(target)};
    hw_file_edge edge = {{hw_text_of(ends[0].id), hw_text_of(ends[1].id)},
                         NAN,
                         from->section == EDGES || from->section == EDGE_LISTS,
                         row->line};
    HW_TRY(hw_loader_weight(from->loader, weight, row->line, &edge.weight));
    return hw_loader_edge(from->loader, &edge);
}

/* A row of the matrix may run over several lines. */
static hw_status read_cells(reader *from, const hw_row *row) {
    uint64_t columns = from->vertices - from->first_mode;
    uint64_t rows = from->first_mode ? from->first_mode : from->vertices;
    for (size_t i = 0; i < row->count; i++, from->cells++) {
        double value;
        if (!columns || from->cells / columns >= rows || !hw_number_parse(row->cells[i], &value))
            return invalid(from, row, "does not fit the matrix. Check the count after *Vertices");
        if (value != 0)
            HW_TRY(add_edge(from, row, from->cells / columns + 1,
                            from->first_mode + from->cells % columns + 1, row->cells[i]));
    }
    return HW_OK;
}

static hw_status read_row(reader *from, const hw_row *row) {
    uint64_t first, other;
    uint32_t node;
    if (from->section == NO_SECTION)
        return invalid(from, row, "comes before *Vertices. Remove it");
    if (from->section == MATRIX)
        return read_cells(from, row);
    HW_TRY(take_vertex(from, row, 0, &first));
    if (from->section == VERTICES) {
        vertex listed = vertex_of(first);
        HW_TRY(hw_loader_node(from->loader, hw_text_of(listed.id), row->line, &node));
        return hw_loader_label(from->loader, node, hw_text_of("label"), hw_row_cell(row, 1),
                               row->line);
    }
    if (from->section == ARCS || from->section == EDGES) {
        hw_text weight = hw_row_cell(row, 2); /* or else the first of its colours and shapes */
        HW_TRY(take_vertex(from, row, 1, &other));
        return add_edge(from, row, first, other, hw_number_any(weight) ? weight : hw_text_of(""));
    }
    for (size_t i = 1; i < row->count; i++) {
        HW_TRY(take_vertex(from, row, i, &other));
        HW_TRY(add_edge(from, row, first, other, hw_text_of("")));
    }
    return HW_OK;
}

/* A project file goes on to partitions, vectors and further networks: `*ended` is set there. */
static hw_status open_section(reader *from, const hw_row *row, bool *ended) {
    int rank = hw_name_rank(row->cells[0], section_names);
    *ended = from->section != NO_SECTION && rank <= VERTICES;
    if (*ended) {
        hw_warn(&from->loader->warnings, "skipped_rows",
                "Only the first network was read, and nothing from \"%.*s\" on line %" PRIu64
                " on.",
                HW_QUOTE(row->cells[0]), row->line);
        return HW_OK;
    }
    from->section = rank < 0 ? NO_SECTION : (section)rank;
    from->cells = 0;
    if (from->section != VERTICES)
        return HW_OK;
    if (!hw_number_integer(hw_row_cell(row, 1), &from->vertices) ||
        (row->count > 2 && (!hw_number_integer(row->cells[2], &from->first_mode) ||
                            from->first_mode > from->vertices)))
        return invalid(from, row, "does not say how many vertices there are. Correct it");
    return HW_OK;
}

static hw_status add_unmentioned(const reader *from) {
    hw_loader *loader = from->loader;
    HW_TRY(hw_loader_flush(loader));
    if (from->vertices > (uint64_t)hw_builder_ids(loader->builder)->count + HW_MAX_UNMENTIONED)
        return hw_fail(loader->ctx, HW_ERR_TOO_LARGE, "graph_too_large",
                       "The file declares %" PRIu64 " vertices, and over %d of them appear nowhere "
                       "in it. Correct the count after *Vertices.",
                       from->vertices, HW_MAX_UNMENTIONED);
    for (uint64_t i = 0; i < from->vertices && hw_loader_wants_node(loader); i++) {
        vertex each = vertex_of(from->from_zero ? i : i + 1);
        uint32_t node;
        HW_TRY(hw_loader_node(loader, hw_text_of(each.id), 0, &node));
        HW_TRY(hw_check(loader->ctx));
    }
    return hw_loader_require_nodes(loader);
}

static hw_status read_rows(hw_loader *loader, hw_table *table) {
    reader from = {.loader = loader, .section = NO_SECTION};
    HW_TRY(
        hw_table_open(&loader->input, &(hw_read_options){.delimiter = "space"}, HW_SPACES, table));
    hw_loader_assume_labels(loader);
    const hw_row *row;
    for (bool ended = false; !ended;) {
        HW_TRY(hw_table_next(table, &row));
        if (!row)
            break;
        HW_TRY(hw_text_starts(row->cells[0], "*") ? open_section(&from, row, &ended)
                                                  : read_row(&from, row));
    }
    /* A damaged or unfinished upload shows only at its end. */
    for (hw_text line = {"", 0}; line.data;)
        HW_TRY(hw_input_line(&loader->input, &line));
    return add_unmentioned(&from);
}

hw_status hw_read_pajek(hw_loader *loader) {
    hw_table table;
    hw_status status = read_rows(loader, &table);
    hw_table_close(&table);
    return status;
}
