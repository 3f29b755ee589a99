/* Time zones: a fixed offset, or one from the system's zone database. The C library can use that
 * database only through the process's TZ, which threads cannot share, so it is read here. */
#ifndef HW_FORMATS_ZONE_H
#define HW_FORMATS_ZONE_H

#include "headwater/text.h"

typedef struct hw_zone hw_zone;

/* From the parameter `timezone`: an IANA name, an offset, or an abbreviation with one meaning.
 * Free it with hw_free. Fails with `invalid_parameter`. */
hw_status hw_zone_open(hw_context *ctx, const char *name, hw_zone **zone);
/* Seconds east of UTC when the zone's clocks show `local`. A time that they show twice, or skip,
 * has the offset from before the change. O(log changes). */
int hw_zone_offset(const hw_zone *zone, double local);
/* The offset that an abbreviation such as EDT stands for: its one meaning, or else the meaning
 * that it has in `zone`, which may be NULL. False if it has neither. */
bool hw_zone_abbreviation(const hw_zone *zone, hw_text name, int *offset);

#endif
