/* The jobs' rows. Any thread but the event loop's may call this. */
#ifndef HW_SERVER_STORE_JOB_ROWS_H
#define HW_SERVER_STORE_JOB_ROWS_H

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

typedef struct hw_job_ids {
    struct hw_job_id {
        char text[HW_ROW_ID_LENGTH + 1];
    } * items; /* in scratch */
    size_t count;
} hw_job_ids;

/* Fails with `job_not_found`. */
hw_status hw_jobs_missing(hw_context *ctx);

/* Fills in the id and the time. Also prunes the jobs that ended long ago. */
hw_status hw_store_add_job(hw_context *ctx, hw_store *store, hw_job_view *job);
/* The outcome is in scratch. HW_ERR_NOT_FOUND if there is no such job. */
hw_status hw_store_get_job(hw_context *ctx, hw_store *store, const char *id, hw_job_view *job);
/* As hw_jobs_list, but only what the store knows. */
hw_status hw_store_list_jobs(hw_context *ctx, hw_store *store, uint64_t before_us,
                             hw_job_view *jobs, size_t *count);
/* The unfinished jobs that will change the graph and have not done so yet, newest first. */
hw_status hw_store_pending_writes(hw_context *ctx, hw_store *store, const char *graph,
                                  hw_job_ids *ids);
/* Stores each job's state, progress and outcome, and that it was heard of now, unless it has ended
 * already; then sets its `state` to the stored one. So the first ending to be stored stands. */
hw_status hw_store_update_jobs(hw_context *ctx, hw_store *store, hw_job_view *jobs, size_t count);
/* Ends the unfinished jobs that have not been heard of for `seconds`, unless the store was down
 * within that time. */
hw_status hw_store_expire_jobs(hw_context *ctx, hw_store *store, int seconds);

/* For the transaction that writes that version: fails it if the job has been cancelled. */
void hw_job_row_commit(hw_session *session, const char *id, uint64_t version);

#endif
