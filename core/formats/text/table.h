/* The rows of a delimited file, with its delimiter sniffed and its comments and blank rows left
 * out. What the columns mean is the caller's affair, and a sample of rows is kept for deciding. */
#ifndef HW_FORMATS_TABLE_H
#define HW_FORMATS_TABLE_H

#include "formats/text/input.h"
#include "formats/text/row.h"
#include "formats/time/written.h"

#define HW_DELIMITERS "\t;|,"

enum {
    HW_SAMPLE_ROWS = 100,
    HW_SAMPLE_COMMENTS = 32
};

typedef struct hw_table {
    hw_input *input;
    hw_splitter splitter; /* has the delimiter */
    /* Copies of the first rows, and of the comments above them without their # or %. */
    hw_row sample[HW_SAMPLE_ROWS];
    hw_text comments[HW_SAMPLE_COMMENTS];
    size_t sample_count, comment_count;
    bool sampled_all;               /* the file has no other rows */
    bool header_stated, has_header; /* by the option */
    /* private */
    bool numeric;
    char *sample_text;
    hw_text *sample_cells;
    size_t sample_capacity;
} hw_table;

/* Heeds the options skip_rows, delimiter and header. `fallback` (HW_SPACES or HW_NO_DELIMITER) is
 * for a file in which no tab, semicolon, bar or comma divides the rows. Close it after a failure
 * too; that leaves the input open. */
hw_status hw_table_open(hw_input *input, const hw_read_options *options, char fallback,
                        hw_table *table);
void hw_table_close(hw_table *table);
/* sample.c, for hw_table_open. Fills in the sample and the delimiter, sniffed unless `stated`. */
hw_status hw_table_sample(hw_table *table, char stated, char fallback);

/* The next row, starting from sample[0]; NULL after the last. It is valid until the next call. */
hw_status hw_table_next(hw_table *table, const hw_row **row);
/* Passes over the first `titles` rows, with a warning, and then over the header if there is one. */
hw_status hw_table_skip(hw_table *table, size_t titles, bool header);

/* The column whose name comes earliest in `names` (as for hw_name_rank), or HW_NO_COLUMN. */
size_t hw_row_find(const hw_row *header, const char *names);
/* The column that the user chose by name or by 1-based number, or HW_NO_COLUMN. `header` may be
 * NULL. */
size_t hw_row_choose(const hw_row *header, const char *choice);
/* hw_row_choose for the value of a parameter, failing with `unknown_column`. */
hw_status hw_row_require(hw_context *ctx, const hw_row *header, const char *parameter,
                         const char *choice, size_t *column);
/* Whether two rows have the same cells, as a header repeated in joined files does. */
bool hw_row_equal(const hw_row *one, const hw_row *other);

#endif
