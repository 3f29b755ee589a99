/* The jobs' rows, for the folder jobs/. Any thread but the event loop's may call this. */
#ifndef HW_SERVER_STORE_JOB_ROWS_H
#define HW_SERVER_STORE_JOB_ROWS_H

#include "jobs.h"
#include "store/store.h"

/* Fills in the id and the time. Also prunes the jobs that ended long ago. */
hw_status hw_store_add_job(hw_context *ctx, hw_store *store, hw_job_view *job);
/* The outcome is in scratch. HW_ERR_NOT_FOUND if there is no such job. */
hw_status hw_store_get_job(hw_context *ctx, hw_store *store, const char *id, hw_job_view *job);
/* As hw_jobs_list, but only what the store knows. */
hw_status hw_store_list_jobs(hw_context *ctx, hw_store *store, uint64_t before_us,
                             hw_job_view *jobs, size_t *count);
/* Stores each job's state, progress and outcome, and that it was heard of now, unless it has ended
 * already; then sets its `state` to the stored one. So the first ending to be stored stands. */
hw_status hw_store_update_jobs(hw_context *ctx, hw_store *store, hw_job_view *jobs, size_t count);
/* Ends the unfinished jobs that have not been heard of for `seconds`, unless the store was down
 * within that time. */
hw_status hw_store_expire_jobs(hw_context *ctx, hw_store *store, int seconds);

/* For the transaction that writes that version: fails it if the job has been cancelled. */
void hw_job_row_commit(hw_session *session, const char *id, uint64_t version);

#endif
