/* The rows of one file on their way to the collector. A row may tell of several posts: its own, its
 * parent, and all that the parent quotes in turn. Some rows must wait for later ones. */
#ifndef HW_FORMATS_POSTS_RELATIVES_H
#define HW_FORMATS_POSTS_RELATIVES_H

#include "formats/posts/collector.h"
#include "formats/posts/guess.h"

typedef struct hw_post_reader {
    hw_collector *collector;
    hw_post_layout layout; /* the caller begins it */
    hw_post_tally tally;
    /* private */
    hw_post_row *spare;
    hw_buffer listed;  /* the accounts that wait for hw_post_reader_end_list */
    hw_buffer album;   /* the best of an album's rows so far */
    hw_buffer waiting; /* rows whose parent goes by an alias that is not known yet */
    hw_buffer aliased; /* the chat and the id that each alias stands for, each ended by a NUL */
    hw_map aliases;    /* places in `aliased` */
} hw_post_reader;

/* In scratch, or NULL. Close it after a failure too. */
hw_post_reader *hw_post_reader_open(hw_collector *collector);
void hw_post_reader_close(hw_post_reader *reader);

/* A row of the file. With `context`, it is there only to explain the others. */
hw_status hw_post_reader_add(hw_post_reader *reader, hw_post_row *row, bool context);
/* The same for a row that has been interpreted. */
hw_status hw_post_reader_take(hw_post_reader *reader, hw_post_row *row);
/* A row that describes an account, whose id is where a post's would be. */
hw_status hw_post_reader_add_account(hw_post_reader *reader, const hw_post_row *row);
/* A row with HW_SLOT_OWNER. */
hw_status hw_post_reader_add_owner(hw_post_reader *reader, const hw_post_row *row);
/* A listed account, and then the row that tells what all of them reshared, or NULL. */
hw_status hw_post_reader_list(hw_post_reader *reader, const hw_post_row *row);
hw_status hw_post_reader_end_list(hw_post_reader *reader, const hw_post_row *page);
/* Hands over the rows that still wait. */
hw_status hw_post_reader_flush(hw_post_reader *reader);

/* Whether a preview has seen enough. It reads on while a later date may tell day from month. */
bool hw_post_reader_has_enough(const hw_post_reader *reader);

#endif
