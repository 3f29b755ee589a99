#include "store/posts.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define OLDEST_FIRST " ORDER BY p.time, p.number LIMIT $3"

static hw_status read_collection(hw_context *ctx, void *state, const hw_value *columns) {
    (void)ctx;
    *(hw_collection *)state = (hw_collection){
        columns[0].integer, columns[1].integer, columns[2].integer,      columns[3].integer,
        columns[4].integer, columns[5].integer, columns[6].integer != 0, columns[7].integer != 0};
    return HW_OK;
}

hw_collection hw_collection_find(hw_session *session, const char *graph) {
    hw_collection found = {0};
    hw_session_run(session, (hw_statement){"SELECT number, posts, texts, next_post, next_text,"
                                           " next_serial, by_id, by_text"
                                           " FROM headwater_collections WHERE graph = $1",
                                           HW_VALUES(HW_STRING(graph)), read_collection, &found});
    return found;
}

/* Makes room for one more item in an array in scratch. */
static hw_status grow(hw_context *ctx, void **items, size_t count, size_t *capacity, size_t size) {
    if (count < *capacity)
        return HW_OK;
    void *larger = hw_scratch(ctx, 2 * count + 8, size);
    if (!larger)
        return HW_ERR_MEMORY;
    *items = count ? memcpy(larger, *items, count * size) : larger;
    *capacity = 2 * count + 8;
    return HW_OK;
}

hw_status hw_posts_read_row(hw_context *ctx, void *posts, const hw_value *columns) {
    hw_stored_posts *list = posts;
    void *items = list->items;
    HW_TRY(grow(ctx, &items, list->count, &list->capacity, sizeof *list->items));
    list->items = items;
    int64_t marks = columns[17].integer;
    uint64_t kind = (uint64_t)columns[14].integer;
    hw_stored_post post = {.number = columns[0].integer,
                           .parent = columns[1].integer,
                           .text_number = columns[2].integer,
                           .time = columns[12].real < HW_NO_TIME ? columns[12].real : NAN,
                           .span = (float)columns[13].real,
                           .kind = kind <= HW_POST_REPLY ? (hw_post_kind)kind : HW_POST_ORIGINAL,
                           .reshares = columns[15].integer,
                           .followers = columns[16].integer,
                           .deleted = marks & HW_MARK_DELETED,
                           .zoneless = marks & HW_MARK_ZONELESS,
                           .cut = marks & HW_MARK_CUT,
                           .named = marks & HW_MARK_NAMED};
    int length = snprintf(post.key, sizeof post.key, "%016" PRIx64, (uint64_t)columns[3].integer);
    if (columns[4].integer)
        snprintf(post.key + length, sizeof post.key - (size_t)length, "-%" PRIx32,
                 (uint32_t)columns[4].integer);
    hw_text *texts[] = {&post.id,  &post.platform, &post.account, &post.text,
                        &post.url, &post.cascade,  &post.links};
    for (size_t i = 0; i < sizeof texts / sizeof(hw_text *); i++)
        HW_TRY(hw_column_keep(ctx, columns[5 + i], texts[i]));
    if (!post.url.length)
        HW_TRY(hw_post_url(ctx, post.platform, post.id, &post.url));
    list->items[list->count++] = post;
    return HW_OK;
}

/* Runs a query whose values are the collection, what is sought, and a limit. */
static void find(hw_session *session, const char *sql, int64_t collection, int64_t sought,
                 size_t most, hw_stored_posts *posts) {
    hw_session_run(
        session,
        (hw_statement){sql, HW_VALUES(HW_INTEGER(collection), HW_INTEGER(sought), HW_BOUND(most)),
                       hw_posts_read_row, posts});
}

/* False unless `key` is spelled just as hw_posts_read_row would spell it. */
static bool read_key(hw_text key, int64_t *hash, int64_t *variant) {
    char given[HW_POST_KEY_BYTES] = "", again[HW_POST_KEY_BYTES], *end = NULL;
    if (!key.length || key.length >= sizeof given)
        return false;
    memcpy(given, key.data, key.length);
    uint64_t first = strtoull(given, &end, 16);
    uint32_t second = *end == '-' ? (uint32_t)strtoull(end + 1, NULL, 16) : 0;
    snprintf(again, sizeof again, "%016" PRIx64 "-%" PRIx32, first, second);
    *hash = (int64_t)first;
    *variant = second;
    return hw_text_compare(key, (hw_text){again, second ? strlen(again) : 16}) == 0;
}

void hw_posts_by_key(hw_session *session, int64_t collection, hw_text key, hw_stored_posts *posts) {
    int64_t hash = 0, variant = 0;
    if (read_key(key, &hash, &variant))
        find(session, HW_SELECT_POSTS " AND p.key = $2 AND p.variant = $3", collection, hash,
             (size_t)variant, posts);
}

void hw_posts_by_number(hw_session *session, int64_t collection, int64_t number,
                        hw_stored_posts *posts) {
    find(session, HW_SELECT_POSTS " AND p.number = $2 LIMIT $3", collection, number, 1, posts);
}

/* The rows are chosen apart, or a planner may walk the index by time to save itself the sorting. */
#define AMONG(rows)                                                                                \
    "SELECT " HW_POST_COLUMNS_SQL " FROM headwater_posts p"                                        \
    " LEFT JOIN headwater_texts t ON t.number = p.text"                                            \
    " WHERE p.number IN (" rows ") AND p.role + 0 > 0 AND p.collection + 0 = $1" OLDEST_FIRST

/* Any reading of a post may be the one that has the text or the key. */
#define SHOWN_ROW                                                                                  \
    " CROSS JOIN headwater_posts s WHERE s.collection = r.collection AND s.key = r.key"            \
    " AND s.variant = r.variant AND"

void hw_posts_by_id(hw_session *session, int64_t collection, hw_text id, hw_stored_posts *posts) {
    find(session, AMONG("SELECT number FROM headwater_posts WHERE collection = $1 AND key = $2"),
         collection, hw_post_key(HW_KEY_ID, id), SIZE_MAX, posts);
}

static const char BY_KEY[] =
    AMONG("SELECT s.number FROM headwater_keys k CROSS JOIN headwater_posts r" SHOWN_ROW
          " r.number = k.post AND k.collection = $1 AND k.key = $2");

void hw_posts_by_address(hw_session *session, int64_t collection, hw_text compared, size_t most,
                         hw_stored_posts *posts) {
    find(session, BY_KEY, collection, hw_post_key(HW_KEY_ADDRESS, compared), most, posts);
}

void hw_posts_by_link(hw_session *session, int64_t collection, hw_text compared, size_t most,
                      hw_stored_posts *posts) {
    find(session, BY_KEY, collection, hw_post_key(HW_KEY_LINK, compared), most, posts);
}

void hw_posts_by_cascade(hw_session *session, int64_t collection, hw_text cascade, size_t most,
                         hw_stored_posts *posts) {
    find(session,
         AMONG("SELECT s.number FROM headwater_posts r CROSS JOIN headwater_posts s"
               " WHERE r.collection = $1 AND r.opens = $2 AND r.opens <> 0"
               " AND s.cluster = r.cluster AND s.cascade = r.cascade"),
         collection, hw_post_key(HW_KEY_CASCADE, cascade), most, posts);
}

void hw_posts_by_account(hw_session *session, int64_t collection, hw_text account, size_t most,
                         hw_stored_posts *posts) {
    find(session,
         AMONG("SELECT number FROM headwater_posts WHERE collection = $1 AND account_key = $2"),
         collection, hw_account_key(account), most, posts);
}

void hw_posts_visit_addresses(hw_session *session, int64_t collection, hw_text cascade,
                              hw_status (*read)(hw_context *, void *, const hw_value *),
                              void *state) {
    hw_session_run(
        session,
        (hw_statement){"SELECT s.account, s.url, s.platform, s.id FROM headwater_posts r"
                       " CROSS JOIN headwater_posts s WHERE r.collection = $1 AND r.opens = $2"
                       " AND r.opens <> 0 AND s.cluster = r.cluster AND s.cascade = r.cascade"
                       " AND s.role + 0 > 0 ORDER BY s.time < $3 OR s.parent <> 0, s.time,"
                       " s.parent <> 0, s.number",
                       HW_VALUES(HW_INTEGER(collection),
                                 HW_INTEGER(hw_post_key(HW_KEY_CASCADE, cascade)),
                                 HW_REAL(HW_NO_TIME)),
                       read, state});
}

typedef struct id_list {
    void *items;
    size_t count, capacity;
} id_list;

static hw_status read_id(hw_context *ctx, void *state, const hw_value *columns) {
    id_list *list = state;
    HW_TRY(grow(ctx, &list->items, list->count, &list->capacity, sizeof(hw_text)));
    return hw_column_keep(ctx, columns[0], (hw_text *)list->items + list->count++);
}

void hw_post_imports(hw_session *session, int64_t collection, const hw_stored_post *post,
                     hw_text **ids, size_t *count) {
    id_list list = {0};
    hw_session_run(
        session,
        (hw_statement){
            "SELECT id FROM headwater_imports WHERE collection = $1 AND serial IN ("
            "SELECT s.import FROM headwater_posts r" SHOWN_ROW " r.number = $2) ORDER BY serial",
            HW_VALUES(HW_INTEGER(collection), HW_INTEGER(post->number)), read_id, &list});
    *ids = list.items;
    *count = list.count;
}
