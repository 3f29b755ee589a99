/* From a postgresql:// URL to a connection of libpq's. */
#ifndef HW_SERVER_STORE_POSTGRES_LINK_H
#define HW_SERVER_STORE_POSTGRES_LINK_H

#include <libpq-fe.h>

#include "headwater/context.h"

/* Fails with `invalid_store` for a malformed URL. Otherwise PQstatus tells how it went, and the
 * caller calls PQfinish. Waits a few seconds for each host. */
hw_status hw_postgres_link(hw_context *ctx, const char *location, PGconn **link);

#endif
