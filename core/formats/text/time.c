/* Times as people write them. The parts of a date and a time of day are taken in whatever order
 * they come, so one reader serves RFC 3339, e-mail's, Twitter's and "8:19 PM · Oct 10, 2018". */
#include <math.h>
#include <string.h>
#include <strings.h>
#include <time.h>

#include "formats/text/names.h"
#include "formats/text/number.h"
#include "formats/text/table.h"

typedef struct moment {
    const char *at, *end;
    int numbers[3], widths[3], count; /* the date's numbers, as written */
    int month;                        /* from 1, if it was named */
    int hour, minute, offset;
    double second;
    bool has_clock, has_offset, has_half;
} moment;

static bool take(moment *time, char byte) {
    bool found = time->at < time->end && *time->at == byte;
    time->at += found;
    return found;
}

/* Up to `most` digits; returns how many there were. */
static int take_number(moment *time, int most, int *value) {
    int width = 0;
    for (*value = 0; width < most && time->at < time->end && hw_is_digit(*time->at); width++)
        *value = *value * 10 + (*time->at++ - '0');
    return width;
}

static bool take_offset(moment *time) {
    int sign = *time->at++ == '-' ? -1 : 1, hours, minutes;
    int width = take_number(time, 2, &hours);
    bool colon = take(time, ':');
    int more = take_number(time, 2, &minutes);
    time->offset = sign * (hours * 3600 + minutes * 60);
    time->has_offset = true;
    return width && (more == 2 || (!more && !colon)) && hours < 24 && minutes < 60;
}

/* What follows the hour. */
static bool take_clock(moment *time, int hour) {
    int second = 0;
    if (time->has_clock || take_number(time, 2, &time->minute) != 2)
        return false;
    bool colon = take(time, ':');
    int width = take_number(time, 2, &second);
    time->has_clock = true;
    time->hour = hour;
    time->second = second;
    if (width && (take(time, '.') || take(time, ','))) {
        int fraction, places = take_number(time, 9, &fraction);
        time->second += fraction / pow(10, places);
        while (take_number(time, 9, &fraction))
            continue;
    }
    return width == 2 || (!width && !colon);
}

static bool take_digits(moment *time) {
    int value, width = take_number(time, time->count == 3 ? 2 : 8, &value);
    if (take(time, ':') || time->count == 3)
        return take_clock(time, value);
    if (width == 8 && !time->count) {
        *time = (moment){.at = time->at,
                         .end = time->end,
                         .numbers = {value / 10000, value / 100 % 100, value % 100},
                         .widths = {4, 2, 2},
                         .count = 3};
        return true;
    }
    time->numbers[time->count] = value;
    time->widths[time->count++] = width;
    return width <= 2 || width == 4;
}

/* The position of the name that `word` is, or is three or more letters of; or -1. */
static int abbreviation_rank(hw_text word, const char *names) {
    for (int rank = 0; *names && word.length >= 3; rank++) {
        hw_text name = hw_name_next(&names);
        if (word.length <= name.length && strncasecmp(word.data, name.data, word.length) == 0)
            return rank;
    }
    return -1;
}

static bool take_word(moment *time) {
    hw_text word = {time->at, 0};
    for (; time->at < time->end && hw_is_letter(*time->at); time->at++)
        word.length++;
    if (hw_name_rank(word, "t z utc gmt at st nd rd th") >= 0 ||
        abbreviation_rank(word, "monday tuesday wednesday thursday friday saturday sunday") >= 0)
        return true;
    int half = hw_name_rank(word, "am pm");
    if (half >= 0) {
        bool valid = time->has_clock && !time->has_half && time->hour >= 1 && time->hour <= 12;
        time->has_half = true;
        time->hour = time->hour % 12 + 12 * half;
        return valid;
    }
    bool first = !time->month;
    time->month = 1 + abbreviation_rank(word, "january february march april may june july august "
                                              "september october november december");
    return first && time->month;
}

static bool take_part(moment *time) {
    char byte = *time->at;
    if (hw_is_digit(byte))
        return take_digits(time);
    if (hw_is_letter(byte))
        return take_word(time);
    bool in_date = time->at[-1] != ' ' && time->count + (time->month > 0) < 3 && time->count;
    if (time->has_clock && (byte == '+' || (byte == '-' && !in_date)) && time->at + 1 < time->end &&
        hw_is_digit(time->at[1]))
        return !time->has_offset && take_offset(time);
    static const char *const gaps[] = {" ", ",",        "-",        "/",           ".",
                                       "_", "\xC2\xB7", "\xC2\xA0", "\xE2\x80\xAF"};
    for (size_t i = 0; i < sizeof gaps / sizeof *gaps; i++)
        if (hw_text_starts((hw_text){time->at, (size_t)(time->end - time->at)}, gaps[i])) {
            time->at += strlen(gaps[i]);
            return true;
        }
    return false;
}

/* Fills in the year, month and day, or says why not. */
static const char *order_date(const moment *time, struct tm *date) {
    const int *numbers = time->numbers;
    int last = time->month ? 1 : 2;
    if (time->count != last + 1)
        return "cannot be read";
    bool year_first = time->widths[0] == 4;
    if (year_first == (time->widths[last] == 4))
        return "is ambiguous: it needs one year of four digits";
    int month = year_first ? numbers[1] : numbers[0], day = year_first ? numbers[2] : numbers[1];
    if (time->month) {
        month = time->month;
        day = numbers[year_first];
    } else if (!year_first && month > 12) {
        day = month;
        month = numbers[1];
    } else if (!year_first && day <= 12 && day != month) {
        return "is ambiguous: either the day or the month may come first";
    }
    *date = (struct tm){
        .tm_year = numbers[year_first ? 0 : last] - 1900, .tm_mon = month - 1, .tm_mday = day};
    return NULL;
}

static const char *read_moment(hw_text text, double *seconds) {
    moment time = {.at = text.data, .end = text.data + text.length};
    if (!text.length || !(hw_is_digit(*time.at) || hw_is_letter(*time.at)))
        return "cannot be read";
    while (time.at < time.end)
        if (!take_part(&time))
            return time.has_clock && hw_is_letter(time.at[-1])
                       ? "has a zone or word that cannot be read"
                       : "cannot be read";
    struct tm date;
    const char *fault = order_date(&time, &date);
    if (fault)
        return fault;
    struct tm written = date;
    double midnight = (double)timegm(&date);
    double clock = time.hour * 3600 + time.minute * 60 + time.second;
    if (date.tm_mon != written.tm_mon || date.tm_mday != written.tm_mday || time.minute > 59 ||
        time.second >= 61 || (time.hour > 23 && clock != 86400))
        return "is not on the calendar or the clock";
    *seconds = midnight - time.offset + clock;
    return NULL;
}

bool hw_cell_is_time(hw_text cell) {
    double value;
    if (hw_number_parse(cell, &value))
        return (value > 3e8 && value < 3e9) || (value > 3e11 && value < 3e12);
    const char *fault = read_moment(cell, &value);
    return !fault || hw_text_starts(hw_text_of(fault), "is ambiguous");
}

hw_status hw_time_from_number(hw_context *ctx, double number, double *seconds) {
    /* 1e11 seconds is in the year 5138, and 1e11 milliseconds in 1973. */
    if (!(fabs(number) < 1e20))
        return hw_fail(ctx, HW_ERR_INVALID, "invalid_time",
                       "The time %g is out of range. Give Unix seconds or milliseconds.", number);
    double size = fabs(number);
    *seconds = number / (size < 1e11 ? 1 : size < 1e14 ? 1e3 : size < 1e17 ? 1e6 : 1e9);
    return HW_OK;
}

hw_status hw_time_parse(hw_context *ctx, hw_text text, double *seconds) {
    text = hw_text_trim(text);
    double number;
    if (hw_number_parse(text, &number))
        return hw_time_from_number(ctx, number, seconds);
    const char *fault = read_moment(text, seconds);
    if (fault)
        return hw_fail(ctx, HW_ERR_INVALID, "invalid_time",
                       "The time \"%.*s\" %s. Write it year first, as in 2025-04-03 or "
                       "2025-04-03T14:30:00+02:00, or as Unix seconds.",
                       HW_QUOTE(text), fault);
    return HW_OK;
}
