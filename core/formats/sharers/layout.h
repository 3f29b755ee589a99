/* Where the ids and times lie in a list of sharers, told from its first rows. */
#ifndef HW_FORMATS_SHARER_LAYOUT_H
#define HW_FORMATS_SHARER_LAYOUT_H

#include "formats/text/columns.h"

typedef struct hw_sharer_layout {
    enum {
        HW_SHARERS_TABLE,  /* one sharer a row */
        HW_SHARERS_ACROSS, /* every cell is an id */
        HW_SHARERS_WORDS,  /* every word of the one cell is an id */
        HW_SHARERS_SPACED  /* the one cell is an id, a space and a time */
    } shape;
    size_t id, via, observed; /* columns; the last two may be HW_NO_COLUMN */
    hw_time_columns time;
    size_t width; /* the most cells that a row may have */
    size_t titles;
    bool mends, delays;   /* its rows are an id and a time, for hw_sharers_mend_row */
    const hw_row *header; /* NULL if there is none */
} hw_sharer_layout;

hw_status hw_sharer_layout_find(const hw_table *table, const hw_read_options *options,
                                hw_sharer_layout *layout);
/* A row of an id and a time, made of one that the delimiter divided wrongly. */
typedef struct hw_mended_row {
    hw_row row;
    hw_text cells[2];
    char text[512];
} hw_mended_row;

/* Mends "Ann Lee 2024-03-14 09:00", which lacks its comma, and "ann,Mar 14, 2024", which has one
 * too many. `time_column` is 0 or 1, and with `delays` any number is a time. Any other row is
 * returned as it is. */
const hw_row *hw_sharers_mend_row(const hw_row *row, size_t time_column, bool delays,
                                  hw_mended_row *mended);
/* Takes the first word off the trimmed `*text`, and leaves the rest trimmed. */
hw_text hw_sharers_take_word(hw_text *text);

/* columns.c */

/* How many of the headings may stand over sharers. */
size_t hw_sharer_columns_count(const hw_row *header);
/* Sets `id` in a layout that has a header. */
hw_status hw_sharer_columns_find_id(const hw_table *table, const hw_read_options *options,
                                    hw_sharer_layout *layout);
size_t hw_sharer_columns_find_via(const hw_table *table, const hw_row *header, size_t id);

#endif
