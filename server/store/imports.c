#include "store/imports.h"

#define SELECT_IMPORTS                                                                             \
    "SELECT report, source, digest, first_post, readings, by_id, by_text FROM headwater_imports"   \
    " WHERE collection = $1"

static hw_status read_import(hw_context *ctx, void *state, const hw_value *columns) {
    hw_import_row *row = state;
    hw_text bytes = columns[0].text;
    hw_status status = hw_import_report_decode(ctx, hw_source_of(&bytes), &row->report);
    if (status == HW_ERR_CORRUPT)
        return hw_fail(ctx, status, "store_damaged",
                       "A stored import is damaged. Restore the store from a backup, or delete the "
                       "graph's cascades and import the posts again.");
    row->source = columns[1].integer;
    row->digest = columns[2].integer;
    row->first_post = columns[3].integer;
    row->readings = columns[4].integer;
    row->rules = (hw_post_rules){columns[5].integer != 0, columns[6].integer != 0};
    return status;
}

static bool find(hw_session *session, const char *sql, int64_t collection, hw_value sought,
                 hw_import_row *row) {
    row->report.serial = 0;
    return hw_session_run(session, (hw_statement){sql, HW_VALUES(HW_INTEGER(collection), sought),
                                                  read_import, row}) &&
           row->report.serial;
}

bool hw_import_by_id(hw_session *session, int64_t collection, hw_text id, hw_import_row *row) {
    return find(session, SELECT_IMPORTS " AND id = $2", collection, HW_BYTES(id), row);
}

bool hw_import_by_source(hw_session *session, int64_t collection, int64_t source,
                         hw_import_row *row) {
    return find(session, SELECT_IMPORTS " AND source = $2 ORDER BY serial + 0", collection,
                HW_INTEGER(source), row);
}

bool hw_import_by_digest(hw_session *session, int64_t collection, int64_t digest,
                         hw_import_row *row) {
    return find(session, SELECT_IMPORTS " AND digest = $2 ORDER BY serial + 0", collection,
                HW_INTEGER(digest), row);
}

typedef struct visitor {
    hw_import_visitor visit;
    void *state;
} visitor;

static hw_status visit_import(hw_context *ctx, void *state, const hw_value *columns) {
    const visitor *caller = state;
    hw_import_row row;
    HW_TRY(read_import(ctx, &row, columns));
    return caller->visit(ctx, caller->state, &row.report);
}

void hw_imports_list(hw_session *session, int64_t collection, uint64_t before, size_t most,
                     hw_import_visitor visit, void *state) {
    hw_session_run(
        session, (hw_statement){SELECT_IMPORTS " AND serial < $2 ORDER BY serial DESC LIMIT $3",
                                HW_VALUES(HW_INTEGER(collection), HW_BOUND(before), HW_BOUND(most)),
                                visit_import, &(visitor){visit, state}});
}

/* The first column of the row that a query about the other imports gives, or -1. */
static int64_t ask_of_others(hw_session *session, const char *sql, int64_t collection,
                             uint64_t serial) {
    int64_t value = -1;
    hw_session_run(session,
                   (hw_statement){sql, HW_VALUES(HW_INTEGER(collection), HW_INTEGER(serial)),
                                  hw_read_integer, &value});
    return value;
}

bool hw_imports_rules_without(hw_session *session, int64_t collection, uint64_t serial,
                              hw_post_rules *rules) {
    int64_t by_id = ask_of_others(session,
                                  "SELECT by_id FROM headwater_imports WHERE collection = $1"
                                  " AND serial <> $2 ORDER BY serial DESC LIMIT 1",
                                  collection, serial);
    rules->by_id = by_id > 0;
    rules->by_text = rules->by_text &&
                     ask_of_others(session,
                                   "SELECT by_text FROM headwater_imports WHERE collection = $1"
                                   " AND serial <> $2 AND by_text <> 0 LIMIT 1",
                                   collection, serial) > 0;
    return by_id >= 0;
}

bool hw_import_is_whole(hw_session *session, const hw_import_row *row) {
    int64_t count = 0;
    hw_session_run(
        session,
        (hw_statement){
            "SELECT count(*) FROM headwater_posts WHERE number >= $1 AND number < $2",
            HW_VALUES(HW_INTEGER(row->first_post), HW_INTEGER(row->first_post + row->readings)),
            hw_read_integer, &count});
    return count == row->readings;
}

void hw_import_insert(hw_session *session, int64_t collection, const hw_import_row *row) {
    const hw_import_report *report = &row->report;
    hw_buffer bytes = {.ctx = session->ctx};
    if (session->status == HW_OK)
        session->status = hw_import_report_encode(session->ctx, report, hw_sink_of(&bytes));
    hw_text encoded = {bytes.data, bytes.length};
    hw_session_run(
        session, (hw_statement){
                     "INSERT INTO headwater_imports (collection, serial, id, file, sha256, source,"
                     " digest, first_post, readings, by_id, by_text, report)"
                     " VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12)",
                     HW_VALUES(HW_INTEGER(collection), HW_INTEGER(report->serial),
                               HW_BYTES(hw_text_of(report->id)), HW_BYTES(hw_text_of(report->file)),
                               HW_BYTES(hw_text_of(report->sha256)), HW_INTEGER(row->source),
                               HW_INTEGER(row->digest), HW_INTEGER(row->first_post),
                               HW_INTEGER(row->readings), HW_INTEGER(row->rules.by_id),
                               HW_INTEGER(row->rules.by_text), HW_BYTES(encoded))});
    hw_free(bytes.data);
}

void hw_import_delete(hw_session *session, int64_t collection, uint64_t serial) {
    hw_session_run(
        session,
        (hw_statement){"DELETE FROM headwater_imports WHERE collection = $1 AND serial = $2",
                       HW_VALUES(HW_INTEGER(collection), HW_INTEGER(serial))});
}
