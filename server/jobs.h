/* The record of long-running jobs, kept in the store so that every replica can show or cancel
 * them. Any thread but the event loop's may call this: it waits on the store. */
#ifndef HW_SERVER_JOBS_H
#define HW_SERVER_JOBS_H

#include "store/store.h"

typedef enum hw_job_kind {
    HW_JOB_EVALUATION,
    HW_JOB_WRITE
} hw_job_kind;

typedef enum hw_job_state {
    HW_JOB_QUEUED,
    HW_JOB_RUNNING,
    HW_JOB_DONE,
    HW_JOB_FAILED,
    HW_JOB_CANCELLED
} hw_job_state;

/* Indexed by the enumerations, and NULL-terminated. */
extern const char *const hw_job_kind_names[];
extern const char *const hw_job_state_names[];

typedef struct hw_jobs hw_jobs;
/* The running side's handle on one job. */
typedef struct hw_job hw_job;

typedef struct hw_job_view {
    char id[HW_ROW_ID_LENGTH + 1];
    hw_job_kind kind;
    uint64_t created_us; /* Unix microseconds, which also order the jobs */
    char graph[HW_MAX_NAME + 1];
    uint64_t version; /* of a write: the one that it began from, then the one that it made */
    hw_job_state state;
    double progress;
    /* JSON in scratch: the result when done, a problem when failed. It is empty otherwise, and for
     * a job whose daemon died. */
    hw_text outcome;
} hw_job_view;

/* `reserve` has no limit, since a job must be able to end when the budget is spent. It must outlive
 * the store, whose pool keeps any connection that was made to report a job. */
hw_status hw_jobs_open(hw_context *ctx, hw_store *store, hw_memory *reserve, hw_jobs **jobs);
/* Accepts NULL. Every job must have been finished. */
void hw_jobs_close(hw_jobs *jobs);

/* Records a queued job of the view's kind, graph and version, and fills in the rest of the view. */
hw_status hw_jobs_start(hw_context *ctx, hw_jobs *jobs, hw_job_view *view, hw_job **job);
/* Fails with `job_not_found`. */
hw_status hw_jobs_missing(hw_context *ctx);
/* Both may fail with `job_not_found`. Cancelling leaves a job as it is if it has ended, or if its
 * write has been stored. */
hw_status hw_jobs_get(hw_context *ctx, hw_jobs *jobs, const char *id, hw_job_view *view);
hw_status hw_jobs_cancel(hw_context *ctx, hw_jobs *jobs, const char *id, hw_job_view *view);
/* Up to `*count` jobs that were made before `before_us`, newest first and with no outcomes. Sets
 * `*count` to their number. */
hw_status hw_jobs_list(hw_context *ctx, hw_jobs *jobs, uint64_t before_us, hw_job_view *views,
                       size_t *count);
/* Sets the flag of this daemon's every job of that kind. Never waits. */
void hw_jobs_stop(hw_jobs *jobs, hw_job_kind kind);

const char *hw_job_id(const hw_job *job);
/* Set once the job has been cancelled, here or through another replica. */
const atomic_bool *hw_job_cancel_flag(const hw_job *job);
/* Marks the job as running. Never waits: the store hears of it a moment later. */
void hw_job_progress(hw_job *job, double share);
/* For a write, before it finishes. */
void hw_job_set_version(hw_job *job, uint64_t version);
/* Records how the job ended, and gives up the handle. A cancelled job stays cancelled. */
void hw_job_finish(hw_job *job, hw_job_state state, hw_text outcome);

#endif
