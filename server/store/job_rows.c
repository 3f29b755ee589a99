/* The jobs' rows. Times come from the database's clock, the only one that replicas share.
 *
 * A job that writes is marked `committed` in the write's own transaction. From then on it cannot be
 * cancelled, and if its daemon dies it counts as done. So its state never denies a change that was
 * made. */
#include "store/job_rows.h"

#include "store/session.h"

#define UNFINISHED "state IN ('queued', 'running')"
#define HEADING "state, id, graph, version, progress, kind, created_us"

enum {
    DAY_SECONDS = 24 * 60 * 60,
    KEPT_DAYS = 7
};

const char *const hw_job_kind_names[] = {"evaluation", "write", NULL};
const char *const hw_job_state_names[] = {"queued", "running", "done", "failed", "cancelled", NULL};

/* Gives Unix seconds. */
static int64_t begin_writing(hw_session *session, hw_context *ctx, hw_store *store) {
    hw_session_begin(session, ctx, store, HW_SESSION_WRITE);
    return hw_whole_seconds(hw_session_time_after(session, 0));
}

hw_status hw_store_add_job(hw_context *ctx, hw_store *store, hw_job_view *job) {
    HW_TRY(hw_row_id_create(ctx, job->id));
    hw_session session;
    int64_t now = begin_writing(&session, ctx, store);
    hw_session_run(
        &session,
        (hw_statement){"DELETE FROM headwater_jobs"
                       " WHERE state IN ('done', 'failed', 'cancelled') AND heard_at < $1",
                       HW_VALUES(HW_INTEGER(now - (int64_t)KEPT_DAYS * DAY_SECONDS))});
    int64_t newest = hw_session_integer(&session, "SELECT max(created_us) FROM headwater_jobs");
    job->created_us = hw_session_time_after(&session, newest);
    hw_session_run(
        &session,
        (hw_statement){"INSERT INTO headwater_jobs (" HEADING ", heard_at, outcome)"
                       " VALUES ('queued', $1, $2, $3, 0, $4, $5, $6, $7)",
                       HW_VALUES(HW_STRING(job->id), HW_STRING(job->graph),
                                 HW_INTEGER(job->version), HW_STRING(hw_job_kind_names[job->kind]),
                                 HW_INTEGER(job->created_us), HW_INTEGER(now),
                                 HW_BYTES(job->outcome))});
    return hw_session_end(&session);
}

static hw_status read_state(hw_context *ctx, void *state, const hw_value *columns) {
    (void)ctx;
    hw_job_view *job = state;
    int choice = hw_text_choice(columns[0].text, hw_job_state_names);
    job->state = choice < 0 ? HW_JOB_FAILED : (hw_job_state)choice;
    return HW_OK;
}

static hw_status read_job(hw_context *ctx, void *state, const hw_value *columns) {
    hw_job_view *job = state;
    read_state(ctx, job, columns);
    hw_column_copy(columns[1], job->id, sizeof job->id);
    hw_column_copy(columns[2], job->graph, sizeof job->graph);
    job->version = (uint64_t)columns[3].integer;
    job->progress = columns[4].real;
    bool writes = hw_text_is(columns[5].text, hw_job_kind_names[HW_JOB_WRITE]);
    job->kind = writes ? HW_JOB_WRITE : HW_JOB_EVALUATION;
    job->created_us = (uint64_t)columns[6].integer;
    return hw_column_keep(ctx, columns[7], &job->outcome);
}

hw_status hw_jobs_missing(hw_context *ctx) {
    return hw_fail(ctx, HW_ERR_NOT_FOUND, "job_not_found",
                   "There is no such job. Check its id; a job is kept for %d days after it ends.",
                   KEPT_DAYS);
}

hw_status hw_store_get_job(hw_context *ctx, hw_store *store, const char *id, hw_job_view *job) {
    *job = (hw_job_view){0};
    if (!hw_row_id_is_valid(id))
        return hw_jobs_missing(ctx);
    hw_session session;
    hw_session_begin(&session, ctx, store, HW_SESSION_READ);
    hw_session_run(&session,
                   (hw_statement){"SELECT " HEADING ", outcome FROM headwater_jobs WHERE id = $1",
                                  HW_VALUES(HW_STRING(id)), read_job, job});
    HW_TRY(hw_session_end(&session));
    return job->id[0] ? HW_OK : hw_jobs_missing(ctx);
}

static hw_status read_listed(hw_context *ctx, void *state, const hw_value *columns) {
    hw_job_view **next = state;
    return read_job(ctx, (*next)++, columns);
}

hw_status hw_store_list_jobs(hw_context *ctx, hw_store *store, uint64_t before_us,
                             hw_job_view *jobs, size_t *count) {
    hw_job_view *next = jobs;
    hw_session session;
    hw_session_begin(&session, ctx, store, HW_SESSION_READ);
    hw_session_run(&session, (hw_statement){"SELECT " HEADING " FROM headwater_jobs"
                                            " WHERE created_us < $1"
                                            " ORDER BY created_us DESC LIMIT $2",
                                            HW_VALUES(HW_BOUND(before_us), HW_INTEGER(*count)),
                                            read_listed, (void *)&next});
    *count = (size_t)(next - jobs);
    return hw_session_end(&session);
}

static hw_status read_id(hw_context *ctx, void *state, const hw_value *columns) {
    hw_job_ids *ids = state;
    if (!ids->items)
        ids->items = hw_scratch(ctx, (size_t)columns[1].integer, sizeof *ids->items);
    if (!ids->items)
        return HW_ERR_MEMORY;
    hw_column_copy(columns[0], ids->items[ids->count++].text, sizeof ids->items->text);
    return HW_OK;
}

hw_status hw_store_pending_writes(hw_context *ctx, hw_store *store, const char *graph,
                                  hw_job_ids *ids) {
    *ids = (hw_job_ids){0};
    hw_session session;
    hw_session_begin(&session, ctx, store, HW_SESSION_READ);
    hw_session_run(&session, (hw_statement){"SELECT id, count(*) OVER () FROM headwater_jobs"
                                            " WHERE graph = $1 AND kind = 'write' AND committed = 0"
                                            " AND " UNFINISHED " ORDER BY created_us DESC",
                                            HW_VALUES(HW_STRING(graph)), read_id, ids});
    return hw_session_end(&session);
}

hw_status hw_store_update_jobs(hw_context *ctx, hw_store *store, hw_job_view *jobs, size_t count) {
    hw_session session;
    int64_t now = begin_writing(&session, ctx, store);
    for (hw_job_view *job = jobs; job < jobs + count; job++) {
        hw_session_run(
            &session,
            (hw_statement){"UPDATE headwater_jobs SET state = $2, progress = $3, heard_at = $4,"
                           " outcome = $5 WHERE id = $1 AND " UNFINISHED
                           " AND (committed = 0 OR $2 <> 'cancelled')",
                           HW_VALUES(HW_STRING(job->id), HW_STRING(hw_job_state_names[job->state]),
                                     HW_REAL(job->progress), HW_INTEGER(now),
                                     HW_BYTES(job->outcome))});
        if (!session.changed)
            hw_session_run(&session,
                           (hw_statement){"SELECT state FROM headwater_jobs WHERE id = $1",
                                          HW_VALUES(HW_STRING(job->id)), read_state, job});
    }
    return hw_session_end(&session);
}

void hw_job_row_commit(hw_session *session, const char *id, uint64_t version) {
    hw_statement mark = {"UPDATE headwater_jobs SET committed = 1, version = $2"
                         " WHERE id = $1 AND " UNFINISHED,
                         HW_VALUES(HW_STRING(id), HW_INTEGER(version))};
    if (hw_session_run(session, mark) && !session->changed)
        session->status =
            hw_fail(session->ctx, HW_ERR_CANCELLED, "cancelled", "The job was cancelled.");
}

hw_status hw_store_expire_jobs(hw_context *ctx, hw_store *store, int seconds) {
    if (store->back_at > 0 && hw_clock() - store->back_at < seconds)
        return HW_OK;
    hw_session session;
    int64_t now = begin_writing(&session, ctx, store);
    hw_session_run(
        &session, (hw_statement){"UPDATE headwater_jobs"
                                 " SET state = CASE committed WHEN 0 THEN 'failed' ELSE 'done' END,"
                                 " progress = CASE committed WHEN 0 THEN progress ELSE 1 END"
                                 " WHERE " UNFINISHED " AND heard_at <= $1",
                                 HW_VALUES(HW_INTEGER(now - seconds))});
    return hw_session_end(&session);
}
