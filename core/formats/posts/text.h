/* The little that is taken from a post's text. */
#ifndef HW_FORMATS_POSTS_TEXT_H
#define HW_FORMATS_POSTS_TEXT_H

#include "history/posts/table.h"

/* If the text starts "RT @name:", takes that off and gives the name. */
bool hw_post_text_take_retweet(hw_text *text, hw_text *handle);

/* Without entities such as &amp;, and with `html`, without tags. It is `text` itself, or lies in
 * `room`, which is as long as `text` and may be where that lies. */
hw_text hw_post_text_plain(hw_text text, bool html, char *room);

/* A hash that a text shares with a reshare of it, which unless `whole` may have been cut short. It
 * is 0 if the text is blank. */
uint64_t hw_post_text_hash(hw_text text, bool whole);

#endif
