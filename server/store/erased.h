/* The hashes of a graph's erased accounts, which last until the graph is deleted. Failures stick to
 * the session. */
#ifndef HW_SERVER_STORE_ERASED_H
#define HW_SERVER_STORE_ERASED_H

#include "headwater/erased.h"
#include "store/store.h"

/* In scratch. NULL if the graph has none, or after a failure. */
const hw_erased *hw_erased_load(hw_session *session, const char *graph);
/* Adds a hash, within the write that erases the account, once that has its new version. */
void hw_erased_store(hw_session *session, const char *graph, uint64_t salt, uint64_t hash);
void hw_erased_drop(hw_session *session, const char *graph);

#endif
