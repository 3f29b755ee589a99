/* Links as they are compared: two that lead to one page should have one text. */
#ifndef HW_FORMATS_POSTS_LINKS_H
#define HW_FORMATS_POSTS_LINKS_H

#include "headwater/text.h"

enum {
    HW_LINK_BYTES = 2048
};

typedef enum hw_link_kind {
    HW_LINK_NONE, /* too long, or no address at all */
    HW_LINK_MESSAGE,
    HW_LINK_PLACE /* a home page, a profile or a tag: many unrelated posts point there */
} hw_link_kind;

/* Host, path and query, as in "example.org/flood?id=7". */
typedef struct hw_link {
    size_t length, host_length, path_end;
    char text[HW_LINK_BYTES + 32];
} hw_link;

bool hw_link_has_scheme(hw_text text);

/* Takes the next http or https address from a text or a list. False if there is none. */
bool hw_link_next(hw_text *text, hw_text *address);

/* Drops the scheme, "www." and its like, a last slash, the fragment and tracking parameters; sorts
 * the other parameters; and looks through the redirects that platforms wrap links in. */
hw_link_kind hw_link_read(hw_text address, hw_link *link);

static inline hw_text hw_link_text(const hw_link *link) {
    return (hw_text){link->text, link->length};
}

/* Whether one of the path's segments, or the value of a parameter, is `word`. */
bool hw_link_mentions(const hw_link *link, hw_text word);

/* Whether `address` is that of a post on X, HOST/HANDLE/status/ID; with `any_host`, wherever it is.
 * The handle may be empty. */
bool hw_link_is_status(hw_text address, bool any_host, hw_text *id, hw_text *handle);

#endif
