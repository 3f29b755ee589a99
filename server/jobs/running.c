/* A job as the thread that runs it sees it. */
#include <string.h>

#include "jobs/running.h"
#include "store/job_rows.h"

hw_job *hw_jobs_find(hw_jobs *jobs, const char *id) {
    hw_job *job = LIST_FIRST(&jobs->list);
    while (job && strcmp(job->view.id, id) != 0)
        job = LIST_NEXT(job, link);
    return job;
}

void hw_job_forget(hw_job *job) {
    LIST_REMOVE(job, link);
    job->jobs->count--;
    hw_free(job->outcome);
    hw_free(job);
}

bool hw_jobs_halt(hw_jobs *jobs, const char *id, hw_job_state state) {
    uv_mutex_lock(&jobs->lock);
    hw_job *job = hw_jobs_find(jobs, id);
    bool running = job && !hw_job_has_ended(job->view.state);
    if (running) {
        job->view.state = state;
        job->cancel = true;
    }
    uv_mutex_unlock(&jobs->lock);
    return running;
}

hw_status hw_jobs_start(hw_context *ctx, hw_jobs *jobs, hw_job_view *view, hw_job **job) {
    view->state = HW_JOB_QUEUED;
    hw_job *made = hw_alloc_zero(ctx, 1, sizeof *made);
    if (!made)
        return HW_ERR_MEMORY;
    hw_status status = hw_store_add_job(ctx, jobs->store, view);
    if (status != HW_OK) {
        hw_free(made);
        return status;
    }
    made->jobs = jobs;
    made->view = *view;
    uv_mutex_lock(&jobs->lock);
    LIST_INSERT_HEAD(&jobs->list, made, link);
    jobs->count++;
    uv_mutex_unlock(&jobs->lock);
    *job = made;
    return HW_OK;
}

void hw_jobs_stop(hw_jobs *jobs, hw_job_kind kind) {
    hw_job *job;
    uv_mutex_lock(&jobs->lock);
    LIST_FOREACH (job, &jobs->list, link)
        if (job->view.kind == kind)
            job->cancel = true;
    uv_mutex_unlock(&jobs->lock);
}

const char *hw_job_id(const hw_job *job) {
    return job->view.id;
}

const atomic_bool *hw_job_cancel_flag(const hw_job *job) {
    return &job->cancel;
}

void hw_job_progress(hw_job *job, double share) {
    uv_mutex_lock(&job->jobs->lock);
    if (!hw_job_has_ended(job->view.state)) {
        job->view.state = HW_JOB_RUNNING;
        if (share > job->view.progress) /* a write that was overtaken learns again */
            job->view.progress = share;
    }
    uv_mutex_unlock(&job->jobs->lock);
}

void hw_job_set_version(hw_job *job, uint64_t version) {
    uv_mutex_lock(&job->jobs->lock);
    job->view.version = version;
    uv_mutex_unlock(&job->jobs->lock);
}

void hw_job_finish(hw_job *job, hw_job_state state, hw_text outcome) {
    hw_jobs *jobs = job->jobs;
    hw_context ctx;
    hw_context_init(&ctx, jobs->reserve);
    if (outcome.length && (job->outcome = hw_alloc(&ctx, outcome.length, 1)))
        memcpy(job->outcome, outcome.data, outcome.length);

    uv_mutex_lock(&jobs->lock);
    if (!hw_job_has_ended(job->view.state)) {
        bool lost = outcome.length && !job->outcome && job->view.kind == HW_JOB_EVALUATION;
        job->view.state = lost ? HW_JOB_FAILED : state;
        if (job->outcome && state != HW_JOB_CANCELLED)
            job->view.outcome = (hw_text){job->outcome, outcome.length};
        if (job->view.state == HW_JOB_DONE)
            job->view.progress = 1;
    }
    hw_job_view view = job->view;
    uv_mutex_unlock(&jobs->lock);

    bool stored = hw_store_update_jobs(&ctx, jobs->store, &view, 1) == HW_OK;
    uv_mutex_lock(&jobs->lock);
    job->finished = true;
    if (stored)
        hw_job_forget(job);
    uv_mutex_unlock(&jobs->lock);
}
