/* Which of a header's columns hold the sharers, and the accounts that they reshared. An export
 * names each account in several ways, and the way that the graph knows is the one to take. */
#include <inttypes.h>
#include <string.h>

#include "formats/sharers/layout.h"
#include "formats/text/names.h"
#include "formats/text/number.h"
#include "graph/csr.h"
#include "graph/spelling.h"
#include "history/archive.h"

enum {
    LABEL_RANK = 1000 /* after every name for an account */
};

/* What the sampled rows have in one column. */
typedef struct census {
    size_t filled, known;
    bool counts_rows; /* 1, 2, 3, … */
} census;

static bool is_known(const hw_read_options *options, hw_text id) {
    return (options->graph && hw_ids_match(&options->graph->ids, id) != HW_NO_NODE) ||
           (options->history && hw_ids_match(&options->history->accounts, id) != HW_NO_NODE);
}

static census take_census(const hw_table *table, const hw_row *header, size_t column,
                          const hw_read_options *options) {
    census found = {.counts_rows = true};
    for (const hw_row *row = header + 1; row < table->sample + table->sample_count; row++) {
        hw_text cell = hw_row_cell(row, column);
        uint64_t number, place = (uint64_t)(row - header);
        found.filled += cell.length > 0;
        found.known += cell.length && is_known(options, cell);
        found.counts_rows &=
            hw_number_integer(cell, &number) && (number == place || number == place - 1);
    }
    return found;
}

/* A bare "id" or "name" comes last, since in an export of posts it is the post's. */
static int rank_heading(hw_text heading) {
    int rank = hw_column_rank(heading, HW_COLUMN_ACCOUNT);
    if (rank < 0)
        rank = hw_column_rank(heading, HW_COLUMN_RESHARER);
    if (rank >= 0)
        return rank;
    rank = hw_column_rank(heading, HW_COLUMN_LABEL);
    return rank < 0 ? -1 : LABEL_RANK + rank;
}

size_t hw_sharer_columns_count(const hw_row *header) {
    size_t count = 0;
    for (size_t i = 0; i < header->count; i++)
        count += rank_heading(header->cells[i]) >= 0;
    return count;
}

/* Whether a column is to be taken over one whose name is surer. */
static bool displaces(census found, int rank, census best) {
    if (rank >= LABEL_RANK)
        return !best.known && found.known && !found.counts_rows;
    if (found.known != best.known)
        return found.known > best.known;
    return found.filled > best.filled;
}

/* Beside a column of resharers, the one that names the author in the same way. */
static size_t find_author(const hw_row *header, bool by_id) {
    return hw_row_find(header,
                       by_id ? "originaluserid originalauthorid authorid userid"
                             : "originalauthor originaluser originalscreenname author poster");
}

static size_t find_known_resharer(const hw_table *table, const hw_row *header, size_t best,
                                  const hw_read_options *options) {
    for (size_t i = 0; i < header->count; i++)
        if (hw_column_rank(header->cells[i], HW_COLUMN_RESHARER) >= 0 &&
            take_census(table, header, i, options).known >
                take_census(table, header, best, options).known)
            best = i;
    return best;
}

static size_t find_named(const hw_table *table, const hw_row *header,
                         const hw_read_options *options) {
    size_t best = hw_row_find(header, "node sharer");
    if (best != HW_NO_COLUMN)
        return best;
    best = hw_columns_find(header, HW_COLUMN_RESHARER);
    if (best != HW_NO_COLUMN)
        return find_known_resharer(table, header, best, options);
    best = hw_columns_find(header, HW_COLUMN_ACCOUNT);
    if (best == HW_NO_COLUMN)
        best = hw_columns_find(header, HW_COLUMN_LABEL);
    if (best == HW_NO_COLUMN)
        return best;
    census best_census = take_census(table, header, best, options);
    for (size_t i = 0; i < header->count; i++) {
        int rank = rank_heading(header->cells[i]);
        if (rank < 0 || i == best)
            continue;
        census found = take_census(table, header, i, options);
        bool surer = rank < rank_heading(header->cells[best]);
        if (displaces(found, rank, best_census) ||
            (surer && found.known >= best_census.known && found.filled >= best_census.filled)) {
            best = i;
            best_census = found;
        }
    }
    return best;
}

/* Under names that mean nothing to us: the only column of which the graph knows most. */
static size_t find_known(const hw_table *table, const hw_row *header,
                         const hw_read_options *options) {
    size_t column = HW_NO_COLUMN, rows = table->sample_count - (size_t)(header + 1 - table->sample);
    for (size_t i = 0; i < header->count; i++) {
        census found = take_census(table, header, i, options);
        if (2 * found.known <= rows || found.counts_rows ||
            hw_column_rank(header->cells[i], HW_COLUMN_VIA) >= 0)
            continue;
        if (column != HW_NO_COLUMN)
            return HW_NO_COLUMN;
        column = i;
    }
    return column;
}

hw_status hw_sharer_columns_find_id(const hw_table *table, const hw_read_options *options,
                                    hw_sharer_layout *layout) {
    const hw_row *header = layout->header;
    size_t named = hw_sharer_columns_count(header);
    layout->id = named ? find_named(table, header, options) : find_known(table, header, options);
    bool by_graph = !named && layout->id != HW_NO_COLUMN && header->count > 2;
    if (layout->id == HW_NO_COLUMN && header->count <= 2) {
        size_t other = header->count == 2 && hw_name_is_time(header->cells[0]) ? 1 : 0;
        hw_text heading = header->cells[other];
        bool of_posts = hw_heading_is_post(heading) && hw_name_is_id(heading);
        if (!of_posts && hw_column_rank(heading, HW_COLUMN_VIA) < 0)
            layout->id = other;
    }
    if (layout->id == HW_NO_COLUMN)
        return hw_fail_line(table->input->ctx, HW_ERR_UNPROCESSABLE, "ambiguous_columns",
                            header->line,
                            "The header on line %" PRIu64 " does not tell which column holds the "
                            "sharers. Choose it with column=, by name or by number from 1.",
                            header->line);
    if (named > 1 || by_graph || (header->count == 1 && !table->header_stated))
        hw_warn(table->input->warnings, "columns_assumed",
                "Line %" PRIu64 " was read as a header, with the sharers under \"%.*s\". Set "
                "column=, or header=false, to choose otherwise.",
                header->line, HW_QUOTE(header->cells[layout->id]));
    return HW_OK;
}

/* Older exports have a "via" too, for the app that was used. */
static bool names_apps(const hw_table *table, const hw_row *header, size_t column) {
    for (const hw_row *row = header + 1; row < table->sample + table->sample_count; row++) {
        hw_name name = hw_name_of(hw_row_cell(row, column));
        if (hw_name_rank(hw_text_of(name.text),
                         "web app api android iphone ios mobile email sms twitter facebook "
                         "whatsapp telegram tweetdeck twitterwebapp twitterwebclient") >= 0 ||
            hw_text_starts(hw_text_of(name.text), "twitterfor"))
            return true;
    }
    return false;
}

static bool holds_numbers(const hw_table *table, const hw_row *header, size_t column) {
    for (const hw_row *row = header + 1; row < table->sample + table->sample_count; row++) {
        hw_text cell = hw_row_cell(row, column);
        if (cell.length && !hw_cell_is_missing(cell) && !hw_number_any(cell))
            return false;
    }
    return true;
}

/* It must name accounts in the same way as the sharers' column does. */
size_t hw_sharer_columns_find_via(const hw_table *table, const hw_row *header, size_t id) {
    size_t column = hw_row_find(header, "via");
    if (column != HW_NO_COLUMN)
        return column == id || names_apps(table, header, column) ? HW_NO_COLUMN : column;
    bool by_id = hw_name_is_id(hw_row_cell(header, id)) || holds_numbers(table, header, id);
    column = hw_columns_find(header, by_id ? HW_COLUMN_VIA_ID : HW_COLUMN_VIA_HANDLE);
    if (column == HW_NO_COLUMN && hw_column_rank(hw_row_cell(header, id), HW_COLUMN_RESHARER) >= 0)
        column = find_author(header, by_id);
    if (column == HW_NO_COLUMN && by_id) {
        column = hw_columns_find(header, HW_COLUMN_VIA_HANDLE);
        if (column != HW_NO_COLUMN && !holds_numbers(table, header, column))
            return HW_NO_COLUMN;
    }
    return column == id ? HW_NO_COLUMN : column;
}
