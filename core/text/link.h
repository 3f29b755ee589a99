/* How far a link can be trusted to stand for one message. */
#ifndef HW_TEXT_LINK_H
#define HW_TEXT_LINK_H

#include "headwater/links.h"

typedef enum hw_link_steadiness {
    HW_LINK_STEADY, /* a post, or an article with a number or a headline in its address */
    HW_LINK_SHORTENED,
    HW_LINK_SECTION, /* such as example.org/news */
    HW_LINK_LIVE     /* a live blog, by its address */
} hw_link_steadiness;

/* `link` is as compared. */
hw_link_steadiness hw_link_steadiness_of(hw_text link);

#endif
