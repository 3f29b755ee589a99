/* From a row as a tool wrote it to one post and its parent. */
#ifndef HW_FORMATS_POSTS_INTERPRET_H
#define HW_FORMATS_POSTS_INTERPRET_H

#include "formats/posts/layout.h"

/* Tidies the row's ids, texts and addresses, fills in what they imply, as "RT @name:" does, and
 * sets its `meaning`. Do it once for a row. */
void hw_post_row_interpret(hw_post_row *row, const hw_post_layout *layout);

#endif
