/* The numbers under which a store files posts and accounts, so that it can find them again. They
 * are hashes, and are stored, so they must not change. None is 0. */
#ifndef HEADWATER_POST_KEYS_H
#define HEADWATER_POST_KEYS_H

#include "headwater/text.h"

typedef enum hw_post_key_kind {
    HW_KEY_ID, /* a post's id, unless that is unique only within a chat */
    HW_KEY_ADDRESS,
    HW_KEY_LINK,
    HW_KEY_CASCADE,
    HW_KEY_TEXT,
    HW_KEY_STATED, /* a cascade that a file states */
    HW_KEY_OFFER,  /* a post that "RT @name: text" may mean */
    HW_KEY_SOUGHT  /* and such a mention of one */
} hw_post_key_kind;

int64_t hw_post_key(hw_post_key_kind kind, hw_text text);
/* The same for all spellings of an account's name. */
int64_t hw_account_key(hw_text name);

/* What is marked on a stored post. */
typedef enum hw_post_mark {
    HW_MARK_DELETED = 1,
    HW_MARK_ZONELESS = 2,
    HW_MARK_CUT = 4,
    HW_MARK_NAMED = 8
} hw_post_mark;

/* Gives the address that a post's id implies on X or Bluesky, in scratch, or leaves `url` alone. */
hw_status hw_post_url(hw_context *ctx, hw_text platform, hw_text id, hw_text *url);

#endif
