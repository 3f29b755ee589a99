#include "formats/time/zone_rule.h"

#include <math.h>
#include <string.h>
#include <time.h>

#include "formats/text/names.h"
#include "formats/time/written.h"

static bool take(const char **at, char byte) {
    bool found = **at == byte;
    *at += found;
    return found;
}

static int take_number(const char **at) {
    int value = 0;
    for (int width = 0; width < 3 && hw_is_digit(**at); width++)
        value = value * 10 + (*(*at)++ - '0');
    return value;
}

/* Letters, or anything in angle brackets. */
static bool take_name(const char **at) {
    const char *start = *at;
    if (take(at, '<')) {
        *at += strcspn(*at, ">");
        return take(at, '>');
    }
    while (hw_is_letter(**at))
        ++*at;
    return *at > start;
}

/* [+-]hours[:minutes[:seconds]] */
static int take_duration(const char **at) {
    int sign = take(at, '-') ? -1 : 1;
    take(at, '+');
    int seconds = take_number(at) * 3600;
    if (take(at, ':'))
        seconds += take_number(at) * 60;
    if (take(at, ':'))
        seconds += take_number(at);
    return sign * seconds;
}

static bool take_change(const char **at, hw_zone_change *change) {
    if (!take(at, ',') || !take(at, 'M'))
        return false;
    change->month = take_number(at);
    change->week = take(at, '.') ? take_number(at) : 0;
    change->weekday = take(at, '.') ? take_number(at) : 0;
    change->seconds = take(at, '/') ? take_duration(at) : 2 * 3600;
    return change->month >= 1 && change->month <= 12 && change->week >= 1 && change->week <= 5;
}

/* POSIX counts offsets westward. */
bool hw_zone_rule_parse(const char *text, hw_zone_rule *rule) {
    if (!take_name(&text))
        return false;
    *rule = (hw_zone_rule){.standard = -take_duration(&text)};
    rule->has_summer = take_name(&text);
    if (!rule->has_summer)
        return true;
    rule->summer = *text == ',' ? rule->standard + 3600 : -take_duration(&text);
    return take_change(&text, &rule->start) && take_change(&text, &rule->end);
}

/* The first clock time that has the offset from after a change that adds `gain` seconds. */
static double clock_after(const hw_zone_change *change, int year, int gain) {
    const int thursday = 4; /* 1970-01-01 was one */
    int64_t first = hw_days_from_epoch(year, change->month, 1);
    int day = (int)(((change->weekday - thursday - first) % 7 + 7) % 7) + 7 * (change->week - 1);
    if (day >= hw_days_in_month(year, change->month))
        day -= 7;
    return (double)((first + day) * HW_DAY_SECONDS) + change->seconds + fmax(gain, 0);
}

int hw_zone_rule_offset(const hw_zone_rule *rule, double local) {
    time_t whole = (time_t)local;
    struct tm date;
    if (!rule->has_summer || !gmtime_r(&whole, &date))
        return rule->standard;
    int year = date.tm_year + 1900, gain = rule->summer - rule->standard;
    double start = clock_after(&rule->start, year, gain),
           end = clock_after(&rule->end, year, -gain);
    bool summer = start < end ? local >= start && local < end : local >= start || local < end;
    return summer ? rule->summer : rule->standard;
}
