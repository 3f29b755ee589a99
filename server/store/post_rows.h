/* The rows that a regrouping reads and writes. It numbers posts and texts from 1, and here the
 * collection's own number is put before that. Failures stick to the session. */
#ifndef HW_SERVER_STORE_POST_ROWS_H
#define HW_SERVER_STORE_POST_ROWS_H

#include "headwater/regroup.h"
#include "store/posts.h"

/* Answers a regrouping's question, as an hw_post_finder does. */
void hw_post_rows_find(hw_session *session, int64_t collection, hw_lookup what,
                       const int64_t *numbers, size_t count, hw_regrouping *work);

/* Makes the changes and brings the collection's row up to date. One with the number 0 is made. */
void hw_post_rows_write(hw_session *session, const char *graph, hw_collection *collection,
                        hw_regrouping *work, const hw_row_changes *changes);

/* Deletes a graph's posts, texts and imports. */
void hw_collection_drop(hw_session *session, const char *graph);

/* On a full disk, SQLite's journal may have no room for that. The first of these only takes the
 * posts from their graph. The second then deletes all such posts, in transactions that do fit. */
void hw_collection_abandon(hw_session *session, const char *graph);
hw_status hw_collections_clear_away(hw_context *ctx, hw_store *store);

#endif
