/* The two databases differ only in how they ask the index and in how they take a list, so each
 * query is written once, as a macro of those. A "+ 0" keeps a planner from an index that would have
 * it walk the whole collection. */
#include "store/search.h"

#include <math.h>
#include <string.h>

#include "headwater/post_keys.h"
#include "store/search_index.h"

enum {
    /* Counting starts in the largest sample that has no more texts than this. */
    SMALL_SAMPLE = 2000,
    /* A count below this is too rough, and is made again in the next larger sample. */
    ENOUGH_COUNTED = 16,
    /* For each text that is wanted, this many are looked at to find the earliest. */
    LOOKED_AT = 20,
    OPENING_POSTS = 50
};

#define SQLITE_ID "rowid"
#define POSTGRES_ID "id + 0"
#define SQLITE_HOLDS(tokens) "headwater_index MATCH " tokens
#define POSTGRES_HOLDS(tokens) "terms @@ CAST(" tokens " AS TSQUERY)"
/* A JSON array as a table `list`, with the columns `key`, from 0, and `value`. */
#define SQLITE_LIST(array) "json_each(" array ") AS list"
#define POSTGRES_LIST(array)                                                                       \
    "(SELECT place - 1 AS key, value FROM json_array_elements_text(CAST(" array " AS JSON))"       \
    " WITH ORDINALITY AS element (value, place)) AS list"
/* Whether a column is among the numbers that a query selects. */
#define SQLITE_AMONG(query) "IN (" query ")"
#define POSTGRES_AMONG(query) "= ANY (ARRAY(" query "))"
#define EACH_DIALECT(query)                                                                        \
    { [HW_SQLITE] = query(SQLITE), [HW_POSTGRES] = query(POSTGRES) }

#define NUMBERS(DIALECT, array) "SELECT CAST(value AS BIGINT) FROM " DIALECT##_LIST(array)
#define HOLDERS(DIALECT, tokens)                                                                   \
    "SELECT " DIALECT##_ID " FROM headwater_index WHERE " DIALECT##_HOLDS(tokens)

/* The filter on the posts `p`. A query that has it gets its values as $1 to $6. */
#define BY_ACCOUNT_PLATFORM_KIND                                                                   \
    " AND ($4 = 0 OR p.account_key = $4) AND (length($5) = 0 OR p.platform = $5)"                  \
    " AND ($6 >> CAST(p.kind AS INTEGER)) & 1 = 1"
#define ALLOWED                                                                                    \
    "p.collection + 0 = $1 AND p.role + 0 > 0 AND p.time + 0 BETWEEN $2 AND "                      \
    "$3" BY_ACCOUNT_PLATFORM_KIND
#define FROM_POSTS                                                                                 \
    "SELECT " HW_POST_COLUMNS_SQL " FROM headwater_posts p"                                        \
    " LEFT JOIN headwater_texts t ON t.number = p.text WHERE "
#define AFTER                                                                                      \
    " AND (p.time > $7 OR (p.time = $7 AND p.number > $8)) ORDER BY p.time, p.number LIMIT $9"

enum {
    FILTER_VALUES = 6
};

void hw_searcher_begin(hw_searcher *searcher, hw_context *ctx, hw_store *store, const char *graph) {
    *searcher = (hw_searcher){.filter = HW_ANY_POST, .graph = hw_index_graph(graph)};
    hw_session_begin(&searcher->session, ctx, store, HW_SESSION_READ);
    /* Just after an import PostgreSQL has no statistics, and would scan or compile for nothing. */
    if (store->driver->dialect == HW_POSTGRES)
        hw_session_run(&searcher->session,
                       (hw_statement){.sql = "SET LOCAL enable_seqscan = off; SET LOCAL jit = off;"
                                             "SET LOCAL max_parallel_workers_per_gather = 0"});
    searcher->collection = hw_collection_find(&searcher->session, graph);
}

hw_status hw_searcher_end(hw_searcher *searcher, hw_status status) {
    if (searcher->session.status == HW_OK)
        searcher->session.status = status;
    return hw_session_end(&searcher->session);
}

static const char *own(const hw_searcher *searcher, const char *const sql[HW_DIALECT_COUNT]) {
    return sql[searcher->session.store->driver->dialect];
}

static void period_of(const hw_post_filter *filter, double *since, double *until) {
    *since = isnan(filter->since) ? -HW_NO_TIME : filter->since;
    *until = isnan(filter->until) ? HW_NO_TIME - !isnan(filter->since) : filter->until;
}

bool hw_filter_allows(const hw_post_filter *filter, const hw_stored_post *post) {
    double since, until, time = isnan(post->time) ? HW_NO_TIME : post->time;
    period_of(filter, &since, &until);
    return time >= since && time <= until && (!filter->kinds || filter->kinds >> post->kind & 1) &&
           (!filter->platform.length || hw_text_compare(filter->platform, post->platform) == 0) &&
           (!filter->account.length ||
            hw_account_key(filter->account) == hw_account_key(post->account));
}

/* Runs a query whose own values follow the filter's. */
static hw_status run_filtered(hw_searcher *searcher, const hw_post_filter *filter,
                              hw_statement query) {
    double since, until;
    period_of(filter, &since, &until);
    hw_value values[HW_MAX_VALUES] = {
        HW_INTEGER(searcher->collection.number),
        HW_REAL(since),
        HW_REAL(until),
        HW_INTEGER(filter->account.length ? hw_account_key(filter->account) : 0),
        HW_BYTES(filter->platform),
        HW_INTEGER(filter->kinds ? filter->kinds : ~0U)};
    memcpy(values + FILTER_VALUES, query.values, query.count * sizeof *values);
    query.values = values;
    query.count += FILTER_VALUES;
    hw_session_run(&searcher->session, query);
    return searcher->session.status;
}

/* Moves what was written into scratch, as a text value. */
static hw_value finish(hw_searcher *searcher, hw_buffer *written) {
    hw_value value = {HW_VALUE_TEXT, .text = {written->data, written->length}};
    hw_status status =
        written->failed ? HW_ERR_MEMORY : hw_column_keep(written->ctx, value, &value.text);
    hw_free(written->data);
    if (status != HW_OK && searcher->session.status == HW_OK)
        searcher->session.status = status;
    return value;
}

static hw_value all_of(hw_searcher *searcher, const uint64_t *terms, size_t count) {
    static const char *const joiners[] = {[HW_SQLITE] = " AND ", [HW_POSTGRES] = " & "};
    hw_buffer query = {.ctx = searcher->session.ctx};
    for (size_t i = 0; i < count; i++) {
        hw_buffer_string(&query, i ? own(searcher, joiners) : "");
        hw_index_token(&query, searcher->graph, terms[i], 0);
    }
    return finish(searcher, &query);
}

static hw_value list_of_terms(hw_searcher *searcher, const uint64_t *terms, size_t count,
                              unsigned level) {
    hw_buffer list = {.ctx = searcher->session.ctx};
    hw_buffer_string(&list, "[");
    for (size_t i = 0; i < count; i++) {
        hw_buffer_string(&list, i ? ",\"" : "\"");
        hw_index_token(&list, searcher->graph, terms[i], level);
        hw_buffer_string(&list, "\"");
    }
    hw_buffer_string(&list, "]");
    return finish(searcher, &list);
}

static hw_value list_of_numbers(hw_searcher *searcher, const hw_numbered_text *numbers,
                                size_t count) {
    hw_buffer list = {.ctx = searcher->session.ctx};
    hw_buffer_string(&list, "[");
    for (size_t i = 0; i < count; i++) {
        hw_buffer_string(&list, i ? "," : "");
        hw_buffer_integer(&list, (uint64_t)numbers[i].number);
    }
    hw_buffer_string(&list, "]");
    return finish(searcher, &list);
}

static hw_status read_count(hw_context *ctx, void *counts, const hw_value *columns) {
    (void)ctx;
    ((int64_t *)counts)[columns[0].integer] = columns[1].integer;
    return HW_OK;
}

#define COUNT(DIALECT)                                                                             \
    "SELECT list.key, (SELECT count(*) FROM headwater_index WHERE " DIALECT##_HOLDS(               \
        "list.value") ") FROM " DIALECT##_LIST("$1")

/* A term is counted in ever larger samples until the count is large enough to go by. So no count
 * reads more than a few thousand entries, and a rare term's is exact. */
static hw_status count_holders(hw_context *ctx, void *state, const uint64_t *terms, size_t count,
                               double *holders) {
    static const char *const sql[] = EACH_DIALECT(COUNT);
    hw_searcher *searcher = state;
    uint64_t *open = hw_scratch(ctx, count, sizeof *open);
    int64_t *counts = hw_scratch_zero(ctx, count, sizeof *counts);
    if (!open || !counts)
        return HW_ERR_MEMORY;
    unsigned levels = 1;
    for (int64_t sample = searcher->collection.texts;
         sample > SMALL_SAMPLE && levels < HW_INDEX_LEVELS; sample /= HW_INDEX_THINNING)
        levels++;
    memset(holders, 0, count * sizeof *holders);
    for (unsigned level = levels; level--;) {
        size_t asked = 0;
        for (size_t i = 0; i < count; i++)
            if (holders[i] == 0)
                open[asked++] = terms[i];
        hw_value list = list_of_terms(searcher, open, asked, level);
        hw_session_run(&searcher->session,
                       (hw_statement){own(searcher, sql), HW_VALUES(list), read_count, counts});
        for (size_t i = 0, k = 0; i < count; i++) {
            int64_t counted = holders[i] == 0 ? counts[k++] : 0;
            if (counted >= (level ? ENOUGH_COUNTED : 1))
                holders[i] = (double)counted * pow(HW_INDEX_THINNING, level);
        }
    }
    return searcher->session.status;
}

static hw_status read_holder(hw_context *ctx, void *lists, const hw_value *columns) {
    return hw_texts_add(ctx, (hw_texts *)lists + columns[0].integer, columns[1].integer,
                        (hw_text){0});
}

static hw_status list_holders(hw_context *ctx, void *state, const uint64_t *terms, size_t count,
                              hw_texts *numbers) {
    static const char *const sql[] = {
        [HW_SQLITE] = "SELECT list.key, headwater_index.rowid FROM " SQLITE_LIST(
            "$1") " CROSS JOIN headwater_index WHERE " SQLITE_HOLDS("list.value"),
        [HW_POSTGRES] = "SELECT list.key, unnest(ARRAY(" HOLDERS(
            POSTGRES, "list.value") ")) FROM " POSTGRES_LIST("$1")};
    (void)ctx;
    hw_searcher *searcher = state;
    hw_value list = list_of_terms(searcher, terms, count, 0);
    hw_session_run(&searcher->session,
                   (hw_statement){own(searcher, sql), HW_VALUES(list), read_holder, numbers});
    return searcher->session.status;
}

static hw_status read_text(hw_context *ctx, void *texts, const hw_value *columns) {
    hw_text text;
    HW_TRY(hw_column_keep(ctx, columns[1], &text));
    return hw_texts_add(ctx, texts, columns[0].integer, text);
}

/* The texts among some numbers that have a post which the filter allows, by their earliest. */
#define EARLIEST_TEXTS(among)                                                                      \
    "SELECT f.number, (SELECT text FROM headwater_texts WHERE number = f.number) FROM ("           \
    "SELECT p.text AS number, min(p.time) AS first FROM headwater_posts p"                         \
    " WHERE p.text > 0 AND p.text " among " AND " ALLOWED                                          \
    " GROUP BY p.text ORDER BY 2, 1 LIMIT $8) AS f ORDER BY f.first, f.number"
#define HOLDING_ALL(DIALECT)                                                                       \
    EARLIEST_TEXTS(DIALECT##_AMONG(HOLDERS(DIALECT, "$7") " ORDER BY 1 LIMIT $9"))
#define NUMBERED(DIALECT) EARLIEST_TEXTS(DIALECT##_AMONG(NUMBERS(DIALECT, "$7")))

static hw_status find_holding_all(hw_context *ctx, void *state, const uint64_t *terms, size_t count,
                                  size_t most, hw_texts *texts) {
    static const char *const sql[] = EACH_DIALECT(HOLDING_ALL);
    (void)ctx;
    hw_searcher *searcher = state;
    hw_value tokens = all_of(searcher, terms, count);
    return run_filtered(
        searcher, &searcher->filter,
        (hw_statement){own(searcher, sql),
                       HW_VALUES(tokens, HW_INTEGER(most), HW_INTEGER(LOOKED_AT * most)), read_text,
                       texts});
}

static hw_status read_texts(hw_context *ctx, void *state, const hw_numbered_text *numbers,
                            size_t count, hw_texts *texts) {
    static const char *const sql[] = EACH_DIALECT(NUMBERED);
    (void)ctx;
    hw_searcher *searcher = state;
    hw_value list = list_of_numbers(searcher, numbers, count);
    return run_filtered(
        searcher, &searcher->filter,
        (hw_statement){own(searcher, sql), HW_VALUES(list, HW_INTEGER(count)), read_text, texts});
}

/* A post with no time came no later than its first reshare, which is as a rule among the first of
 * its cascade. */
static double latest_time(hw_searcher *searcher, const hw_stored_post *post) {
    if (!isnan(post->time) || post->reshares <= 0)
        return post->time;
    hw_stored_posts opening = {0};
    hw_posts_by_cascade(&searcher->session, searcher->collection.number, post->cascade,
                        OPENING_POSTS, &opening);
    for (size_t i = 0; i < opening.count; i++)
        if (opening.items[i].parent == post->number)
            return opening.items[i].time;
    return NAN;
}

hw_claim_post hw_claim_post_of(hw_searcher *searcher, const hw_stored_post *post) {
    return (hw_claim_post){.number = post->number,
                           .text_number = post->text_number,
                           .text = post->text,
                           .account = post->account,
                           .platform = post->platform,
                           .time = latest_time(searcher, post),
                           .span = post->span,
                           .reshares = post->reshares,
                           .followers = post->followers,
                           .shares = post->kind == HW_POST_RESHARE || post->kind == HW_POST_QUOTE,
                           .record = post};
}

static hw_status read_posts(hw_context *ctx, void *state, int64_t text, size_t most,
                            hw_claim_posts *posts) {
    hw_searcher *searcher = state;
    hw_stored_posts found = {0};
    HW_TRY(run_filtered(searcher, &searcher->filter,
                        (hw_statement){FROM_POSTS "p.text > 0 AND p.text = $7 AND " ALLOWED
                                                  " ORDER BY p.time + 0, p.number LIMIT $8",
                                       HW_VALUES(HW_INTEGER(text), HW_BOUND(most)),
                                       hw_posts_read_row, &found}));
    for (size_t i = 0; i < found.count; i++)
        HW_TRY(hw_claim_posts_add(ctx, posts, hw_claim_post_of(searcher, &found.items[i])));
    return HW_OK;
}

hw_corpus hw_searcher_corpus(hw_searcher *searcher) {
    return (hw_corpus){.state = searcher,
                       .size = (double)searcher->collection.texts,
                       .count = count_holders,
                       .holders = list_holders,
                       .holding_all = find_holding_all,
                       .texts = read_texts,
                       .posts = read_posts};
}

static hw_status read_number(hw_context *ctx, void *numbers, const hw_value *columns) {
    return hw_texts_add(ctx, numbers, columns[0].integer, (hw_text){0});
}

#define PAGE_OF_HOLDERS(DIALECT) HOLDERS(DIALECT, "$1") " ORDER BY 1 LIMIT $2 OFFSET $3"

void hw_searcher_find_texts(hw_searcher *searcher, const uint64_t *terms, size_t term_count,
                            size_t skipped, size_t most, hw_texts *numbers) {
    static const char *const sql[] = EACH_DIALECT(PAGE_OF_HOLDERS);
    hw_value tokens = all_of(searcher, terms, term_count);
    hw_session_run(&searcher->session,
                   (hw_statement){own(searcher, sql),
                                  HW_VALUES(tokens, HW_BOUND(most), HW_BOUND(skipped)), read_number,
                                  numbers});
}

#define WITH_TEXT(among) FROM_POSTS "p.text > 0 AND p.text " among " AND " ALLOWED
#define POSTS_OF(DIALECT) WITH_TEXT(DIALECT##_AMONG(NUMBERS(DIALECT, "$7")))

void hw_searcher_posts_of(hw_searcher *searcher, const hw_texts *numbers, hw_stored_posts *posts) {
    static const char *const sql[] = EACH_DIALECT(POSTS_OF);
    hw_value list = list_of_numbers(searcher, numbers->items, numbers->count);
    run_filtered(searcher, &searcher->filter,
                 (hw_statement){own(searcher, sql), HW_VALUES(list), hw_posts_read_row, posts});
}

#define MATCHING_AFTER(DIALECT) WITH_TEXT(DIALECT##_AMONG(HOLDERS(DIALECT, "$10"))) AFTER

void hw_searcher_posts_after(hw_searcher *searcher, const uint64_t *terms, size_t term_count,
                             double time, int64_t number, size_t most, hw_stored_posts *posts) {
    static const char *const matching[] = EACH_DIALECT(MATCHING_AFTER);
    static const char of_account[] =
        FROM_POSTS "p.collection = $1 AND p.account_key = $4 AND " ALLOWED AFTER;
    static const char of_period[] = FROM_POSTS
        "p.collection = $1 AND p.role > 0 AND p.time BETWEEN $2 AND $3" BY_ACCOUNT_PLATFORM_KIND
            AFTER;
    hw_post_filter rest = searcher->filter;
    period_of(&searcher->filter, &rest.since, &rest.until);
    rest.since = fmax(rest.since, time);
    hw_value values[] = {HW_REAL(time), HW_INTEGER(number), HW_BOUND(most),
                         all_of(searcher, terms, term_count)};
    const char *sql = term_count            ? own(searcher, matching)
                      : rest.account.length ? of_account
                                            : of_period;
    run_filtered(searcher, &rest,
                 (hw_statement){sql, values, term_count ? 4 : 3, .read = hw_posts_read_row, posts});
}

void hw_searcher_read_shares(hw_searcher *searcher, double seconds,
                             hw_status (*read)(hw_context *, void *, const hw_value *),
                             void *state) {
    int64_t collection = searcher->collection.number;
    hw_session_run(&searcher->session,
                   (hw_statement){"SELECT cascade, account, time FROM headwater_posts"
                                  " WHERE number BETWEEN $1 AND $2 AND role + 0 > 0"
                                  " AND length(cascade) > 0 AND time + 0 < $3 AND span <= $4",
                                  HW_VALUES(HW_INTEGER(hw_collection_start(collection)),
                                            HW_INTEGER(hw_collection_start(collection + 1)),
                                            HW_REAL(HW_NO_TIME), HW_REAL(seconds)),
                                  read, state});
}
