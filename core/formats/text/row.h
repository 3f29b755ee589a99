/* One row of delimited text, in and out. */
#ifndef HW_FORMATS_ROW_H
#define HW_FORMATS_ROW_H

#include "headwater/text.h"

/* Besides any one character, a delimiter may be one of these. */
#define HW_SPACES ' '        /* runs of spaces and tabs */
#define HW_NO_DELIMITER '\n' /* a line is one cell */

#define HW_NO_COLUMN SIZE_MAX

typedef struct hw_row {
    hw_text *cells; /* trimmed and unquoted */
    size_t count;   /* up to the last cell that is not empty */
    size_t width;   /* with the empty ones after that */
    uint64_t line;
    bool quoted; /* the first cell was */
} hw_row;

static inline hw_text hw_row_cell(const hw_row *row, size_t column) {
    return column < row->count ? row->cells[column] : (hw_text){"", 0};
}

static inline char *hw_row_skip_blanks(char *at, char delimiter) {
    while (*at == ' ' || (*at == '\t' && delimiter != '\t'))
        at++;
    return at;
}

/* Start as `{.delimiter = …}`, and free row.cells with hw_free. */
typedef struct hw_splitter {
    char delimiter;
    hw_row row;
    size_t capacity;
    char *next;      /* what follows the row; NULL if it runs into the end of the text */
    uint64_t breaks; /* line ends within its quotes */
} hw_splitter;

/* Splits the row at `at`, overwriting it unless it is incomplete. The text must be padded as an
 * input's window is; `last` says that no more will follow `end`. */
hw_status hw_row_split(hw_context *ctx, hw_splitter *splitter, char *at, char *end, bool last);

/* Appends a CSV cell. One that a spreadsheet would run as a formula gets an apostrophe in front,
 * which hw_row_split takes off again. */
void hw_buffer_cell(hw_buffer *buffer, hw_text text);

#endif
