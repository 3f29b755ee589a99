/* What holds for a platform's posts, whichever tool collected them. */
#ifndef HW_FORMATS_POSTS_PLATFORMS_H
#define HW_FORMATS_POSTS_PLATFORMS_H

#include "formats/posts/source.h"

typedef struct hw_platform {
    const char *name;
    const char *words; /* what a column of platforms may call it */
    /* A post's address, with %p for its id, %h for its author's handle and %c for its chat. NULL if
     * these do not give one, or if `site` does. */
    const char *address;
    const char *home; /* what a relative address starts from */
    hw_post_site site;
    bool whole_text; /* as hw_post_source's */
} hw_platform;

/* The platform that a name such as "x", "Twitter" or "SOCIALMEDIA_TWITTER" stands for, or NULL. */
const hw_platform *hw_platform_named(hw_text word);

#endif
