/* The parts of a date and a time of day are taken in whatever order they come, so one reader serves
 * RFC 3339, e-mail's, Twitter's and "8:19 PM · Oct 10, 2018". */
#include "formats/time/written.h"

#include <assert.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "formats/text/names.h"
#include "formats/text/number.h"

enum {
    LONGEST_ZONE_NAME = 5,
    FIRST_SHORT_YEAR = 69 /* 69 is 1969 and 68 is 2068, as in POSIX */
};

typedef struct parts {
    const char *at, *end;
    int numbers[3], widths[3], count; /* the date's numbers, as written */
    int month;                        /* from 1, if it was named */
    int hour, minute, offset;
    double second;
    bool has_clock, has_half, has_offset;
    bool says_utc, dashed; /* a dash lies between the date's numbers */
    hw_text zone;
} parts;

static bool take(parts *time, char byte) {
    bool found = time->at < time->end && *time->at == byte;
    time->at += found;
    return found;
}

/* Up to `most` digits; returns how many there were. */
static int take_number(parts *time, int most, int *value) {
    int width = 0;
    for (*value = 0; width < most && time->at < time->end && hw_is_digit(*time->at); width++)
        *value = *value * 10 + (*time->at++ - '0');
    return width;
}

static bool take_offset(parts *time) {
    int sign = *time->at++ == '-' ? -1 : 1, hours, minutes;
    int width = take_number(time, 2, &hours);
    bool colon = take(time, ':');
    int more = take_number(time, 2, &minutes);
    time->offset = sign * (hours * 3600 + minutes * 60);
    time->has_offset = true;
    return width && (more == 2 || (!more && !colon)) && hours < 24 && minutes < 60;
}

/* What follows the hour. A field may lack its leading zero if a colon sets it apart. */
static bool take_clock(parts *time, int hour, bool divided) {
    int second = 0;
    if (time->has_clock || take_number(time, 2, &time->minute) < (divided ? 1 : 2))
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
    return colon ? width > 0 : width != 1;
}

/* The length of the space that starts `text`, which may be a no-break or a thin one; or 0. */
static size_t space_length(hw_text text) {
    static const char *const spaces[] = {" ", "\xC2\xA0", "\xE2\x80\xAF", "\xE2\x80\x89"};
    for (size_t i = 0; i < sizeof spaces / sizeof *spaces; i++)
        if (hw_text_starts(text, spaces[i]))
            return strlen(spaces[i]);
    return 0;
}

static hw_text rest_from(const parts *time, const char *at) {
    return (hw_text){at, (size_t)(time->end - at)};
}

/* The length of the "PM", "p.m" or "p. m" at `at`, or of the same for the morning; or 0. */
static size_t half_length(const parts *time, const char *at) {
    const char *start = at;
    if (at == time->end || ((*at | 0x20) != 'a' && (*at | 0x20) != 'p'))
        return 0;
    if (++at < time->end && *at == '.')
        at++;
    at += space_length(rest_from(time, at));
    if (at == time->end || (*at++ | 0x20) != 'm' || (at < time->end && hw_is_letter(*at)))
        return 0;
    return (size_t)(at - start);
}

/* As in "9 PM". */
static bool half_follows(const parts *time) {
    hw_text rest = hw_text_trim(rest_from(time, time->at));
    return half_length(time, rest.data + space_length(rest));
}

static bool take_digits(parts *time) {
    int value, width = take_number(time, time->count == 3 ? 2 : 8, &value);
    bool colon = take(time, ':');
    if (!colon && !time->has_clock && width <= 2 && half_follows(time)) {
        time->has_clock = true;
        time->hour = value;
        return true;
    }
    if (colon || time->count == 3)
        return width <= 2 && take_clock(time, value, colon);
    if (width == 8 && !time->count) {
        *time = (parts){.at = time->at,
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

static bool take_half(parts *time, bool afternoon) {
    bool valid = time->has_clock && !time->has_half && time->hour >= 1 && time->hour <= 12;
    time->has_half = true;
    time->hour = time->hour % 12 + (afternoon ? 12 : 0);
    return valid;
}

static bool take_word(parts *time) {
    hw_text word = {time->at, half_length(time, time->at)};
    time->at += word.length;
    if (word.length)
        return take_half(time, (word.data[0] | 0x20) == 'p');
    for (; time->at < time->end && hw_is_letter(*time->at); time->at++)
        word.length++;
    if (hw_name_rank(word, "z utc gmt") >= 0) {
        time->says_utc = true;
        return true;
    }
    if (hw_name_rank(word, "t at st nd rd th") >= 0 ||
        abbreviation_rank(word, "monday tuesday wednesday thursday friday saturday sunday") >= 0)
        return true;
    int month = 1 + abbreviation_rank(word, "january february march april may june july august "
                                            "september october november december");
    if (month && !time->month) {
        time->month = month;
        return true;
    }
    bool may_be_zone = time->has_clock && !time->zone.length && word.length <= LONGEST_ZONE_NAME;
    time->zone = word;
    return !month && may_be_zone;
}

static bool take_part(parts *time) {
    char byte = *time->at;
    if (hw_is_digit(byte))
        return take_digits(time);
    if (hw_is_letter(byte))
        return take_word(time);
    /* JavaScript and e-mail name the zone in brackets after its offset. */
    if (time->has_offset && (byte == '(' || byte == '[') && strchr(")]", time->end[-1])) {
        time->at = time->end;
        return true;
    }
    bool in_date = time->at[-1] != ' ' && time->count && time->count < (time->month ? 2 : 3);
    if (time->has_clock && (byte == '+' || (byte == '-' && !in_date)) && time->at + 1 < time->end &&
        hw_is_digit(time->at[1]))
        return !time->has_offset && take_offset(time);
    time->dashed |= byte == '-' && in_date;
    size_t space = space_length(rest_from(time, time->at));
    time->at += space;
    if (space)
        return true;
    static const char *const gaps[] = {",", "-", "/", ".", "_", "·", "•", "・", "–", "—"};
    for (size_t i = 0; i < sizeof gaps / sizeof *gaps; i++)
        if (hw_text_starts(rest_from(time, time->at), gaps[i])) {
            time->at += strlen(gaps[i]);
            return true;
        }
    return false;
}

hw_text hw_written_time_unquoted(hw_text text) {
    while (text.length > 2 && (text.data[0] == '"' || text.data[0] == '\'') &&
           text.data[text.length - 1] == text.data[0])
        text = hw_text_trim((hw_text){text.data + 1, text.length - 2});
    return text;
}

static const char *take_all(hw_text text, parts *time) {
    text = hw_written_time_unquoted(text);
    *time = (parts){.at = text.data, .end = text.data + text.length};
    if (!text.length || !(hw_is_digit(*time->at) || hw_is_letter(*time->at)))
        return "cannot be read";
    while (time->at < time->end)
        if (!take_part(time))
            return time->has_clock && hw_is_letter(time->at[-1])
                       ? "has a zone or word that cannot be read"
                       : "cannot be read";
    return NULL;
}

/* A year of two digits is taken to come last, as spreadsheets write it. That is not safe in
 * 24-03-14, which may be a short form of ISO 8601. */
static const char *place_date(const parts *from, hw_written_time *time) {
    const int *numbers = from->numbers;
    int last = from->month ? 1 : 2;
    if (from->count != last + 1)
        return "cannot be read";
    bool year_first = from->widths[0] == 4;
    time->short_year = !year_first && from->widths[last] == 2 && (from->month || !from->dashed);
    if (year_first == (from->widths[last] == 4) && !time->short_year)
        return "is ambiguous: it needs one year of four digits";
    time->year = year_first ? numbers[0] : numbers[last];
    if (time->short_year)
        time->year += time->year < FIRST_SHORT_YEAR ? 2000 : 1900;
    time->ordered = year_first || from->month;
    time->month = from->month ? from->month : numbers[1];
    time->day = year_first ? numbers[last] : numbers[0];
    return NULL;
}

/* Those of MySQL, of Go and .NET, of Windows, and of spreadsheets. */
static bool is_zero_date(const hw_written_time *time) {
    bool new_year = time->month <= 1 && time->day <= 1;
    return (!time->month && !time->day) ||
           (new_year && (time->year <= 1 || time->year == 1601 || time->year == 1900)) ||
           (time->year == 1899 && time->month + time->day >= 12 + 30);
}

const char *hw_written_time_parse(hw_text text, hw_written_time *time) {
    parts from;
    const char *fault = take_all(text, &from);
    if (fault)
        return fault;
    *time = (hw_written_time){.clock = from.hour * 3600 + from.minute * 60 + from.second,
                              .has_clock = from.has_clock,
                              .offset = from.offset,
                              .has_offset = from.has_offset || from.says_utc,
                              .zone = from.zone};
    fault = place_date(&from, time);
    if (fault)
        return fault;
    time->zero = is_zero_date(time);
    double seconds;
    bool on_calendar = time->zero || hw_written_time_seconds(time, HW_ORDER_DAY_FIRST, &seconds) ||
                       hw_written_time_seconds(time, HW_ORDER_MONTH_FIRST, &seconds);
    bool on_clock =
        from.minute <= 59 && from.second < 61 && (from.hour <= 23 || time->clock == HW_DAY_SECONDS);
    return on_calendar && on_clock ? NULL : "is not on the calendar or the clock";
}

int hw_days_in_month(int year, int month) {
    static const int days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    assert(month >= 1 && month <= 12);
    bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return month == 2 && leap ? 29 : days[month - 1];
}

/* Years are counted from March, so that a leap day ends one, and from 400 years before year 0, so
 * that none is negative. */
int64_t hw_days_from_epoch(int year, int month, int day) {
    const int64_t days_to_1970 = 719468 + 146097;
    int64_t years = 400 + (month <= 2 ? year - 1 : year);
    int64_t days_to_month = (153 * ((month + 9) % 12) + 2) / 5;
    int64_t days_to_year = years * 365 + years / 4 - years / 100 + years / 400;
    return days_to_year + days_to_month + day - 1 - days_to_1970;
}

bool hw_written_time_seconds(const hw_written_time *time, hw_date_order order, double *seconds) {
    bool swap = !time->ordered && order == HW_ORDER_MONTH_FIRST;
    int month = swap ? time->day : time->month, day = swap ? time->month : time->day;
    if (month < 1 || month > 12 || day < 1 || day > hw_days_in_month(time->year, month))
        return false;
    *seconds = (double)(hw_days_from_epoch(time->year, month, day) * HW_DAY_SECONDS) + time->clock;
    return true;
}

bool hw_cell_is_time(hw_text cell) {
    double value;
    if (hw_number_parse(hw_written_time_unquoted(cell), &value))
        return (value > 3e8 && value < 3e9) || (value > 3e11 && value < 3e12);
    hw_written_time time;
    const char *fault = hw_written_time_parse(cell, &time);
    return !fault || hw_text_starts(hw_text_of(fault), "is ambiguous");
}

bool hw_cell_is_bare_date(hw_text cell) {
    hw_written_time time;
    return !hw_number_any(cell) && !hw_written_time_parse(cell, &time) && !time.has_clock;
}

bool hw_cell_is_clock(hw_text cell) {
    parts time;
    return !take_all(cell, &time) && time.has_clock && !time.count && !time.month;
}

bool hw_cell_is_missing(hw_text cell) {
    if (cell.length && hw_is_digit(cell.data[0])) /* as most times do; this is asked of every row */
        return false;
    return hw_name_rank(cell, "na nan nat null none unknown undefined") >= 0 ||
           hw_text_is(cell, "\\N");
}
