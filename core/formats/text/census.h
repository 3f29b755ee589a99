/* What the first values of a column are like, for when its heading says too little or misleads. */
#ifndef HW_FORMATS_CENSUS_H
#define HW_FORMATS_CENSUS_H

#include "formats/text/table.h"

/* Start zeroed. Each value is counted as at most one of the sorts from `truths` to `prose`. */
typedef struct hw_census {
    uint32_t filled;
    uint32_t truths; /* words such as "true" and "no", but not 0 and 1 */
    uint32_t numbers;
    uint32_t dates; /* written ones, not numbers */
    uint32_t links;
    uint32_t structures; /* a dictionary or an object, written out in a cell */
    uint32_t prose;
    uint32_t zeros;      /* of the numbers */
    uint32_t unix_times; /* of the numbers, those the size of recent times */
    uint32_t posts;      /* of the links, those to a post whose address names its author */
    uint32_t handles;    /* single words that start with @ */
    uint32_t repeats;    /* values that equal the one before */
    uint64_t prose_bytes, last;
} hw_census;

void hw_census_add(hw_census *census, hw_text value);
/* Of the sampled rows below `header`, which is NULL if there is none. */
hw_census hw_census_of_column(const hw_table *table, const hw_row *header, size_t column);

/* Whether a sampled value comes twice in a column, before any of its cells is empty. */
bool hw_column_repeats(const hw_table *table, const hw_row *header, size_t column);

/* Whether `count` is more than half of the values. */
static inline bool hw_census_mostly(const hw_census *census, uint32_t count) {
    return 2 * count > census->filled;
}

/* Whether a cell is what R, pandas and databases write in an empty one. */
bool hw_cell_is_blank(hw_text cell);
/* Whether it starts as JSON's objects or Python's dictionaries and objects do, or a list of them.
 */
bool hw_cell_is_structure(hw_text cell);

#endif
