/* An address in its parts, and a way to write one. This is the one place where addresses are
 * parsed. */
#ifndef HW_TEXT_LINK_URL_H
#define HW_TEXT_LINK_URL_H

#include "headwater/links.h"
#include "text/link_sites.h"

#define HW_URL_DIGITS "0123456789"

enum {
    HW_URL_ESCAPED_BYTES = 3 * HW_LINK_BYTES + 16
};

/* The host is the one that is compared. The other parts are still escaped, and the path has no
 * slash at either end. They lie in the struct itself, so it must not be copied. */
typedef struct hw_url {
    hw_text host, path, query, fragment;
    const hw_link_site *site; /* or NULL */
    const char *end;          /* of the query */
    char escaped[HW_URL_ESCAPED_BYTES], host_room[HW_LINK_NAME_BYTES];
} hw_url;

/* False if it is no address on the web. Its scheme may be missing. */
bool hw_url_parse(hw_text address, hw_url *parts);
/* Takes the next "name=value" of a query, which HTML may have joined with "&amp;". */
hw_text hw_url_take_parameter(hw_text *query);

/* Text being written into fixed room. `full` stays set once something did not fit. */
typedef struct hw_url_writer {
    char *at, *end;
    bool full;
} hw_url_writer;

void hw_url_put(hw_url_writer *out, hw_text text);
/* Undoes the escapes of whole UTF-8 characters, but for blanks and, unless `wholly`, the marks that
 * divide an address. So what is written is valid text. */
void hw_url_put_decoded(hw_url_writer *out, hw_text text, bool wholly);
/* What was written from `start` on. */
hw_text hw_url_written(const hw_url_writer *out, const char *start);
/* Turns that to lower case. */
void hw_url_lower(const hw_url_writer *out, char *start);

#endif
