/* Bearer keys, from the key files and from HEADWATER_API_KEY and HEADWATER_READ_KEY. */
#ifndef HW_HTTP_KEYS_H
#define HW_HTTP_KEYS_H

#include "http/request.h"

typedef struct hw_key hw_key;

/* Starts zeroed. */
typedef struct hw_keys {
    hw_key *items;
    size_t count, capacity;
} hw_keys;

/* Replaces the keys, or fails and leaves them. A key file with no key in it is an error, so that a
 * slip cannot open the daemon to all. */
hw_status hw_keys_load(hw_context *ctx, const hw_config *config, hw_keys *keys);
void hw_keys_clear(hw_keys *keys);

typedef struct hw_grant {
    hw_access access;  /* HW_ACCESS_OPEN for a key that is none of ours */
    const char *scope; /* as in scope.h; it lasts until the keys are next loaded */
} hw_grant;

/* What the key allows. The time taken does not depend on how
 * much of any key it matches, nor on their lengths. */
hw_grant hw_keys_grant(const hw_keys *keys, hw_text presented);

#endif
