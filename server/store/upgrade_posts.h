/* The part of the step to format 3 that SQL cannot do. */
#ifndef HW_SERVER_STORE_UPGRADE_POSTS_H
#define HW_SERVER_STORE_UPGRADE_POSTS_H

#include "store/session.h"

/* Makes rows of the posts that each history holds, and stores the history again without them. A
 * damaged history is left as it is. Failures stick to the session. */
void hw_upgrade_posts(hw_session *session);

#endif
