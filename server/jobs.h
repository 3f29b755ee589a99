/* The record of long-running jobs, kept in the store so that every replica can show or cancel
 * them. Any thread but the event loop's may call this: it waits on the store. */
#ifndef HW_SERVER_JOBS_H
#define HW_SERVER_JOBS_H

#include "catalog.h"

enum {
    HW_JOB_ID_LENGTH = 32
};

typedef enum hw_job_state {
    HW_JOB_QUEUED,
    HW_JOB_RUNNING,
    HW_JOB_DONE,
    HW_JOB_FAILED,
    HW_JOB_CANCELLED
} hw_job_state;

/* Indexed by the enumeration, and NULL-terminated. */
extern const char *const hw_job_state_names[];

typedef struct hw_jobs hw_jobs;
/* The running side's handle on one job. */
typedef struct hw_job hw_job;

typedef struct hw_job_view {
    char id[HW_JOB_ID_LENGTH + 1];
    char graph[HW_MAX_NAME + 1];
    uint64_t version;
    hw_job_state state;
    double progress;
    /* JSON in scratch: the result when done, a problem when failed. It is empty otherwise, and for
     * a job that failed because its daemon died. */
    hw_text outcome;
} hw_job_view;

hw_status hw_jobs_open(hw_context *ctx, hw_store *store, hw_jobs **jobs);
/* Accepts NULL. Every job must have been finished. */
void hw_jobs_close(hw_jobs *jobs);

/* Records a queued job under a random id. */
hw_status hw_jobs_add(hw_context *ctx, hw_jobs *jobs, const hw_description *graph, hw_job **job,
                      hw_job_view *view);
/* Fails with `job_not_found`. */
hw_status hw_jobs_missing(hw_context *ctx);
/* Both may fail with `job_not_found`. Cancelling a job that has ended leaves it as it is. */
hw_status hw_jobs_get(hw_context *ctx, hw_jobs *jobs, const char *id, hw_job_view *view);
hw_status hw_jobs_cancel(hw_context *ctx, hw_jobs *jobs, const char *id, hw_job_view *view);
/* Sets the flag of every job of this daemon. Never waits. */
void hw_jobs_cancel_all(hw_jobs *jobs);

/* Set once the job has been cancelled, here or through another replica. */
const atomic_bool *hw_job_cancel_flag(const hw_job *job);
/* Marks the job as running. Never waits: the store hears of it a moment later. */
void hw_job_progress(hw_job *job, double share);
/* Records how the job ended, and gives up the handle. A cancelled job stays cancelled. */
void hw_job_finish(hw_job *job, hw_job_state state, hw_text outcome);

#endif
