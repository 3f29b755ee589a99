/* The record of long-running jobs, kept in the store so that every replica can show or cancel
 * them. Any thread but the event loop's may call this: it waits on the store. */
#ifndef HW_SERVER_JOBS_H
#define HW_SERVER_JOBS_H

#include "store/job_rows.h"

typedef struct hw_jobs hw_jobs;
/* The running side's handle on one job. */
typedef struct hw_job hw_job;

/* `reserve` has no limit, since a job must be able to end when the budget is spent. It must outlive
 * the store, whose pool keeps any connection that was made to report a job. */
hw_status hw_jobs_open(hw_context *ctx, hw_store *store, hw_memory *reserve, hw_jobs **jobs);
/* Accepts NULL. Every job must have been finished. */
void hw_jobs_close(hw_jobs *jobs);

/* Records a queued job of the view's kind, graph and version, and fills in the rest of the view. */
hw_status hw_jobs_start(hw_context *ctx, hw_jobs *jobs, hw_job_view *view, hw_job **job);
/* Both may fail with `job_not_found`. Cancelling leaves a job as it is if it has ended, or if its
 * write has been stored. */
hw_status hw_jobs_get(hw_context *ctx, hw_jobs *jobs, const char *id, hw_job_view *view);
hw_status hw_jobs_cancel(hw_context *ctx, hw_jobs *jobs, const char *id, hw_job_view *view);
/* Up to `*count` jobs that were made before `before_us`, newest first and with no outcomes. Sets
 * `*count` to their number. */
hw_status hw_jobs_list(hw_context *ctx, hw_jobs *jobs, uint64_t before_us, hw_job_view *views,
                       size_t *count);
/* The writes to the graph that other replicas have accepted as jobs and not yet stored. */
hw_status hw_jobs_writing_elsewhere(hw_context *ctx, hw_jobs *jobs, const char *graph,
                                    hw_job_ids *found);
/* Returns once they have all ended, as a dead replica's do after some seconds of silence. */
hw_status hw_jobs_await(hw_context *ctx, hw_jobs *jobs, const hw_job_ids *ids);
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
