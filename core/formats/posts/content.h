/* What a post says: its text, its own address and its links. */
#ifndef HW_FORMATS_POSTS_CONTENT_H
#define HW_FORMATS_POSTS_CONTENT_H

#include "formats/posts/source.h"
#include "headwater/links.h"

enum {
    HW_CONTENT_LINKS = 8 /* further links stay in the text, and are not compared */
};

/* The texts lie in the source's values or in the content itself, until it is next filled in. */
typedef struct hw_post_content {
    hw_text text;
    hw_text url;     /* its own address as given, or empty */
    hw_text address; /* what a link to this post is compared as, or empty if that is not known */
    /* Its links to pages and other posts, each once. Profiles and the like are left out. */
    uint32_t link_count;
    hw_text links[HW_CONTENT_LINKS];    /* as given; one may lack its scheme */
    hw_text compared[HW_CONTENT_LINKS]; /* as compared */
    /* private */
    hw_link own, read[HW_CONTENT_LINKS];
} hw_post_content;

/* A reshare has its parent's text and links, so it is given none, unless it only relays a link. */
void hw_post_content_read(const hw_post_source *source, hw_post_content *content);

/* What a post that is named without an id and the post that is meant have in common, beside their
 * author. It is 0 if nothing is known of the post's content. */
uint64_t hw_post_content_hash(const hw_post_source *source, const hw_post_content *content);

#endif
