/* The times of one file or request. Some can be read only once all have been seen: 3/4/2024 is
 * March or April as the other dates show, and the epoch among recent dates is a missing time.
 *
 * So a caller reads every time with hw_times_read, calls hw_times_finish, and then passes each
 * number of seconds that it kept through hw_times_final. */
#ifndef HEADWATER_TIMES_H
#define HEADWATER_TIMES_H

#include "headwater/formats.h"

/* Seconds from here up are no time, but stand for one that hw_times_final will give. */
#define HW_TIME_PENDING 1e15

/* As the members of hw_sharer that have these names. */
typedef struct hw_time {
    double seconds; /* Unix seconds; NAN if unknown; or at least HW_TIME_PENDING */
    float span;
    bool zoneless;
} hw_time;

typedef enum hw_date_order {
    HW_ORDER_OPEN,
    HW_ORDER_DAY_FIRST,
    HW_ORDER_MONTH_FIRST
} hw_date_order;

/* A time as it was written, kept for a message. */
typedef struct hw_time_example {
    char text[64]; /* empty while there is none */
    uint64_t line;
} hw_time_example;

/* All is private. A zeroed one is open, with no options. */
typedef struct hw_times {
    struct hw_zone *zone;
    hw_date_order order;
    bool order_stated;
    struct hw_pending_time *pending;
    size_t pending_count, pending_capacity;
    bool has_dates, has_delays; /* times after 1973, and times soon after 0 */
    bool has_fraction;          /* of a day, if the numbers are a spreadsheet's */
    hw_time_example serial, ambiguous, decisive, short_year, with_zone, without_zone, zero, epoch;
} hw_times;

/* Heeds the options timezone and date_order. Close it after a failure too. */
hw_status hw_times_open(hw_context *ctx, const hw_read_options *options, hw_times *times);
void hw_times_close(hw_times *times);

/* Reads a date with or without its time of day, or a number of seconds, milliseconds, microseconds
 * or nanoseconds. `clock` is the time of day if another column has it, or else empty. Empty text,
 * words such as NA, and zero dates are unknown times. Fails with `invalid_time`, which blames
 * `line` unless that is 0. */
hw_status hw_times_read(hw_context *ctx, hw_times *times, hw_text text, hw_text clock,
                        uint64_t line, hw_time *time);
hw_status hw_times_read_number(hw_context *ctx, hw_times *times, double number, uint64_t line,
                               hw_time *time);

/* Whether a date such as 3/4/2024 still waits for another to tell the day from the month. */
static inline bool hw_times_lack_order(const hw_times *times) {
    return times->ambiguous.text[0] && times->order == HW_ORDER_OPEN;
}

/* Fails with `invalid_time` if nothing told the day from the month. May warn of `unknown_times`,
 * `mixed_time_zones`, `serial_dates` and `year_assumed`. */
hw_status hw_times_finish(hw_context *ctx, const hw_times *times, hw_warnings *warnings);
/* `seconds` itself, unless it was pending. The result may be NAN. */
double hw_times_final(const hw_times *times, double seconds);

#endif
