/* Which columns hold the time of sharing. Exports have many times, and often split one in two. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "formats/text/census.h"
#include "formats/text/columns.h"
#include "formats/text/names.h"
#include "formats/text/number.h"

#define CREATION_NAMES                                                                             \
    "createdat created creationdate datecreated creationtime createdutc timestamputc"

enum {
    OTHER_NAME_RANK = 100, /* after every name in the vocabulary */
    /* A message spreads in days, and accounts are made over years: this lies well between. */
    LONGEST_SPREAD_DAYS = 180
};

/* Worst first. */
typedef enum fullness {
    NOT_TIMES,
    NO_VALUES,
    CLOCKS,
    NUMBERS, /* too small for dates: delays, years or durations */
    DATES,
    LOCAL_TIMES,
    ABSOLUTE_TIMES
} fullness;

bool hw_heading_times_something_else(hw_text heading) {
    static const char *const words[] = {
        "usercreat", "usertime", "authorcreat", "accountcreat", "pagecreat",  "profile",
        "join",      "regist",   "birth",       "collect",      "retriev",    "scrap",
        "crawl",     "fetch",    "download",    "export",       "index",      "updat",
        "modif",     "edit",     "delet",       "expir",        "lastseen",   "quoted",
        "original",  "parent",   "forward",     "fwd",          "access",     "import",
        "harvest",   "archiv",   "ingest",      "geburt",       "nacimiento", "naissance",
        "рожден",    "регистр",  NULL};
    hw_name name = hw_name_of(heading);
    for (const char *const *word = words; *word; word++)
        if (strstr(name.text, *word))
            return true;
    return false;
}

static bool has_name(const hw_row *header, const char *names) {
    return hw_row_find(header, names) != HW_NO_COLUMN;
}

static bool has_role(const hw_row *header, hw_column_role role) {
    return hw_columns_find(header, role) != HW_NO_COLUMN;
}

/* The days from the earliest sampled time to the latest. */
static double days_spanned(const hw_table *table, const hw_row *header, size_t column) {
    double earliest = INFINITY, latest = -INFINITY;
    for (const hw_row *row = header + 1; row < table->sample + table->sample_count; row++) {
        hw_text cell = hw_row_cell(row, column);
        hw_written_time written;
        double seconds = 0;
        if (hw_number_parse(cell, &seconds))
            seconds = seconds < 1e11 ? seconds : seconds / 1e3;
        else if (!hw_written_time_parse(cell, &written) &&
                 !hw_written_time_seconds(&written, HW_ORDER_DAY_FIRST, &seconds))
            hw_written_time_seconds(&written, HW_ORDER_MONTH_FIRST, &seconds);
        if (seconds > 3e8 && seconds < 3e9) {
            earliest = fmin(earliest, seconds);
            latest = fmax(latest, seconds);
        }
    }
    return (latest - earliest) / HW_DAY_SECONDS;
}

/* A platform's user object has an id, a display name and a handle, and nothing of a post. Where
 * only part of that shows, the times decide. */
size_t hw_columns_find_account_age(const hw_table *table, const hw_row *header) {
    size_t column = hw_row_find(header, CREATION_NAMES);
    if (column == HW_NO_COLUMN || has_role(header, HW_COLUMN_TEXT) ||
        has_role(header, HW_COLUMN_VIA) || has_role(header, HW_COLUMN_PARENT) ||
        has_name(header, "postid tweetid statusid messageid msgid"))
        return HW_NO_COLUMN;
    bool has_id = has_name(header, "id idstr did"),
         has_handle = has_name(header, "username screenname handle acct");
    if (has_id && has_handle && has_name(header, "name displayname"))
        return column;
    bool likely = has_role(header, HW_COLUMN_PROFILE) ||
                  (has_handle && (has_id || has_name(header, "name displayname")));
    return likely && days_spanned(table, header, column) > LONGEST_SPREAD_DAYS ? column
                                                                               : HW_NO_COLUMN;
}

static int rank_heading(hw_text heading, bool of_accounts) {
    if (of_accounts && hw_name_rank(heading, CREATION_NAMES) >= 0)
        return -1;
    int rank = hw_column_rank(heading, HW_COLUMN_TIME);
    if (rank >= 0)
        return rank;
    return hw_name_is_time(heading) && !hw_heading_times_something_else(heading) ? OTHER_NAME_RANK
                                                                                 : -1;
}

static fullness fullness_of_cell(hw_text cell) {
    double number;
    hw_written_time written;
    if (!cell.length || hw_cell_is_missing(cell))
        return NO_VALUES;
    if (hw_number_parse(cell, &number))
        return number > 3e8 ? ABSOLUTE_TIMES : NUMBERS;
    if (hw_written_time_parse(cell, &written))
        return hw_cell_is_clock(cell) ? CLOCKS : NOT_TIMES;
    /* Data frames give a bare date a time of midnight. */
    if (!written.has_clock || (written.clock == 0 && !written.has_offset && !written.zone.length))
        return DATES;
    return written.has_offset || written.zone.length ? ABSOLUTE_TIMES : LOCAL_TIMES;
}

/* That of the fullest sampled cell. */
static fullness fullness_of(const hw_table *table, const hw_row *header, size_t column) {
    fullness best = NOT_TIMES;
    for (const hw_row *row = header + 1; row < table->sample + table->sample_count; row++) {
        fullness found = fullness_of_cell(hw_row_cell(row, column));
        best = found > best ? found : best;
    }
    return best;
}

/* Offsets and abbreviations are the post's. Names of places, in the same column of older exports,
 * are what its author chose in a profile. */
static bool holds_zones(const hw_table *table, const hw_row *header, size_t column) {
    const hw_row *end = table->sample + table->sample_count;
    for (const hw_row *row = header + 1; row < end; row++) {
        char probe[128];
        snprintf(probe, sizeof probe, "0:00 %.*s", HW_QUOTE(hw_row_cell(row, column)));
        if (!hw_cell_is_clock(hw_text_of(probe)) || !hw_row_cell(row, column).length)
            return false;
    }
    return header + 1 < end;
}

hw_time_columns hw_columns_complete_time(const hw_table *table, const hw_row *header, size_t date) {
    hw_time_columns columns = {date, HW_NO_COLUMN, HW_NO_COLUMN};
    fullness found = header && date != HW_NO_COLUMN ? fullness_of(table, header, date) : NOT_TIMES;
    if (found != DATES)
        return columns;
    /* Of several clocks, the next after the date is its own. */
    for (size_t step = 1; step < header->count && columns.clock == HW_NO_COLUMN; step++) {
        size_t i = (date + step) % header->count;
        bool named =
            rank_heading(header->cells[i], false) >= 0 ||
            hw_name_rank(header->cells[i],
                         "hour clock timeofday hora heure uhrzeit ora tijd godzina час") >= 0;
        if (named && fullness_of(table, header, i) == CLOCKS)
            columns.clock = i;
    }
    size_t zone = hw_row_find(header, "timezone tz zone");
    if (columns.clock != HW_NO_COLUMN && zone != HW_NO_COLUMN && holds_zones(table, header, zone))
        columns.zone = zone;
    return columns;
}

/* Under a heading that means nothing to us, the fullest column that holds nothing but dates. */
static hw_time_columns find_dates(const hw_table *table, const hw_row *header) {
    size_t best = HW_NO_COLUMN;
    for (size_t i = 0; i < header->count; i++) {
        hw_census census = hw_census_of_column(table, header, i);
        if (census.dates && census.dates == census.filled &&
            !hw_heading_times_something_else(header->cells[i]) &&
            (best == HW_NO_COLUMN ||
             fullness_of(table, header, i) > fullness_of(table, header, best)))
            best = i;
    }
    return hw_columns_complete_time(table, header, best);
}

/* A column whose name says outright that it is the time of sharing is not given up for a fuller
 * one whose name is vaguer, unless it holds no times at all. */
hw_time_columns hw_columns_find_time(const hw_table *table, const hw_row *header) {
    hw_time_columns best = {HW_NO_COLUMN, HW_NO_COLUMN, HW_NO_COLUMN};
    bool of_accounts = hw_columns_find_account_age(table, header) != HW_NO_COLUMN;
    int best_score = -1;
    for (size_t i = 0; i < header->count; i++) {
        int rank = rank_heading(header->cells[i], of_accounts);
        if (rank < 0)
            continue;
        hw_time_columns columns = hw_columns_complete_time(table, header, i);
        fullness found = fullness_of(table, header, i);
        if (columns.clock != HW_NO_COLUMN)
            found = columns.zone != HW_NO_COLUMN ? ABSOLUTE_TIMES : LOCAL_TIMES;
        if (found == NUMBERS && rank < OTHER_NAME_RANK)
            found = LOCAL_TIMES;
        if (found == ABSOLUTE_TIMES && rank == OTHER_NAME_RANK)
            found = LOCAL_TIMES;
        int score = (int)found * (OTHER_NAME_RANK + 1) + OTHER_NAME_RANK - rank;
        if (score > best_score) {
            best_score = score;
            best = columns;
        }
    }
    return best_score >= 0 || of_accounts ? best : find_dates(table, header);
}

hw_status hw_columns_read_time(hw_context *ctx, hw_times *times, const hw_time_columns *columns,
                               const hw_row *row, hw_time *time) {
    hw_text clock = hw_row_cell(row, columns->clock), zone = hw_row_cell(row, columns->zone);
    char joined[200];
    if (clock.length && zone.length) {
        snprintf(joined, sizeof joined, "%.*s %.*s", HW_QUOTE(clock), HW_QUOTE(zone));
        clock = hw_text_of(joined);
    }
    return hw_times_read(ctx, times, hw_row_cell(row, columns->date), clock, row->line, time);
}
