/* The store's tables, and the steps from each format to the next. */
#ifndef HW_SERVER_STORE_MIGRATIONS_H
#define HW_SERVER_STORE_MIGRATIONS_H

#include "store/session.h"

enum {
    HW_STORE_FORMAT = 3
};

/* The store's format, or 0 while it has no tables. Fails the session with `store_too_new`. */
int64_t hw_format_read(hw_session *session);
/* Brings the store to HW_STORE_FORMAT in one transaction, unless another replica just has. */
hw_status hw_format_migrate(hw_context *ctx, hw_store *store);
/* Fails the session with `store_unavailable` if the format has changed since the store was opened.
 */
void hw_format_require(hw_session *session);
/* The same for a writer, which then holds the store's one row until it commits. So migrations, the
 * ends of graphs' writes and saved cases all take turns. */
void hw_format_lock(hw_session *session);

#endif
