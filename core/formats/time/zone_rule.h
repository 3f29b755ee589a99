/* A yearly rule for summer time, written as POSIX's TZ is: "CET-1CEST,M3.5.0,M10.5.0/3". */
#ifndef HW_FORMATS_ZONE_RULE_H
#define HW_FORMATS_ZONE_RULE_H

#include <stdbool.h>

typedef struct hw_zone_change {
    int month, week, weekday; /* week 5 is the last, and Sunday is 0 */
    int seconds;              /* from that day's midnight, by the clock before the change */
} hw_zone_change;

typedef struct hw_zone_rule {
    int standard, summer; /* seconds east of UTC */
    bool has_summer;
    hw_zone_change start, end;
} hw_zone_rule;

/* `text` ends in NUL. False for a rule that gives its days in another form than Mm.w.d. */
bool hw_zone_rule_parse(const char *text, hw_zone_rule *rule);
/* As hw_zone_offset. */
int hw_zone_rule_offset(const hw_zone_rule *rule, double local);

#endif
