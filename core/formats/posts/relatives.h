/* The rows of one file on their way to the collector. */
#ifndef HW_FORMATS_POSTS_RELATIVES_H
#define HW_FORMATS_POSTS_RELATIVES_H

#include "formats/posts/collector.h"
#include "formats/posts/row.h"

/* Start zeroed but for `collector` and `listed.ctx`, and free `listed.data`. */
typedef struct hw_post_reader {
    hw_collector *collector;
    hw_post_layout layout;
    hw_buffer listed; /* the accounts that wait for hw_post_reader_end_list */
} hw_post_reader;

/* A row of the file. With `context`, it is there only to explain the others. */
hw_status hw_post_reader_add(hw_post_reader *reader, hw_post_row *row, bool context);
/* A listed account, and then the row that tells what all of them reshared, which may be empty. */
hw_status hw_post_reader_list(hw_post_reader *reader, const hw_post_row *row);
hw_status hw_post_reader_end_list(hw_post_reader *reader, hw_post_row *row);

#endif
