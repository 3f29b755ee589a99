/* What a post says, as far as it is kept: its address, links, label and hashes. */
#ifndef HW_FORMATS_POSTS_CONTENT_H
#define HW_FORMATS_POSTS_CONTENT_H

#include "formats/posts/collector.h"
#include "formats/posts/links.h"

enum {
    HW_NO_TEXT = 1 /* stands for the text of every post in a file that has none */
};

/* A record being made. */
typedef struct hw_post_maker {
    hw_collector *collector;
    const hw_post_source *source;
    hw_post post;
    hw_post_strings strings;
    hw_text text;
    uint64_t first_link; /* its hash, or 0 */
    char label[HW_LABEL_BYTES];
} hw_post_maker;

/* Fills in the record's `text`, `cascade`, `links` and `signature`, and its url and label. */
hw_status hw_post_read_content(hw_post_maker *work);

#endif
