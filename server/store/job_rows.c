/* The jobs' rows. Times come from the database's clock, the only one that replicas share. */
#include <string.h>

#include "store/session.h"

#define UNFINISHED "state IN ('queued', 'running')"

enum {
    KEPT_SECONDS = 7 * 24 * 60 * 60
};

static int64_t begin_writing(hw_session *session, hw_context *ctx, hw_store *store) {
    hw_session_begin(session, ctx, store, HW_SESSION_WRITE);
    return hw_session_integer(session, store->driver->now);
}

hw_status hw_store_add_job(hw_context *ctx, hw_store *store, const hw_job_view *job) {
    hw_session session;
    int64_t now = begin_writing(&session, ctx, store);
    hw_session_run(
        &session,
        (hw_statement){"DELETE FROM headwater_jobs"
                       " WHERE state IN ('done', 'failed', 'cancelled') AND heard_at < $1",
                       HW_VALUES(HW_INTEGER(now - KEPT_SECONDS))});
    hw_session_run(&session,
                   (hw_statement){"INSERT INTO headwater_jobs"
                                  " (id, graph, version, state, progress, heard_at, outcome)"
                                  " VALUES ($1, $2, $3, 'queued', 0, $4, $5)",
                                  HW_VALUES(HW_STRING(job->id), HW_STRING(job->graph),
                                            HW_INTEGER(job->version), HW_INTEGER(now),
                                            HW_BYTES(job->outcome))});
    return hw_session_end(&session);
}

static hw_status read_state(hw_context *ctx, void *state, const hw_value *columns) {
    (void)ctx;
    int choice = hw_text_choice(columns[0].text, hw_job_state_names);
    ((hw_job_view *)state)->state = choice < 0 ? HW_JOB_FAILED : (hw_job_state)choice;
    return HW_OK;
}

static hw_status read_job(hw_context *ctx, void *state, const hw_value *columns) {
    hw_job_view *job = state;
    read_state(ctx, job, columns);
    hw_column_copy(columns[1], job->id, sizeof job->id);
    hw_column_copy(columns[2], job->graph, sizeof job->graph);
    job->version = (uint64_t)columns[3].integer;
    job->progress = columns[4].real;
    hw_text outcome = columns[5].text;
    if (!outcome.length)
        return HW_OK;
    char *copy = hw_scratch(ctx, outcome.length, 1);
    if (!copy)
        return HW_ERR_MEMORY;
    job->outcome = (hw_text){memcpy(copy, outcome.data, outcome.length), outcome.length};
    return HW_OK;
}

hw_status hw_jobs_missing(hw_context *ctx) {
    return hw_fail(ctx, HW_ERR_NOT_FOUND, "job_not_found",
                   "There is no such job. Check its id; a job is kept for %d days after it ends.",
                   KEPT_SECONDS / (24 * 60 * 60));
}

hw_status hw_store_get_job(hw_context *ctx, hw_store *store, const char *id, hw_job_view *job) {
    *job = (hw_job_view){0};
    /* Other text is no job's id, and PostgreSQL would refuse it if it were not UTF-8. */
    if (id[strspn(id, "0123456789abcdef")] == '\0') {
        hw_session session;
        hw_session_begin(&session, ctx, store, HW_SESSION_READ);
        hw_session_run(&session,
                       (hw_statement){"SELECT state, id, graph, version, progress, outcome"
                                      " FROM headwater_jobs WHERE id = $1",
                                      HW_VALUES(HW_STRING(id)), read_job, job});
        HW_TRY(hw_session_end(&session));
    }
    return job->id[0] ? HW_OK : hw_jobs_missing(ctx);
}

hw_status hw_store_update_jobs(hw_context *ctx, hw_store *store, hw_job_view *jobs, size_t count) {
    hw_session session;
    int64_t now = begin_writing(&session, ctx, store);
    for (hw_job_view *job = jobs; job < jobs + count; job++) {
        hw_session_run(
            &session,
            (hw_statement){"UPDATE headwater_jobs SET state = $2, progress = $3, heard_at = $4,"
                           " outcome = $5 WHERE id = $1 AND " UNFINISHED,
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

hw_status hw_store_expire_jobs(hw_context *ctx, hw_store *store, int seconds) {
    if (store->back_at > 0 && hw_clock() - store->back_at < seconds)
        return HW_OK;
    hw_session session;
    int64_t now = begin_writing(&session, ctx, store);
    hw_session_run(&session, (hw_statement){"UPDATE headwater_jobs SET state = 'failed'"
                                            " WHERE " UNFINISHED " AND heard_at <= $1",
                                            HW_VALUES(HW_INTEGER(now - seconds))});
    return hw_session_end(&session);
}
