#include "formats/archive/sheet.h"

#include <inttypes.h>

#include "formats/archive/part.h"
#include "formats/text/limits.h"
#include "formats/text/names.h"
#include "formats/text/number.h"

enum {
    MOST_COLUMNS = 1 << 14, /* as in Excel */
    MOST_BLANK_ROWS = 1 << 20,
    /* An empty cell costs a comma, and a few bytes of XML can skip thousands. So the first run of
     * this many empty columns is closed up, to leave a margin. */
    WIDE_GAP = 1024,
    GAP_MARGIN = 16,
    /* A sheet may skip this many cells and rows, and so many more for each cell that it has. */
    FREE_BLANKS = 1 << 21,
    BLANKS_PER_CELL = 256
};

typedef enum cell_type {
    NUMBER,
    SHARED_STRING,
    BOOLEAN,
    TEXT
} cell_type;

struct hw_sheet {
    const hw_workbook *book;
    hw_xml_part *part;
    hw_buffer out; /* of which `given` bytes have been read */
    size_t given;
    uint64_t row, column;                 /* of the cell being parsed, from 1 */
    uint64_t row_written, column_written; /* where the text so far ends */
    uint64_t widest;                      /* the last column that has had a cell */
    uint64_t gap_start, gap_end;          /* the columns that were closed up, or 0 */
    uint64_t cells, blanks;
    size_t row_bytes;
    cell_type type;
    hw_cell_style style;
};

/* The column of a reference such as "AB12", or 0. */
static uint64_t column_of(hw_text reference) {
    uint64_t column = 0;
    for (size_t i = 0; i < reference.length && i < 4 && hw_is_letter(reference.data[i]); i++)
        column = column * 26 + (uint64_t)((reference.data[i] | 0x20) - 'a' + 1);
    return column;
}

static cell_type type_of(hw_text name) {
    if (!name.length || hw_text_is(name, "n"))
        return NUMBER;
    if (hw_text_is(name, "s"))
        return SHARED_STRING;
    return hw_text_is(name, "b") ? BOOLEAN : TEXT;
}

static hw_status open_element(hw_xml_part *part, const char *name, const char **attributes) {
    hw_sheet *sheet = part->state;
    if (strcmp(name, "row") == 0) {
        uint64_t row;
        sheet->row =
            hw_number_integer(hw_xml_attribute(attributes, "r"), &row) ? row : sheet->row + 1;
        sheet->column = 0;
    } else if (strcmp(name, "c") == 0) {
        uint64_t column = column_of(hw_xml_attribute(attributes, "r")), style = 0;
        hw_number_integer(hw_xml_attribute(attributes, "s"), &style);
        sheet->column = column ? column : sheet->column + 1;
        sheet->type = type_of(hw_xml_attribute(attributes, "t"));
        sheet->style =
            style < sheet->book->style_count ? sheet->book->styles[style] : HW_CELL_NUMBER;
        part->text.length = 0;
    }
    return HW_OK;
}

static hw_status refuse_scattered(hw_context *ctx) {
    return hw_fail(ctx, HW_ERR_UNPROCESSABLE, "invalid_row",
                   "The sheet's cells lie too far apart, among very many empty rows or columns. "
                   "Delete those, or the stray cells beyond them, and send it again.");
}

/* The present cell's column in the text, or 0 if it lies in the gap that was closed. */
static uint64_t place_column(hw_sheet *sheet) {
    if (!sheet->gap_end && sheet->column > sheet->widest + WIDE_GAP) {
        sheet->gap_start = sheet->widest + 4 * (uint64_t)GAP_MARGIN;
        sheet->gap_end = sheet->column - GAP_MARGIN;
    }
    sheet->widest = sheet->column > sheet->widest ? sheet->column : sheet->widest;
    if (sheet->column >= sheet->gap_end)
        return sheet->column - (sheet->gap_end - sheet->gap_start);
    return sheet->column < sheet->gap_start ? sheet->column : 0;
}

/* Writes the line ends and commas that lead to the present cell. */
static hw_status move_to_cell(hw_sheet *sheet) {
    bool same_row = sheet->row == sheet->row_written;
    uint64_t column = place_column(sheet);
    if (sheet->row < sheet->row_written || sheet->row - sheet->row_written > MOST_BLANK_ROWS ||
        sheet->column > MOST_COLUMNS || !sheet->column ||
        (column && same_row && sheet->row_bytes && column <= sheet->column_written))
        return hw_zip_damaged(sheet->part->ctx, "its cells are out of order or out of range");
    if (!same_row) {
        sheet->column_written = 1;
        sheet->row_bytes = 0;
    }
    sheet->blanks += sheet->row - sheet->row_written + column - sheet->column_written;
    if (!column || sheet->blanks > FREE_BLANKS + BLANKS_PER_CELL * ++sheet->cells)
        return refuse_scattered(sheet->part->ctx);
    for (; sheet->row_written < sheet->row; sheet->row_written++)
        hw_buffer_append(&sheet->out, "\n", 1);
    for (; sheet->column_written < column; sheet->column_written++)
        hw_buffer_append(&sheet->out, ",", 1);
    return HW_OK;
}

static hw_status write_cell(hw_sheet *sheet, hw_text value) {
    const hw_workbook *book = sheet->book;
    hw_buffer *out = &sheet->out;
    if (sheet->type == SHARED_STRING) {
        uint64_t index;
        if (!hw_number_integer(value, &index) || index >= book->string_count)
            return hw_zip_damaged(out->ctx, "a cell's text is missing");
        value = hw_text_trim(hw_workbook_string(book, index));
    }
    if (!value.length)
        return HW_OK;
    HW_TRY(move_to_cell(sheet));
    size_t before = out->length;
    if (sheet->type == NUMBER)
        hw_cell_write_number(out, value, sheet->style, book->from_1904);
    else if (sheet->type == BOOLEAN)
        hw_buffer_string(out, hw_text_is(value, "1") ? "true" : "false");
    else
        hw_cell_write_text(out, value);
    sheet->row_bytes += out->length - before;
    if (sheet->row_bytes > HW_MAX_LINE_BYTES)
        return hw_fail_line(out->ctx, HW_ERR_TOO_LARGE, "line_too_long", sheet->row,
                            "Row %" PRIu64 " is longer than the limit of %d bytes. Remove the "
                            "columns that are not needed.",
                            sheet->row, HW_MAX_LINE_BYTES);
    return out->failed ? HW_ERR_MEMORY : HW_OK;
}

/* A few bytes of XML can stand for a long shared string, so the parser waits for the reader. */
static hw_status close_element(hw_xml_part *part, const char *name) {
    hw_sheet *sheet = part->state;
    if (strcmp(name, "c") != 0 || !part->text.length)
        return HW_OK;
    HW_TRY(write_cell(sheet, hw_text_trim((hw_text){part->text.data, part->text.length})));
    part->text.length = 0;
    if (sheet->out.length >= HW_CHUNK_BYTES)
        hw_xml_part_pause(part);
    return HW_OK;
}

static hw_status refill(hw_sheet *sheet) {
    sheet->out.length = sheet->given = 0;
    while (!sheet->out.length && !sheet->part->ended) {
        HW_TRY(hw_xml_part_step(sheet->part));
        if (sheet->part->ended && sheet->row_bytes)
            hw_buffer_append(&sheet->out, "\n", 1);
    }
    return sheet->out.failed ? HW_ERR_MEMORY : HW_OK;
}

static hw_status read_text(hw_context *ctx, void *state, void *into, size_t capacity, size_t *got) {
    hw_sheet *sheet = state;
    (void)ctx;
    if (sheet->given == sheet->out.length)
        HW_TRY(refill(sheet));
    size_t ready = sheet->out.length - sheet->given;
    *got = ready < capacity ? ready : capacity;
    if (*got)
        memcpy(into, sheet->out.data + sheet->given, *got);
    sheet->given += *got;
    return HW_OK;
}

hw_status hw_sheet_open(hw_context *ctx, hw_zip *zip, const hw_workbook *book, uint32_t number,
                        hw_sheet **sheet) {
    hw_sheet *made = *sheet = hw_alloc(ctx, 1, sizeof *made);
    if (!made)
        return HW_ERR_MEMORY;
    *made = (hw_sheet){.book = book, .out = {.ctx = ctx}, .row_written = 1, .column_written = 1};
    HW_TRY(hw_xml_part_open(ctx, zip, book->sheets[number].file,
                            (hw_xml_part_handlers){open_element, close_element}, made,
                            &made->part));
    return refill(made);
}

void hw_sheet_close(hw_sheet *sheet) {
    if (!sheet)
        return;
    hw_xml_part_close(sheet->part);
    hw_free(sheet->out.data);
    hw_free(sheet);
}

bool hw_sheet_is_empty(const hw_sheet *sheet) {
    return !sheet->out.length;
}

hw_source hw_sheet_source(hw_sheet *sheet) {
    return (hw_source){read_text, sheet};
}
