/* The addresses of posts on X. */
#ifndef HW_FORMATS_POSTS_LINKS_H
#define HW_FORMATS_POSTS_LINKS_H

#include <string.h>

#include "headwater/links.h"

/* Whether `address` is that of a post on X; with `any_host`, wherever it is. The id and the handle,
 * which may be empty, lie in the address. */
static inline bool hw_link_is_status(hw_text address, bool any_host, hw_text *id, hw_text *handle) {
    hw_link link;
    hw_link_read_on(any_host ? "x" : NULL, address, &link);
    if (!link.post.length || strcmp(link.platform, "x") != 0)
        return false;
    *id = (hw_text){memmem(address.data, address.length, link.post.data, link.post.length),
                    link.post.length};
    *handle =
        (hw_text){memmem(address.data, address.length, link.account.data, link.account.length),
                  link.account.length};
    return id->data && handle->data;
}

#endif
