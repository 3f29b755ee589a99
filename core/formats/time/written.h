/* A date and a time of day, taken apart as they were written. */
#ifndef HW_FORMATS_WRITTEN_H
#define HW_FORMATS_WRITTEN_H

#include "headwater/times.h"

enum {
    HW_DAY_SECONDS = 86400
};

typedef struct hw_written_time {
    /* Unless `ordered`, `day` is the first number and `month` the second, whichever they are. */
    int year, month, day;
    bool ordered, short_year;
    bool zero;    /* a date that programs write for none, such as 0000-00-00 */
    double clock; /* seconds from midnight */
    bool has_clock;
    int offset; /* seconds east of UTC */
    bool has_offset;
    hw_text zone; /* a name such as EDT, or empty */
} hw_written_time;

/* Without the quotes that a tool left round it in writing JSON into a cell. */
hw_text hw_written_time_unquoted(hw_text text);
/* NULL, or what is wrong with `text`, as words to follow "The time …". */
const char *hw_written_time_parse(hw_text text, hw_written_time *time);
/* Its date and clock as if they were UTC. False if there is no such day in that order. */
bool hw_written_time_seconds(const hw_written_time *time, hw_date_order order, double *seconds);

/* Days from 1970-01-01, in the Gregorian calendar. `month` is from 1 to 12. */
int64_t hw_days_from_epoch(int year, int month, int day);
int hw_days_in_month(int year, int month);

/* Whether a cell is a date, even an ambiguous one, or a number the size of recent Unix times. */
bool hw_cell_is_time(hw_text cell);
/* Whether it is a date with no time of day. */
bool hw_cell_is_bare_date(hw_text cell);
/* Whether it is a time of day with no date. */
bool hw_cell_is_clock(hw_text cell);
/* Whether it is a word for no value, such as NA or null. */
bool hw_cell_is_missing(hw_text cell);

#endif
