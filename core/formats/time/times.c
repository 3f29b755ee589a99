#include "headwater/times.h"

#include <assert.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "formats/text/names.h"
#include "formats/text/number.h"
#include "formats/time/written.h"
#include "formats/time/zone.h"

/* Times below this, early in 1973, are taken for delays from some start and not for dates. */
#define FIRST_DATE 1e8

enum {
    FARTHEST_ZONE = 14 * 3600,
    ZONE_STEP = 15 * 60,
    /* A spreadsheet's numbers for the first days of 1970, 2000 and 2050. */
    SERIAL_1970 = 25569,
    FIRST_SERIAL = 36526,
    LAST_SERIAL = 54789
};

static const char how_to_write[] = "Write it year first, as in 2025-04-03 or "
                                   "2025-04-03T14:30:00+02:00, or as Unix seconds.";

typedef struct hw_pending_time {
    double day_first, month_first;
    bool epoch;
    double serial; /* a number that may count a spreadsheet's days, or 0 */
} hw_pending_time;

hw_status hw_times_open(hw_context *ctx, const hw_read_options *options, hw_times *times) {
    static const char *const orders[] = {"auto", "dmy", "mdy", NULL};
    *times = (hw_times){0};
    int order = options->date_order ? hw_text_choice(hw_text_of(options->date_order), orders) : 0;
    if (order < 0)
        return hw_option_refuse(ctx, "date_order", options->date_order, "dmy or mdy");
    times->order = (hw_date_order)order;
    times->order_stated = times->order != HW_ORDER_OPEN;
    return options->timezone ? hw_zone_open(ctx, options->timezone, &times->zone) : HW_OK;
}

void hw_times_close(hw_times *times) {
    hw_free(times->zone);
    hw_free(times->pending);
    times->zone = NULL;
    times->pending = NULL;
}

static void remember(hw_time_example *example, hw_text text, uint64_t line) {
    if (example->text[0])
        return;
    snprintf(example->text, sizeof example->text, "%.*s", HW_QUOTE(text));
    example->line = line;
}

typedef struct citation {
    char text[128];
} citation;

static citation cite(hw_text text, uint64_t line) {
    citation made;
    if (line)
        snprintf(made.text, sizeof made.text, "\"%.*s\" on line %" PRIu64, HW_QUOTE(text), line);
    else
        snprintf(made.text, sizeof made.text, "\"%.*s\"", HW_QUOTE(text));
    return made;
}

static citation cite_example(const hw_time_example *example) {
    return cite(hw_text_of(example->text), example->line);
}

static hw_status refuse(hw_context *ctx, hw_text text, uint64_t line, const char *fault,
                        const char *advice) {
    return hw_fail_line(ctx, HW_ERR_INVALID, "invalid_time", line, "The time %s %s. %s",
                        cite(text, line).text, fault, advice);
}

static hw_status postpone(hw_context *ctx, hw_times *times, hw_pending_time value, hw_time *time) {
    size_t count = times->pending_count;
    const hw_pending_time *last = count ? &times->pending[count - 1] : NULL;
    if (!last || last->day_first != value.day_first || last->month_first != value.month_first ||
        value.serial > 0) {
        HW_TRY(hw_reserve(ctx, &times->pending, &times->pending_capacity, count + 1, sizeof value));
        times->pending[times->pending_count++] = value;
    }
    time->seconds = HW_TIME_PENDING + (double)(times->pending_count - 1);
    return HW_OK;
}

static hw_status accept(hw_context *ctx, hw_times *times, double seconds, bool epoch,
                        hw_time *time) {
    if (epoch)
        return postpone(ctx, times, (hw_pending_time){seconds, seconds, true, 0}, time);
    times->has_dates |= seconds >= FIRST_DATE;
    times->has_delays |= fabs(seconds) < FIRST_DATE;
    time->seconds = seconds;
    return HW_OK;
}

hw_status hw_times_read_number(hw_context *ctx, hw_times *times, double number, uint64_t line,
                               hw_time *time) {
    *time = (hw_time){.seconds = NAN};
    double size = fabs(number), unit = 1;
    if (!(size < 1e20))
        return hw_fail_line(ctx, HW_ERR_INVALID, "invalid_time", line,
                            "The time %g is out of range. Give Unix seconds or milliseconds.",
                            number);
    /* 1e11 seconds is in the year 5138, and 1e11 milliseconds in 1973. */
    while (size >= 1e11 * unit)
        unit *= 1e3;
    bool epoch = number == 0 || number == -1;
    hw_time_example *example = epoch ? &times->epoch : &times->with_zone;
    if (!example->text[0] && (epoch || size >= FIRST_DATE)) {
        snprintf(example->text, sizeof example->text, "%.0f", number);
        example->line = line;
    }
    return accept(ctx, times, number / unit, epoch, time);
}

/* Unix seconds under one order of day and month, or NAN if there is no such day. */
static double to_utc(const hw_times *times, const hw_written_time *written, hw_date_order order) {
    double local;
    if (!hw_written_time_seconds(written, order, &local))
        return NAN;
    if (written->has_offset)
        return local - written->offset;
    return times->zone ? local - hw_zone_offset(times->zone, local) : local;
}

/* A date that can be read only one way shows how the others are written. */
static hw_status learn_order(hw_context *ctx, hw_times *times, hw_date_order order, hw_text text,
                             uint64_t line) {
    if (times->order == HW_ORDER_OPEN) {
        times->order = order;
        remember(&times->decisive, text, line);
    }
    if (times->order == order)
        return HW_OK;
    if (times->order_stated)
        return refuse(ctx, text, line, "is not on the calendar in the order of date_order",
                      "Correct one or the other.");
    char fault[200];
    snprintf(fault, sizeof fault, "has the %s first, but %s has not",
             order == HW_ORDER_DAY_FIRST ? "day" : "month", cite_example(&times->decisive).text);
    return refuse(ctx, text, line, fault, how_to_write);
}

static hw_status place(hw_context *ctx, hw_times *times, const hw_written_time *written,
                       hw_text text, uint64_t line, hw_time *time) {
    double seconds = to_utc(times, written, HW_ORDER_DAY_FIRST);
    if (!written->ordered && written->day != written->month) {
        double month_first = to_utc(times, written, HW_ORDER_MONTH_FIRST);
        if (isnan(seconds) || isnan(month_first))
            HW_TRY(learn_order(ctx, times,
                               isnan(seconds) ? HW_ORDER_MONTH_FIRST : HW_ORDER_DAY_FIRST, text,
                               line));
        if (times->order == HW_ORDER_OPEN) {
            remember(&times->ambiguous, text, line);
            times->has_dates = true;
            return postpone(ctx, times, (hw_pending_time){seconds, month_first, false, 0}, time);
        }
        if (times->order == HW_ORDER_MONTH_FIRST)
            seconds = month_first;
    }
    /* The epoch, as a clock in any zone shows it. */
    bool epoch = fabs(seconds) <= FARTHEST_ZONE && fmod(seconds, ZONE_STEP) == 0;
    if (epoch)
        remember(&times->epoch, text, line);
    return accept(ctx, times, seconds, epoch, time);
}

static hw_status read_written(hw_context *ctx, hw_times *times, hw_text text, uint64_t line,
                              hw_time *time) {
    hw_written_time written;
    const char *fault = hw_written_time_parse(text, &written);
    if (fault)
        return hw_cell_is_missing(text) ? HW_OK : refuse(ctx, text, line, fault, how_to_write);
    if (written.zero) {
        remember(&times->zero, text, line);
        return HW_OK;
    }
    if (written.zone.length && !written.has_offset) {
        if (!hw_zone_abbreviation(times->zone, written.zone, &written.offset))
            return refuse(ctx, text, line, "has a zone that is unknown or has several meanings",
                          "Set timezone= to a place that uses it, such as America/Chicago or "
                          "Asia/Kolkata, or write an offset such as +05:30.");
        written.has_offset = true;
    }
    if (written.short_year)
        remember(&times->short_year, text, line);
    time->span = written.has_clock ? 0 : HW_DAY_SECONDS;
    time->zoneless = !written.has_offset && !times->zone;
    if (written.has_clock && written.year > 1970)
        remember(time->zoneless ? &times->without_zone : &times->with_zone, text, line);
    return place(ctx, times, &written, text, line, time);
}

/* A date that lost its format in a spreadsheet is a count of days. So is a delay of 10 to 15 hours
 * in seconds, but that comes among shorter ones. */
static hw_status read_numeral(hw_context *ctx, hw_times *times, hw_text text, double number,
                              uint64_t line, hw_time *time) {
    if (times->has_delays || number < FIRST_SERIAL || number >= LAST_SERIAL)
        return hw_times_read_number(ctx, times, number, line, time);
    remember(&times->serial, text, line);
    times->has_fraction |= number != floor(number);
    double local = round((number - SERIAL_1970) * HW_DAY_SECONDS);
    double seconds = times->zone ? local - hw_zone_offset(times->zone, local) : local;
    return postpone(ctx, times, (hw_pending_time){seconds, seconds, false, number}, time);
}

/* A date up to its time of day, if that is all zeros. */
static hw_text without_midnight(hw_text text) {
    size_t length = text.length;
    while (length && strchr("0:.", text.data[length - 1]))
        length--;
    bool found = length && strchr(" T", text.data[length - 1]) &&
                 memchr(text.data + length, ':', text.length - length);
    return found ? (hw_text){text.data, length - 1} : text;
}

hw_status hw_times_read(hw_context *ctx, hw_times *times, hw_text text, hw_text clock,
                        uint64_t line, hw_time *time) {
    *time = (hw_time){.seconds = NAN};
    text = hw_written_time_unquoted(hw_text_trim(text));
    double number;
    if (!text.length)
        return HW_OK;
    if (hw_number_parse(text, &number))
        return read_numeral(ctx, times, text, number, line, time);
    char joined[200];
    if (clock.length && !hw_cell_is_missing(clock) &&
        hw_cell_is_bare_date(without_midnight(text))) {
        snprintf(joined, sizeof joined, "%.*s %.*s", HW_QUOTE(without_midnight(text)),
                 HW_QUOTE(clock));
        text = hw_text_of(joined);
    }
    return read_written(ctx, times, text, line, time);
}

/* Among delays, 0 is the start. Among dates, it is what a program writes for none. */
static bool epoch_is_unknown(const hw_times *times) {
    return times->has_dates && !times->has_delays;
}

static bool serials_are_dates(const hw_times *times) {
    return !times->has_delays &&
           (times->has_dates || (times->has_fraction && !times->epoch.text[0]));
}

hw_status hw_times_finish(hw_context *ctx, const hw_times *times, hw_warnings *warnings) {
    if (times->ambiguous.text[0] && times->order == HW_ORDER_OPEN)
        return refuse(ctx, hw_text_of(times->ambiguous.text), times->ambiguous.line,
                      "is ambiguous: either the day or the month may come first, and no other "
                      "date tells which",
                      "Set date_order=dmy or date_order=mdy, or write the year first, as in "
                      "2025-04-03.");
    if (times->zero.text[0] || (times->epoch.text[0] && epoch_is_unknown(times)))
        hw_warn(warnings, "unknown_times",
                "The time %s is what programs write when they have none. It, and any like it, was "
                "read as unknown.",
                cite_example(times->zero.text[0] ? &times->zero : &times->epoch).text);
    if (times->with_zone.text[0] && times->without_zone.text[0])
        hw_warn(warnings, "mixed_time_zones",
                "Times with and without an offset are mixed: %s has none, unlike %s, so it may be "
                "off by hours. Set timezone= to say where it was taken.",
                cite_example(&times->without_zone).text, cite_example(&times->with_zone).text);
    if (times->serial.text[0] && serials_are_dates(times))
        hw_warn(
            warnings, "serial_dates",
            "The time %s, and any like it, was read as a spreadsheet's count of days from 1900.",
            cite_example(&times->serial).text);
    if (times->short_year.text[0] && !times->order_stated)
        hw_warn(warnings, "year_assumed",
                "In %s, the last number of the date was read as the year. If it is not, write "
                "years with four digits.",
                cite_example(&times->short_year).text);
    return HW_OK;
}

double hw_times_final(const hw_times *times, double seconds) {
    if (!(seconds >= HW_TIME_PENDING))
        return seconds;
    size_t index = (size_t)(seconds - HW_TIME_PENDING);
    assert(index < times->pending_count);
    const hw_pending_time *pending = &times->pending[index];
    if (pending->serial > 0 && !serials_are_dates(times))
        return pending->serial;
    if (pending->epoch && epoch_is_unknown(times))
        return NAN;
    return times->order == HW_ORDER_MONTH_FIRST ? pending->month_first : pending->day_first;
}
