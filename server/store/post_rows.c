#include "store/post_rows.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "store/batch.h"
#include "store/search_index.h"

enum {
    SQL_BYTES = 640,
    TEXTS_AT_ONCE = 2000 /* that are read in order to take them out of the index */
};

/* Writes `sql` with the collection's number in place of each "#". */
static const char *within(int64_t collection, const char *sql, char room[SQL_BYTES]) {
    size_t length = 0;
    for (; *sql; sql++) {
        if (*sql == '#')
            length += (size_t)snprintf(room + length, SQL_BYTES - length, "%" PRId64, collection);
        else
            room[length++] = *sql;
    }
    room[length] = '\0';
    return room;
}

typedef struct finding {
    hw_regrouping *work;
    int64_t start;
} finding;

static int64_t relative(const finding *self, hw_value number) {
    return number.integer ? number.integer - self->start : 0;
}

static hw_status read_cluster(hw_context *ctx, void *state, const hw_value *columns) {
    const finding *self = state;
    return hw_regroup_found_cluster(ctx, self->work, relative(self, columns[0]));
}

static hw_status read_post(hw_context *ctx, void *state, const hw_value *columns) {
    const finding *self = state;
    hw_filed_post post = {relative(self, columns[0]),
                          columns[1].integer,
                          columns[2].integer,
                          columns[3].integer,
                          relative(self, columns[4]),
                          columns[5].integer,
                          relative(self, columns[6]),
                          columns[7].integer,
                          columns[8].text,
                          columns[9].text,
                          columns[10].text,
                          .text = columns[11].text};
    return hw_regroup_found_post(ctx, self->work, &post);
}

static hw_status read_form(hw_context *ctx, void *state, const hw_value *columns) {
    const finding *self = state;
    hw_filed_form form = {.serial = columns[0].integer,
                          .uses = columns[1].integer,
                          .flags = columns[2].integer,
                          .platform = columns[3].text,
                          .id = columns[4].text,
                          .handle = columns[5].text,
                          .name = columns[6].text};
    return hw_regroup_found_form(ctx, self->work, &form);
}

static hw_status read_text(hw_context *ctx, void *state, const hw_value *columns) {
    (void)ctx;
    const finding *self = state;
    hw_regroup_found_text(self->work, relative(self, columns[0]), columns[1].text);
    return HW_OK;
}

/* The numbers that are asked about are the rows of `q`, and each leads to a search of an index.
 * SQLite keeps the order of a CROSS JOIN. PostgreSQL needs a subquery that it cannot merge, or with
 * stale statistics it would compare each number with every row of the collection. */
#define FOR_EACH(columns, from)                                                                    \
    {                                                                                              \
        [HW_SQLITE] = "WITH q(n) AS (@) SELECT " columns " FROM q CROSS JOIN " from,               \
        [HW_POSTGRES] = "WITH q(n) AS (@) SELECT found.* FROM q CROSS JOIN LATERAL"                \
                        " (SELECT " columns " FROM " from " OFFSET 0) AS found"                    \
    }
#define FORMS(from) FOR_EACH("a.serial, a.uses, a.flags, a.platform, a.id, a.handle, a.name", from)
/* The index is searched apart, and "+ 0" rules out the table's own key. Otherwise a planner may
 * sooner read all of the collection's accounts. */
#define ACCOUNTS_BY_ID                                                                             \
    "headwater_accounts i CROSS JOIN headwater_accounts a WHERE i.collection + 0 = #"              \
    " AND i.id_key = n AND i.id_key <> 0 AND a.collection = i.collection AND a.key = i.key"        \
    " AND a.form = i.form"
#define CLUSTERS(where) FOR_EACH("cluster", "headwater_posts WHERE collection = # AND " where)

static const struct {
    const char *sql[2][HW_DIALECT_COUNT];
    hw_status (*read)(hw_context *ctx, void *state, const hw_value *columns);
} LOOKUPS[HW_LOOKUPS] = {
    [HW_FIND_ID] = {{CLUSTERS("key = n")}, read_cluster},
    [HW_FIND_KEY] = {{FOR_EACH("cluster", "headwater_keys k CROSS JOIN headwater_posts p"
                                          " WHERE k.collection = # AND k.key = n"
                                          " AND p.number = k.post")},
                     read_cluster},
    [HW_FIND_ACCOUNT] = {{CLUSTERS("account_key = n")}, read_cluster},
    [HW_FIND_CASCADE] = {{CLUSTERS("opens = n AND opens <> 0")}, read_cluster},
    [HW_FIND_IMPORT] = {{FOR_EACH("cluster", "headwater_imports i CROSS JOIN headwater_posts p"
                                             " WHERE i.collection = # AND serial = n"
                                             " AND p.number >= first_post"
                                             " AND p.number < first_post + readings")},
                        read_cluster},
    [HW_FIND_ALL] = {{FOR_EACH("cluster",
                               "headwater_posts WHERE cluster > n AND cluster < n + 68719476736")},
                     read_cluster},
    [HW_FIND_POSTS] = {{FOR_EACH("p.number, import, key, variant, cluster, state, p.text, reshares,"
                                 " reading, account, cascade, (SELECT t.text FROM headwater_texts t"
                                 " WHERE p.text > 0 AND t.number = p.text)",
                                 "headwater_posts p WHERE cluster = n")},
                       read_post},
    [HW_FIND_FORMS] = {{FORMS("headwater_accounts a WHERE collection = # AND key = n"),
                        FORMS(ACCOUNTS_BY_ID)},
                       read_form},
    [HW_FIND_TEXTS] = {{FOR_EACH("number, text",
                                 "headwater_texts WHERE collection = # AND hash = n")},
                       read_text},
};
_Static_assert(INT64_C(1) << HW_COLLECTION_SHIFT == 68719476736, "some SQL here spells this out");

void hw_post_rows_find(hw_session *session, int64_t collection, hw_lookup what,
                       const int64_t *numbers, size_t count, hw_regrouping *work) {
    finding self = {work, hw_collection_start(collection)};
    int64_t offset = what == HW_FIND_POSTS || what == HW_FIND_ALL ? self.start : 0;
    hw_dialect dialect = session->store->driver->dialect;
    for (size_t i = 0; i < 2 && LOOKUPS[what].sql[i][dialect]; i++) {
        char sql[SQL_BYTES];
        hw_batch batch;
        hw_batch_begin(&batch, session, within(collection, LOOKUPS[what].sql[i][dialect], sql), 1);
        batch.read = LOOKUPS[what].read;
        batch.state = &self;
        for (size_t at = 0; at < count; at++)
            hw_batch_add(&batch, &HW_INTEGER(numbers[at] + offset));
        hw_batch_end(&batch);
    }
}

typedef struct writer {
    hw_session *session;
    const char *graph;
    int64_t collection, start;
} writer;

static hw_value absolute(const writer *self, int64_t number) {
    return HW_INTEGER(number ? self->start + number : 0);
}

static void begin_batch(const writer *self, hw_batch *batch, const char *sql, size_t columns) {
    char room[SQL_BYTES];
    hw_batch_begin(batch, self->session, within(self->collection, sql, room), columns);
}

static void change_posts(const writer *self, const hw_row_changes *changes) {
    hw_batch batch;
    begin_batch(self, &batch, "DELETE FROM headwater_posts WHERE number IN (@)", 1);
    for (size_t i = 0; i < changes->removed.count; i++)
        hw_batch_add(&batch, (hw_value[]){absolute(self, changes->removed.items[i])});
    hw_batch_end(&batch);
    begin_batch(self, &batch,
                "WITH q(n, total) AS (@) UPDATE headwater_posts SET reshares = total FROM q"
                " WHERE number = n",
                2);
    const int64_t *pairs = changes->recounted.items;
    for (size_t i = 0; i < changes->recounted.count; i += 2)
        hw_batch_add(&batch, (hw_value[]){absolute(self, pairs[i]), HW_INTEGER(pairs[i + 1])});
    hw_batch_end(&batch);
}

static void insert_posts(const writer *self, hw_regrouping *work, size_t count) {
    hw_session *session = self->session;
    hw_batch batch;
    begin_batch(self, &batch,
                "INSERT INTO headwater_posts (number, collection, import, key, variant, cluster,"
                " state, role, opens, text, account_key, time, span, kind, parent, reshares,"
                " followers, marks, account, cascade, id, platform, url, links, reading) @",
                25);
    for (size_t i = 0; i < count && session->status == HW_OK; i++) {
        hw_filed_post row;
        session->status = hw_check(session->ctx);
        if (session->status != HW_OK || (session->status = hw_regroup_row(work, i, &row)) != HW_OK)
            break;
        hw_batch_add(&batch, (hw_value[]){absolute(self, row.number),
                                          HW_INTEGER(self->collection),
                                          HW_INTEGER(row.import),
                                          HW_INTEGER(row.key),
                                          HW_INTEGER(row.variant),
                                          absolute(self, row.cluster),
                                          HW_INTEGER(row.state),
                                          HW_INTEGER(row.shown),
                                          HW_INTEGER(row.opens),
                                          absolute(self, row.text_number),
                                          HW_INTEGER(row.account_key),
                                          HW_REAL(isnan(row.time) ? HW_NO_TIME : row.time),
                                          HW_REAL(row.span),
                                          HW_INTEGER(row.kind),
                                          absolute(self, row.parent),
                                          HW_INTEGER(row.reshares),
                                          HW_INTEGER(row.followers),
                                          HW_INTEGER(row.marks),
                                          HW_BYTES(row.account),
                                          HW_BYTES(row.cascade),
                                          HW_BYTES(row.id),
                                          HW_BYTES(row.platform),
                                          HW_BYTES(row.url),
                                          HW_BYTES(row.links),
                                          HW_BYTES(row.reading)});
    }
    hw_batch_end(&batch);
}

static void change_keys(const writer *self, const char *sql, const hw_numbers *pairs) {
    hw_batch batch;
    begin_batch(self, &batch, sql, 3);
    for (size_t i = 0; i < pairs->count; i += 2)
        hw_batch_add(&batch, (hw_value[]){HW_INTEGER(self->collection), HW_INTEGER(pairs->items[i]),
                                          absolute(self, pairs->items[i + 1])});
    hw_batch_end(&batch);
}

static void change_forms(const writer *self, const hw_row_changes *changes) {
    const hw_filed_form *forms = changes->forms, *end = forms + changes->form_count;
    hw_batch batch;
    begin_batch(self, &batch, "DELETE FROM headwater_accounts WHERE (collection, key, form) IN (@)",
                3);
    for (const hw_filed_form *form = forms; form < end; form++)
        if (!form->uses)
            hw_batch_add(&batch, (hw_value[]){HW_INTEGER(self->collection), HW_INTEGER(form->key),
                                              HW_INTEGER(form->form)});
    hw_batch_end(&batch);
    begin_batch(
        self, &batch,
        "INSERT INTO headwater_accounts (collection, key, form, id_key, serial, uses, flags,"
        " platform, id, handle, name) @ ON CONFLICT (collection, key, form)"
        " DO UPDATE SET uses = excluded.uses, name = excluded.name",
        11);
    for (const hw_filed_form *form = forms; form < end; form++)
        if (form->uses)
            hw_batch_add(&batch, (hw_value[]){HW_INTEGER(self->collection), HW_INTEGER(form->key),
                                              HW_INTEGER(form->form), HW_INTEGER(form->id_key),
                                              HW_INTEGER(form->serial), HW_INTEGER(form->uses),
                                              HW_INTEGER(form->flags), HW_BYTES(form->platform),
                                              HW_BYTES(form->id), HW_BYTES(form->handle),
                                              HW_BYTES(form->name)});
    hw_batch_end(&batch);
}

static void insert_texts(const writer *self, int64_t first, const hw_row_changes *changes) {
    hw_batch batch;
    begin_batch(self, &batch, "INSERT INTO headwater_texts (number, collection, hash, text) @", 4);
    for (size_t i = 0; i < changes->text_count; i++)
        hw_batch_add(&batch,
                     (hw_value[]){absolute(self, first + (int64_t)i), HW_INTEGER(self->collection),
                                  HW_INTEGER(hw_post_key(HW_KEY_TEXT, changes->texts[i])),
                                  HW_BYTES(changes->texts[i])});
    hw_batch_end(&batch);
    hw_index_writer index;
    hw_index_begin(&index, self->session, self->graph);
    for (size_t i = 0; i < changes->text_count; i++)
        hw_index_add(&index, self->start + first + (int64_t)i, changes->texts[i]);
    hw_index_end(&index);
}

/* Texts that have been deleted, and are yet to be taken out of the index. */
typedef struct gone_texts {
    size_t count;
    int64_t numbers[TEXTS_AT_ONCE];
    size_t ends[TEXTS_AT_ONCE];
    hw_buffer bytes;
} gone_texts;

static hw_status read_gone(hw_context *ctx, void *state, const hw_value *columns) {
    (void)ctx;
    gone_texts *gone = state;
    hw_buffer_append(&gone->bytes, columns[1].text.data, columns[1].text.length);
    gone->numbers[gone->count] = columns[0].integer;
    gone->ends[gone->count++] = gone->bytes.length;
    return gone->bytes.failed ? HW_ERR_MEMORY : HW_OK;
}

/* Gives how many there were. */
static size_t unindex(hw_index_writer *index, gone_texts *gone) {
    size_t count = index->session->status == HW_OK ? gone->count : 0;
    for (size_t i = 0, start = 0; i < count; start = gone->ends[i++])
        hw_index_remove(index, gone->numbers[i],
                        (hw_text){gone->bytes.data + start, gone->ends[i] - start});
    gone->count = gone->bytes.length = 0;
    return count;
}

/* Deletes those of the texts that no post has any more, and gives how many. */
static int64_t release_texts(const writer *self, const hw_numbers *released) {
    gone_texts gone = {.bytes = {.ctx = self->session->ctx}};
    hw_index_writer index;
    size_t count = 0;
    hw_index_begin(&index, self->session, self->graph);
    for (size_t first = 0; first < released->count; first += TEXTS_AT_ONCE) {
        hw_batch batch;
        begin_batch(self, &batch,
                    "DELETE FROM headwater_texts AS t WHERE number IN (@) AND NOT EXISTS ("
                    "SELECT 1 FROM headwater_posts p WHERE p.text = t.number AND p.text > 0)"
                    " RETURNING number, text",
                    1);
        batch.read = read_gone;
        batch.state = &gone;
        for (size_t i = first; i < released->count && i < first + TEXTS_AT_ONCE; i++)
            hw_batch_add(&batch, (hw_value[]){absolute(self, released->items[i])});
        hw_batch_end(&batch);
        count += unindex(&index, &gone);
    }
    hw_index_end(&index);
    hw_free(gone.bytes.data);
    return (int64_t)count;
}

/* A change dirties pages all over the indexes. If SQLite's cache cannot hold them it writes each
 * many times over, so the cache is enlarged for the while, as far as the budget has room. The block
 * that this gives is never touched: it only holds that room, and is the caller's to free. */
static void *enlarge_cache(hw_session *session, const hw_row_changes *changes) {
    const size_t least = 16 << 20, most = 256 << 20, per_row = 128;
    const hw_memory *memory = session->ctx->memory;
    size_t bytes = least + per_row * (changes->written + changes->removed.count);
    size_t used = memory->used, room = memory->limit > used ? (memory->limit - used) / 2 : 0;
    bytes = bytes < most ? bytes : most;
    bytes = memory->limit && room < bytes ? room : bytes;
    if (session->status != HW_OK || session->store->driver->dialect != HW_SQLITE ||
        !hw_store_is_lasting(session->store) || bytes < least / 4)
        return NULL;
    void *block = hw_alloc(session->ctx, bytes, 1);
    char sql[48];
    snprintf(sql, sizeof sql, "PRAGMA cache_size = -%zu", bytes >> 10);
    if (block)
        hw_session_run(session, (hw_statement){.sql = sql});
    return block;
}

/* It is done after a failure too. */
static void restore_cache(hw_session *session, void *block) {
    if (!block)
        return;
    hw_context own = {0};
    session->store->driver->run(&own, session->connection,
                                &(hw_statement){.sql = "PRAGMA cache_size = -2000"}, &(int64_t){0});
    hw_free(block);
}

void hw_post_rows_write(hw_session *session, const char *graph, hw_collection *collection,
                        hw_regrouping *work, const hw_row_changes *changes) {
    if (!collection->number)
        hw_session_run(
            session,
            (hw_statement){"INSERT INTO headwater_collections (graph, posts, texts, next_post,"
                           " next_text, next_serial, by_id, by_text)"
                           " VALUES ($1, 0, 0, 0, 0, 0, 0, 0) RETURNING number",
                           HW_VALUES(HW_STRING(graph)), hw_read_integer, &collection->number});
    writer self = {session, graph, collection->number, hw_collection_start(collection->number)};
    void *cache = enlarge_cache(session, changes);
    change_posts(&self, changes);
    insert_posts(&self, work, changes->written);
    change_keys(&self, "DELETE FROM headwater_keys WHERE (collection, key, post) IN (@)",
                &changes->keys_removed);
    change_keys(&self,
                "INSERT INTO headwater_keys (collection, key, post) @ ON CONFLICT DO NOTHING",
                &changes->keys_added);
    change_forms(&self, changes);
    collection->texts -= release_texts(&self, &changes->texts_released);
    insert_texts(&self, collection->next_text, changes);
    restore_cache(session, cache);
    collection->posts += changes->new_rows - changes->lost_rows;
    collection->texts += (int64_t)changes->text_count;
    collection->next_post += changes->new_rows;
    collection->next_text += (int64_t)changes->text_count;
    hw_session_run(
        session,
        (hw_statement){"UPDATE headwater_collections SET posts = $2, texts = $3, next_post = $4,"
                       " next_text = $5, next_serial = $6, by_id = $7, by_text = $8"
                       " WHERE number = $1",
                       HW_VALUES(HW_INTEGER(collection->number), HW_INTEGER(collection->posts),
                                 HW_INTEGER(collection->texts), HW_INTEGER(collection->next_post),
                                 HW_INTEGER(collection->next_text),
                                 HW_INTEGER(collection->next_serial), HW_INTEGER(collection->by_id),
                                 HW_INTEGER(collection->by_text))});
}

static void drop_texts(hw_session *session, const char *graph, hw_collection collection) {
    gone_texts gone = {.bytes = {.ctx = session->ctx}};
    hw_index_writer index;
    hw_index_begin(&index, session, graph);
    int64_t start = hw_collection_start(collection.number);
    for (int64_t first = 0; first < collection.next_text; first += TEXTS_AT_ONCE) {
        hw_session_run(session, (hw_statement){"DELETE FROM headwater_texts WHERE number >= $1"
                                               " AND number < $2 RETURNING number, text",
                                               HW_VALUES(HW_INTEGER(start + first),
                                                         HW_INTEGER(start + first + TEXTS_AT_ONCE)),
                                               read_gone, &gone});
        unindex(&index, &gone);
    }
    hw_index_end(&index);
    hw_free(gone.bytes.data);
}

void hw_collection_drop(hw_session *session, const char *graph) {
    hw_collection collection = hw_collection_find(session, graph);
    if (!collection.number)
        return;
    /* SQLite empties a whole table without reading or journaling its rows. */
    if (session->store->driver->dialect == HW_SQLITE &&
        hw_session_integer(session, "SELECT count(*) FROM headwater_collections") == 1) {
        hw_session_run(
            session, (hw_statement){
                         .sql = "DELETE FROM headwater_posts; DELETE FROM headwater_texts;"
                                "DELETE FROM headwater_keys; DELETE FROM headwater_accounts;"
                                "DELETE FROM headwater_imports; DELETE FROM headwater_collections;"
                                "INSERT INTO headwater_index (headwater_index)"
                                " VALUES ('delete-all')"});
        return;
    }
    drop_texts(session, graph, collection);
    hw_session_run(
        session, (hw_statement){"DELETE FROM headwater_posts WHERE number > $1 AND number < $2",
                                HW_VALUES(HW_INTEGER(hw_collection_start(collection.number)),
                                          HW_INTEGER(hw_collection_start(collection.number + 1)))});
    char sql[SQL_BYTES];
    within(collection.number,
           "DELETE FROM headwater_keys WHERE collection = #;"
           "DELETE FROM headwater_accounts WHERE collection = #;"
           "DELETE FROM headwater_imports WHERE collection = #;"
           "DELETE FROM headwater_collections WHERE number = #",
           sql);
    hw_session_run(session, (hw_statement){.sql = sql});
}

/* No graph's name has a slash. The index still needs the name, so it is kept after the number. */
void hw_collection_abandon(hw_session *session, const char *graph) {
    hw_session_run(session,
                   (hw_statement){"UPDATE headwater_collections"
                                  " SET graph = '/' || number || '/' || graph WHERE graph = $1",
                                  HW_VALUES(HW_STRING(graph))});
}

typedef struct abandoned {
    int64_t number;
    char graph[HW_MAX_NAME + 1];
} abandoned;

static hw_status read_abandoned(hw_context *ctx, void *state, const hw_value *columns) {
    (void)ctx;
    abandoned *found = state;
    found->number = columns[0].integer;
    hw_column_copy(columns[1], found->graph, sizeof found->graph);
    return HW_OK;
}

/* Runs a deletion whose $1 is a limit, again and again, until it finds nothing. Any rows that it
 * returns are texts. */
static hw_status delete_in_pieces(hw_context *ctx, hw_store *store, const abandoned *posts,
                                  const char *deletion) {
    char sql[SQL_BYTES];
    within(posts->number, deletion, sql);
    for (int64_t most = TEXTS_AT_ONCE, changed = 1; changed;) {
        gone_texts gone = {.bytes = {.ctx = ctx}};
        hw_session session;
        hw_index_writer index;
        hw_session_begin(&session, ctx, store, HW_SESSION_WRITE | HW_SESSION_BULK);
        hw_index_begin(&index, &session, posts->graph);
        hw_session_run(&session,
                       (hw_statement){sql, HW_VALUES(HW_INTEGER(most)), read_gone, &gone});
        changed = session.status != HW_OK || session.changed;
        unindex(&index, &gone);
        hw_index_end(&index);
        hw_free(gone.bytes.data);
        hw_status status = hw_session_end(&session);
        if (status != HW_OK && (status != HW_ERR_FULL || most == 1))
            return status;
        most = status == HW_OK ? most : (most + 3) / 4;
    }
    return HW_OK;
}

#define SOME_OF(table, key, where)                                                                 \
    "DELETE FROM " table " WHERE (" key ") IN (SELECT " key " FROM " table " WHERE " where         \
    " LIMIT $1)"
#define IN_RANGE "number > # * 68719476736 AND number < (# + 1) * 68719476736"

hw_status hw_collections_clear_away(hw_context *ctx, hw_store *store) {
    static const char *const deletions[] = {
        SOME_OF("headwater_posts", "number", IN_RANGE),
        SOME_OF("headwater_keys", "collection, key, post", "collection = #"),
        SOME_OF("headwater_accounts", "collection, key, form", "collection = #"),
        SOME_OF("headwater_imports", "collection, serial", "collection = #"),
        SOME_OF("headwater_texts", "number", IN_RANGE) " RETURNING number, text",
        SOME_OF("headwater_collections", "number", "number = #")};
    for (;;) {
        abandoned posts = {0};
        hw_session session;
        hw_session_begin(&session, ctx, store, HW_SESSION_READ);
        hw_session_run(&session,
                       (hw_statement){"SELECT number, substr(graph, length('' || number) + 3)"
                                      " FROM headwater_collections WHERE graph LIKE '/%' LIMIT 1",
                                      .read = read_abandoned, .state = &posts});
        HW_TRY(hw_session_end(&session));
        if (!posts.number)
            return HW_OK;
        for (size_t i = 0; i < sizeof deletions / sizeof *deletions; i++)
            HW_TRY(delete_in_pieces(ctx, store, &posts, deletions[i]));
    }
}
