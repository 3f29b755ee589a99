/* A batch travels as one JSON object from ids to tokens, which both databases can take apart. A
 * statement for each text would make FTS5 write a segment for each. */
#include "store/search_index.h"

#include <string.h>
#include <xxhash.h>

enum {
    BATCH_BYTES = 4 << 20,
    /* A `tsvector` holds at most a megabyte, which this many words of one text cannot pass. */
    MOST_WORDS = 45000,
    MOST_SAMPLED_WORDS = 2000,
    BITS_A_DIGIT = 5
};

static const char *const ADD[HW_DIALECT_COUNT] = {
    [HW_SQLITE] = "INSERT INTO headwater_index (rowid, terms)"
                  " SELECT CAST(key AS INTEGER), value FROM json_each($1)",
    [HW_POSTGRES] = "INSERT INTO headwater_index"
                    " SELECT CAST(key AS BIGINT), array_to_tsvector(string_to_array(value, ' '))"
                    " FROM json_each_text(CAST($1 AS JSON))"};
static const char *const REMOVE[HW_DIALECT_COUNT] = {
    [HW_SQLITE] = "INSERT INTO headwater_index (headwater_index, rowid, terms)"
                  " SELECT 'delete', CAST(key AS INTEGER), value FROM json_each($1)",
    [HW_POSTGRES] = "DELETE FROM headwater_index WHERE id = ANY (ARRAY("
                    " SELECT CAST(json_object_keys(CAST($1 AS JSON)) AS BIGINT)))"};

uint64_t hw_index_graph(const char *name) {
    return XXH3_64bits(name, strlen(name));
}

void hw_index_token(hw_buffer *into, uint64_t graph, uint64_t term, unsigned level) {
    static const char digits[] = "0123456789abcdefghijklmnopqrstuv";
    /* The high bits of a product depend on all the bits of its factor. */
    uint64_t hash = ((term ^ graph) + level) * UINT64_C(0x9e3779b97f4a7c15);
    char token[HW_INDEX_TOKEN_LENGTH];
    for (size_t i = 0; i < sizeof token; i++, hash <<= BITS_A_DIGIT)
        token[i] = digits[hash >> (64 - BITS_A_DIGIT)];
    hw_buffer_append(into, token, sizeof token);
}

static void flush(hw_index_writer *writer) {
    hw_session *session = writer->session;
    hw_buffer *batch = &writer->batch;
    if (session->status != HW_OK || (!batch->length && !batch->failed))
        return;
    hw_buffer_string(batch, "}");
    if (batch->failed)
        session->status = HW_ERR_MEMORY;
    hw_value object = {HW_VALUE_TEXT, .text = {batch->data, batch->length}};
    const char *sql = (writer->removing ? REMOVE : ADD)[session->store->driver->dialect];
    hw_session_run(session, (hw_statement){sql, HW_VALUES(object)});
    batch->length = 0;
}

/* The highest level whose sample holds the text. It follows from the text alone. */
static unsigned top_level(hw_text text) {
    uint64_t hash = XXH3_64bits(text.data, text.length);
    unsigned level = 0;
    for (; level + 1 < HW_INDEX_LEVELS && hash % HW_INDEX_THINNING == 0; level++)
        hash /= HW_INDEX_THINNING;
    return level;
}

static void write_term(hw_index_writer *writer, uint64_t term, unsigned top) {
    for (unsigned level = 0; level <= top; level++) {
        hw_index_token(&writer->batch, writer->graph, term, level);
        hw_buffer_append(&writer->batch, " ", 1);
    }
}

static void write_terms(hw_index_writer *writer, hw_text text) {
    hw_session *session = writer->session;
    hw_words words;
    if (!writer->analyzer)
        session->status = hw_analyzer_create(session->ctx, &writer->analyzer);
    if (session->status == HW_OK)
        session->status = hw_analyze(session->ctx, writer->analyzer, text, &words);
    if (session->status != HW_OK)
        return;
    unsigned top = top_level(text);
    for (size_t i = 0; i < words.count && i < MOST_WORDS; i++) {
        unsigned levels = i < MOST_SAMPLED_WORDS ? top : 0;
        write_term(writer, words.items[i].stem, levels);
        if (words.items[i].root != words.items[i].stem)
            write_term(writer, words.items[i].root, levels);
    }
    write_term(writer, HW_EVERY_TEXT, top);
    if (!writer->batch.failed)
        writer->batch.length--; /* the last space */
}

static void change(hw_index_writer *writer, int64_t id, hw_text text, bool removing) {
    if (writer->removing != removing || writer->batch.length >= BATCH_BYTES)
        flush(writer);
    writer->removing = removing;
    if (writer->session->status != HW_OK)
        return;
    hw_buffer_string(&writer->batch, writer->batch.length ? ",\"" : "{\"");
    hw_buffer_integer(&writer->batch, (uint64_t)id);
    hw_buffer_string(&writer->batch, "\":\"");
    if (!removing || writer->session->store->driver->dialect == HW_SQLITE)
        write_terms(writer, text);
    hw_buffer_string(&writer->batch, "\"");
}

void hw_index_begin(hw_index_writer *writer, hw_session *session, const char *graph) {
    *writer = (hw_index_writer){session, hw_index_graph(graph), .batch = {.ctx = session->ctx}};
}

void hw_index_add(hw_index_writer *writer, int64_t id, hw_text text) {
    change(writer, id, text, false);
}

void hw_index_remove(hw_index_writer *writer, int64_t id, hw_text text) {
    change(writer, id, text, true);
}

void hw_index_end(hw_index_writer *writer) {
    flush(writer);
    hw_analyzer_free(writer->analyzer);
    hw_free(writer->batch.data);
}

void hw_index_purge(hw_session *session) {
    if (session->store->driver->dialect == HW_SQLITE)
        hw_session_run(session, (hw_statement){.sql = "INSERT INTO headwater_index"
                                                      " (headwater_index) VALUES ('optimize')"});
}
