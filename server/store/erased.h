/* The store's part in erasing an account: its hashes, which last until the graph is deleted, and
 * what else may hold its name. Failures stick to the session. */
#ifndef HW_SERVER_STORE_ERASED_H
#define HW_SERVER_STORE_ERASED_H

#include "headwater/erased.h"
#include "store/store.h"

/* In scratch. NULL if the graph has none, or after a failure. */
const hw_erased *hw_erased_load(hw_session *session, const char *graph);
/* Adds a hash, within the write that erases the account, once that has its new version. */
void hw_erased_store(hw_session *session, const char *graph, uint64_t salt, uint64_t hash);
void hw_erased_drop(hw_session *session, const char *graph);

/* Before the account's posts are deleted: marks the imports that hold any as no longer what their
 * files say, so that such a file is read again if it comes again. */
void hw_erased_mark_imports(hw_session *session, int64_t collection, hw_text account);

/* Points `*json` at a new text and sets `*changed`, or leaves both. */
typedef hw_status hw_outcome_editor(hw_context *ctx, void *state, hw_text *json, bool *changed);
/* Offers the editor the outcome of each of the graph's jobs. */
void hw_outcomes_edit_all(hw_session *session, const char *graph, hw_outcome_editor *edit,
                          void *state);

/* Deleted rows linger in a file. If an account has been erased since the last time, this writes the
 * file again without them, which takes time and disk space in proportion to the whole store. It
 * does nothing to a database server. */
hw_status hw_store_sweep(hw_context *ctx, hw_store *store);

#endif
