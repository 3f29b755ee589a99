/* Where the ids and times lie in a list of sharers, told from its first rows. */
#ifndef HW_FORMATS_SHARER_LAYOUT_H
#define HW_FORMATS_SHARER_LAYOUT_H

#include "formats/text/table.h"

/* Words for a time that is not known. */
#define HW_NO_TIME "na nan nat null none unknown"

typedef struct hw_sharer_layout {
    enum {
        HW_SHARERS_TABLE,  /* one sharer a row */
        HW_SHARERS_ACROSS, /* every cell is an id */
        HW_SHARERS_WORDS,  /* every word of the one cell is an id */
        HW_SHARERS_SPACED  /* the one cell is an id, a space and a time */
    } shape;
    size_t id, time; /* columns; `time` may be HW_NO_COLUMN */
    size_t width;    /* the most cells that a row may have */
    size_t titles;
    const hw_row *header; /* NULL if there is none */
} hw_sharer_layout;

hw_status hw_sharer_layout_find(const hw_table *table, const hw_read_options *options,
                                hw_sharer_layout *layout);
/* Takes the first word off the trimmed `*text`, and leaves the rest trimmed. */
hw_text hw_sharers_take_word(hw_text *text);

#endif
