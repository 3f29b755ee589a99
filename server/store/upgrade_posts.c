#include "store/upgrade_posts.h"

#include <string.h>

#include "store/chunks.h"
#include "store/imports.h"
#include "store/post_rows.h"

static hw_status read_stamp(hw_context *ctx, void *state, const hw_value *columns) {
    (void)ctx;
    hw_record *record = state;
    hw_column_copy(columns[0], record->description.name, sizeof record->description.name);
    record->parts[HW_PART_HISTORY] =
        (hw_stamp){(uint64_t)columns[1].integer, (uint64_t)columns[2].integer};
    return HW_OK;
}

static hw_status decode(hw_context *ctx, void *state, hw_part part, hw_source source) {
    (void)part;
    return hw_former_posts_decode(ctx, source, state);
}

static hw_status encode(hw_context *ctx, const void *state, hw_part part, hw_sink sink) {
    (void)part;
    return hw_history_encode(ctx, state, sink);
}

/* The model's digest is spoiled, so that it is learned again from the new history. */
static void store_history(hw_session *session, hw_record *record, const hw_history *history) {
    hw_chunks_delete(session, record, HW_PART_HISTORY);
    hw_chunks_write(session, record, HW_PART_HISTORY, encode, history);
    hw_session_run(session,
                   (hw_statement){"UPDATE headwater_graphs SET history_digest = $2,"
                                  " cascades = $3, model_digest = 0 WHERE name = $1",
                                  HW_VALUES(HW_STRING(record->description.name),
                                            HW_INTEGER(record->parts[HW_PART_HISTORY].digest),
                                            HW_INTEGER(hw_history_count(history)))});
}

static void store_imports(hw_session *session, int64_t collection, const hw_former_posts *former) {
    int64_t first = hw_collection_start(collection) + 1;
    for (uint32_t i = 0; i < former->import_count; i++) {
        const hw_former_import *import = &former->imports[i];
        hw_import_row row = {
            import->report, import->fingerprint, 0,
            first,          import->readings,    .rules = {.by_id = import->by_id}};
        hw_import_insert(session, collection, &row);
        first += import->readings;
    }
}

static hw_status make_rows(hw_session *session, hw_record *record, const hw_former_posts *former,
                           hw_regrouping **work) {
    hw_context *ctx = session->ctx;
    const hw_former_import *latest =
        former->import_count ? &former->imports[former->import_count - 1] : &(hw_former_import){0};
    hw_collection collection = {.next_post = 1,
                                .next_text = 1,
                                .next_serial = (int64_t)latest->report.serial + 1,
                                .by_id = latest->by_id};
    hw_post_rules rules = {.by_id = latest->by_id};
    hw_regroup_job job = {former->history, .before = rules, .after = rules,
                          .next_post = 1,  .next_text = 1,  .added = former->posts};
    hw_regrouped result;
    const hw_row_changes *changes = NULL;
    hw_history *history = NULL;
    HW_TRY(hw_regroup(ctx, &job, work, &result));
    HW_TRY(hw_regroup_changes(ctx, *work, &changes));
    HW_TRY(hw_former_posts_arrange(ctx, former, result.history, &history));
    hw_post_rows_write(session, record->description.name, &collection, *work, changes);
    store_imports(session, collection.number, former);
    store_history(session, record, history);
    hw_history_release(history);
    return session->status;
}

static void upgrade_graph(hw_session *session, hw_record *record) {
    hw_mark mark = hw_scratch_mark(session->ctx);
    hw_former_posts former = {0};
    hw_regrouping *work = NULL;
    hw_status status = hw_store_fetch(session, record, HW_PART_HISTORY, decode, &former);
    if (status == HW_OK && former.posts)
        session->status = make_rows(session, record, &former, &work);
    else if (status != HW_ERR_CORRUPT)
        session->status = status;
    else if (session->status == HW_ERR_CORRUPT && !hw_store_is_shared(session->store))
        session->status = HW_OK; /* a file's transaction outlives a page that cannot be read */
    hw_regroup_release(work);
    hw_former_posts_clear(&former);
    hw_scratch_release(session->ctx, mark);
}

void hw_upgrade_posts(hw_session *session) {
    for (hw_record record = {0};;) {
        char last[sizeof record.description.name];
        memcpy(last, record.description.name, sizeof last);
        record.parts[HW_PART_HISTORY].version = 0;
        hw_session_run(session, (hw_statement){"SELECT name, history_version, history_digest"
                                               " FROM headwater_graphs WHERE name > $1"
                                               " AND history_version <> 0 ORDER BY name LIMIT 1",
                                               HW_VALUES(HW_STRING(last)), read_stamp, &record});
        if (session->status != HW_OK || !record.parts[HW_PART_HISTORY].version)
            return;
        upgrade_graph(session, &record);
    }
}
