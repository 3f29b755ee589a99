/* The patterns and forms that link_sites.h describes. */
#ifndef HW_TEXT_LINK_PATTERN_H
#define HW_TEXT_LINK_PATTERN_H

#include "text/link_url.h"

/* What the placeholders of a pattern stood for. */
typedef struct hw_url_captures {
    hw_text id, account, address;
    bool escaped; /* the address was a parameter's value */
} hw_url_captures;

/* Whether an address has one of a list of patterns, which may be NULL. The first that fits counts.
 */
bool hw_url_match(const char *patterns, const hw_url *parts, hw_url_captures *found);
/* Fills in a form. False if one of its placeholders has no value that suits it. */
bool hw_url_put_form(hw_url_writer *out, const char *form, hw_text host, hw_url_captures *found);

#endif
