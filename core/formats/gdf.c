/* GDF, from GUESS and Gephi: two comma-separated tables, under "nodedef>name VARCHAR,…" and
 * "edgedef>node1 VARCHAR,node2 VARCHAR,…". Cells may be in single or double quotes. */
#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "formats/readers.h"
#include "formats/text/columns.h"

typedef struct reader {
    hw_loader *loader;
    hw_row row;
    size_t capacity;
    bool in_nodes, in_edges;
    size_t ends[2], label, weight, directed; /* columns; a node's id is under ends[0] */
    bool directed_by_default;
    hw_name label_name;
} reader;

/* The quote that closes the one at `at` is the next that ends a cell, so O'Neil needs no escape. */
static char *find_close(char *at, const char *end) {
    for (char *close = at + 1; close < end; close++) {
        if (*close != *at || close[-1] == '\\')
            continue;
        const char *after = close + 1 + strspn(close + 1, " \t");
        if (after >= end || *after == ',')
            return close;
    }
    return NULL;
}

static hw_text unquote(char *open, const char *close) {
    char *out = open + 1, quote = *open;
    for (const char *at = open + 1; at < close; at++) {
        if ((*at == quote || *at == '\\') && at + 1 < close && at[1] == quote)
            at++;
        *out++ = *at;
    }
    return (hw_text){open + 1, (size_t)(out - open - 1)};
}

/* The line is in the input's window, which a reader may overwrite. */
static hw_status split(reader *from, hw_text line) {
    hw_row *row = &from->row;
    char *at = (char *)line.data, *end = at + line.length;
    bool quotes_close = true;
    for (row->count = 0; at <= end; at++) {
        at += strspn(at, " \t");
        bool opens = at < end && (*at == '"' || *at == '\'') && quotes_close;
        char *close = opens ? find_close(at, end) : NULL, *rest = close ? close : at;
        quotes_close &= !opens || close;
        char *comma = rest < end ? memchr(rest, ',', (size_t)(end - rest)) : NULL;
        char *stop = comma ? comma : end;
        hw_text cell =
            close ? unquote(at, close) : (hw_text){at, at < stop ? (size_t)(stop - at) : 0};
        HW_TRY(hw_reserve(from->loader->ctx, &row->cells, &from->capacity, row->count + 1,
                          sizeof cell));
        row->cells[row->count++] = hw_text_trim(cell);
        at = stop;
    }
    row->width = row->count;
    return HW_OK;
}

/* Cuts each of "weight DOUBLE default 1" and the like to its name. */
static void keep_names(reader *from) {
    for (hw_text *cell = from->row.cells; cell < from->row.cells + from->row.count; cell++) {
        const char *space = memchr(cell->data, ' ', cell->length);
        hw_text name = {cell->data, space ? (size_t)(space - cell->data) : cell->length};
        if (hw_name_matches(name, "directed"))
            from->directed_by_default = strstr(hw_name_of(*cell).text, "defaulttrue") != NULL;
        *cell = name;
    }
}

static void define_nodes(reader *from) {
    const hw_row *row = &from->row;
    from->ends[0] = hw_row_find(row, "name");
    if (from->ends[0] == HW_NO_COLUMN)
        from->ends[0] = 0;
    from->label = HW_NO_COLUMN;
    for (size_t i = 0; i < row->count && from->label == HW_NO_COLUMN; i++)
        if (i != from->ends[0] && hw_loader_wants_label(from->loader, row->cells[i])) {
            from->label = i;
            from->label_name = hw_name_of(row->cells[i]);
        }
}

static hw_status define_edges(reader *from) {
    hw_loader *loader = from->loader;
    const hw_row *row = &from->row;
    const char *chosen[] = {loader->options->source, loader->options->target};
    for (size_t end = 0; end < 2; end++) {
        size_t named = hw_row_find(row, end ? "node2" : "node1");
        from->ends[end] = named == HW_NO_COLUMN ? end : named;
        if (chosen[end])
            HW_TRY(hw_row_require(loader->ctx, row, end ? "target" : "source", chosen[end],
                                  &from->ends[end]));
    }
    from->directed = hw_row_find(row, "directed");
    from->weight = HW_NO_COLUMN;
    int best = -1;
    for (size_t i = 0; i < row->count; i++) {
        int rank = hw_loader_weight_rank(loader, row->cells[i]);
        if (rank >= 0 && (best < 0 || rank < best)) {
            best = rank;
            from->weight = i;
        }
    }
    return HW_OK;
}

/* Where the first node is called 0 or 1, the names only number the nodes. */
static hw_status read_node(reader *from) {
    hw_loader *loader = from->loader;
    const hw_row *row = &from->row;
    hw_text id = hw_row_cell(row, from->ends[0]);
    uint32_t node;
    HW_TRY(hw_loader_node(loader, id, row->line, &node));
    if (!node && hw_name_rank(id, "0 1 n0 n1 v0 v1") >= 0)
        hw_loader_assume_labels(loader);
    return hw_loader_label(loader, node, hw_text_of(from->label_name.text),
                           hw_row_cell(row, from->label), row->line);
}

static hw_status read_edge(reader *from) {
    const hw_row *row = &from->row;
    int directed = hw_cell_truth(hw_row_cell(row, from->directed));
    hw_file_edge edge = {{hw_row_cell(row, from->ends[0]), hw_row_cell(row, from->ends[1])},
                         NAN,
                         directed < 0 ? !from->directed_by_default : !directed,
                         row->line};
    HW_TRY(hw_loader_weight(from->loader, hw_row_cell(row, from->weight), row->line, &edge.weight));
    return hw_loader_edge(from->loader, &edge);
}

static hw_status read_line(reader *from, hw_text line) {
    const size_t mark = sizeof "nodedef>" - 1;
    bool nodes = line.length >= mark && strncasecmp(line.data, "nodedef>", mark) == 0;
    bool edges = line.length >= mark && strncasecmp(line.data, "edgedef>", mark) == 0;
    if (nodes || edges) {
        from->in_nodes = nodes;
        from->in_edges = edges;
        HW_TRY(split(from, (hw_text){line.data + mark, line.length - mark}));
        keep_names(from);
        if (edges)
            return define_edges(from);
        define_nodes(from);
        return HW_OK;
    }
    if (!from->in_nodes && !from->in_edges)
        return HW_OK; /* a comment at the top */
    HW_TRY(split(from, line));
    return from->in_nodes ? read_node(from) : read_edge(from);
}

static hw_status read_lines(reader *from) {
    hw_input *input = &from->loader->input;
    for (hw_text line;;) {
        from->row.line = input->line;
        HW_TRY(hw_input_line(input, &line));
        if (!line.data)
            return hw_loader_require_nodes(from->loader);
        line = hw_text_trim(line);
        if (line.length && !hw_text_starts(line, "# "))
            HW_TRY(read_line(from, line));
    }
}

hw_status hw_read_gdf(hw_loader *loader) {
    reader from = {.loader = loader};
    hw_status status = read_lines(&from);
    hw_free(from.row.cells);
    return status;
}
