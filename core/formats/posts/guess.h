/* What the values of a file suggest where its headings leave a gap, and what to tell the user when
 * a reading looks wrong. */
#ifndef HW_FORMATS_POSTS_GUESS_H
#define HW_FORMATS_POSTS_GUESS_H

#include "formats/posts/layout.h"

/* Finds out whether the rows are comments, and looks for an account, a time, a text and links among
 * the unused columns. `of_accounts` says that the rows describe accounts, and so have no text. */
void hw_post_layout_guess(hw_post_layout *layout, bool of_accounts);

/* What the rows of a whole file came to. */
typedef struct hw_post_tally {
    uint64_t timed, worded; /* how many had a time, and a text */
} hw_post_tally;

/* May warn of `columns_assumed`, `no_times_found`, `no_texts_found`, `most_rows_skipped` and
 * `resharers_assumed`. */
void hw_post_layout_doubt(const hw_post_layout *layout, const hw_post_tally *tally,
                          const hw_import_report *report, hw_warnings *warnings);

#endif
