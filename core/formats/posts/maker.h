/* What a post says, as far as it is kept: its address, links, label and hashes. */
#ifndef HW_FORMATS_POSTS_MAKER_H
#define HW_FORMATS_POSTS_MAKER_H

#include "formats/posts/collector.h"
#include "formats/posts/content.h"

/* A record being made. */
typedef struct hw_post_maker {
    hw_collector *collector;
    const hw_post_source *source;
    hw_post post;
    hw_post_strings strings;
    char label[HW_LABEL_BYTES];
    hw_post_content content;
} hw_post_maker;

/* Fills in the record's `text`, `cascade`, `links` and `signature`, and its url and label. */
hw_status hw_post_read_content(hw_post_maker *work);

#endif
