/* This daemon's own jobs, for the files of this folder. Each is listed until the store has its
 * ending. */
#ifndef HW_SERVER_JOBS_RUNNING_H
#define HW_SERVER_JOBS_RUNNING_H

#include <sys/queue.h>
#include <uv.h>

#include "jobs.h"

enum {
    HW_JOB_SILENT_SECONDS = 10 /* after which a replica's jobs count as dead */
};

struct hw_job {
    LIST_ENTRY(hw_job) link;
    hw_jobs *jobs;
    atomic_bool cancel;
    hw_job_view view;
    bool finished; /* the handle has been given up, so the reporting thread frees it */
    char *outcome;
};

struct hw_jobs {
    hw_store *store;
    hw_memory *reserve;
    uv_thread_t thread;
    uv_mutex_t lock; /* guards the rest, and each job's view */
    uv_cond_t stop;
    bool stopping;
    LIST_HEAD(, hw_job) list;
    size_t count;
};

static inline bool hw_job_has_ended(hw_job_state state) {
    return state != HW_JOB_QUEUED && state != HW_JOB_RUNNING;
}

/* These two need the lock. */
hw_job *hw_jobs_find(hw_jobs *jobs, const char *id);
void hw_job_forget(hw_job *job);

/* Ends a job of ours that has not ended yet, and tells its worker to stop. Gives whether there was
 * one. */
bool hw_jobs_halt(hw_jobs *jobs, const char *id, hw_job_state state);

#endif
