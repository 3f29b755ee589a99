/* What some tools do that no list of columns can express. Each function is the `mend` of a shape:
 * it sees a row before anything else does, and leaves it as a plainer tool would have. */
#ifndef HW_FORMATS_POSTS_MENDS_H
#define HW_FORMATS_POSTS_MENDS_H

#include "formats/posts/row.h"

void hw_mend_hoaxy(hw_post_row *row);
void hw_mend_coortweet(hw_post_row *row);
void hw_mend_twint(hw_post_row *row);
void hw_mend_talkwalker(hw_post_row *row);
void hw_mend_bright_data(hw_post_row *row);
void hw_mend_junkipedia(hw_post_row *row);
void hw_mend_telegram(hw_post_row *row);
void hw_mend_telegram_desktop(hw_post_row *row);
void hw_mend_4cat_telegram(hw_post_row *row);
void hw_mend_jetstream(hw_post_row *row);
void hw_mend_minet_bluesky(hw_post_row *row);
void hw_mend_4cat_bluesky(hw_post_row *row);
void hw_mend_followed(hw_post_row *row);
void hw_mend_fediverse(hw_post_row *row);
void hw_mend_reddit(hw_post_row *row);

#endif
