/* The text index: which of a graph's texts hold a term. It is one FTS5 table on SQLite, and one
 * table of `tsvector` on PostgreSQL. Failures stick to the session. */
#ifndef HW_SERVER_STORE_SEARCH_INDEX_H
#define HW_SERVER_STORE_SEARCH_INDEX_H

#include "headwater/terms.h"
#include "store/session.h"

/* The index's part of the step to store format 3. */
#define HW_INDEX_SQLITE_SCHEMA                                                                     \
    "CREATE VIRTUAL TABLE headwater_index USING fts5("                                             \
    " terms, content = '', columnsize = 0, detail = none, tokenize = ascii);"                      \
    "INSERT INTO headwater_index (headwater_index, rank) VALUES ('hashsize', 16777216)"
#define HW_INDEX_POSTGRES_SCHEMA                                                                   \
    "CREATE TABLE headwater_index (id BIGINT NOT NULL PRIMARY KEY, terms TSVECTOR NOT NULL);"      \
    "ALTER TABLE headwater_index ALTER terms SET STATISTICS 0;"                                    \
    "CREATE INDEX headwater_index_by_term ON headwater_index USING gin (terms)"                    \
    " WITH (gin_pending_list_limit = 1024)"

enum {
    /* Besides all the texts, at level 0, the index keeps samples of them. Each level has one in
     * HW_INDEX_THINNING of the level below, so a common term can be counted in a small sample. */
    HW_INDEX_LEVELS = 4,
    HW_INDEX_THINNING = 16,
    HW_INDEX_TOKEN_LENGTH = 9
};

/* A term that every text holds. */
#define HW_EVERY_TEXT UINT64_C(0)

/* Appends the token under which the index keeps a term, for one graph and one level. It is a hash
 * in small letters and digits, so no word of a user's reaches the index or its query language. */
void hw_index_token(hw_buffer *into, uint64_t graph, uint64_t term, unsigned level);
/* The `graph` of those tokens. */
uint64_t hw_index_graph(const char *name);

/* Changes on their way to the index, which it takes in batches. Its fields are private. */
typedef struct hw_index_writer {
    hw_session *session;
    uint64_t graph;
    hw_analyzer *analyzer;
    hw_buffer batch;
    bool removing;
} hw_index_writer;

/* hw_index_end must follow, before the session ends, even after a failure. */
void hw_index_begin(hw_index_writer *writer, hw_session *session, const char *graph);
/* `id` is positive and unique in the whole store. Ascending ids are the fastest. Neither of these
 * may be called from a statement's reader, since they run statements themselves. */
void hw_index_add(hw_index_writer *writer, int64_t id, hw_text text);
/* `text` is what was added under `id`: SQLite keeps no list of a text's terms. */
void hw_index_remove(hw_index_writer *writer, int64_t id, hw_text text);
void hw_index_end(hw_index_writer *writer);

/* SQLite at first only marks a text as removed. This writes the whole index again without such
 * texts, so that with `PRAGMA secure_delete` nothing of them is left in the file. */
void hw_index_purge(hw_session *session);

#endif
