/* What requests ask of jobs: the store's rows, brought up to date for those that run here. */
#include <string.h>

#include "jobs/running.h"
#include "store/job_rows.h"

const char *const hw_job_kind_names[] = {"evaluation", "write", NULL};
const char *const hw_job_state_names[] = {"queued", "running", "done", "failed", "cancelled", NULL};

/* Leaves the view's id empty if the job is not listed here. */
static hw_status view_own(hw_context *ctx, hw_jobs *jobs, const char *id, hw_job_view *view) {
    char *copy = NULL;
    for (size_t room = 0;; room = view->outcome.length) {
        uv_mutex_lock(&jobs->lock);
        const hw_job *job = hw_jobs_find(jobs, id);
        *view = job ? job->view : (hw_job_view){0};
        bool fits = view->outcome.length <= room;
        if (fits && copy && view->outcome.length)
            view->outcome.data = memcpy(copy, view->outcome.data, view->outcome.length);
        uv_mutex_unlock(&jobs->lock);
        if (fits)
            return HW_OK;
        if (!(copy = hw_scratch(ctx, view->outcome.length, 1)))
            return HW_ERR_MEMORY;
    }
}

hw_status hw_jobs_get(hw_context *ctx, hw_jobs *jobs, const char *id, hw_job_view *view) {
    hw_job_view own;
    HW_TRY(view_own(ctx, jobs, id, &own));
    bool shared = hw_store_is_shared(jobs->store);
    if (own.id[0]) {
        if (!shared || hw_store_get_job(ctx, jobs->store, id, view) != HW_OK ||
            !hw_job_has_ended(view->state))
            *view = own;
        return HW_OK;
    }
    if (shared) /* a failure here shows again in the next line, if it matters */
        (void)hw_store_expire_jobs(ctx, jobs->store, HW_JOB_SILENT_SECONDS);
    HW_TRY(hw_store_get_job(ctx, jobs->store, id, view));
    if (!shared && !hw_job_has_ended(view->state))
        view->state = HW_JOB_FAILED;
    return HW_OK;
}

hw_status hw_jobs_list(hw_context *ctx, hw_jobs *jobs, uint64_t before_us, hw_job_view *views,
                       size_t *count) {
    if (hw_store_is_shared(jobs->store))
        (void)hw_store_expire_jobs(ctx, jobs->store, HW_JOB_SILENT_SECONDS);
    HW_TRY(hw_store_list_jobs(ctx, jobs->store, before_us, views, count));
    uv_mutex_lock(&jobs->lock);
    for (hw_job_view *view = views; view < views + *count; view++) {
        const hw_job *own = hw_job_has_ended(view->state) ? NULL : hw_jobs_find(jobs, view->id);
        if (own) {
            view->state = own->view.state;
            view->progress = own->view.progress;
        }
    }
    uv_mutex_unlock(&jobs->lock);
    return HW_OK;
}

/* An evaluation can be stopped while the store is down. For a write the store decides, since only
 * it knows whether the change has been made. */
hw_status hw_jobs_cancel(hw_context *ctx, hw_jobs *jobs, const char *id, hw_job_view *view) {
    HW_TRY(hw_jobs_get(ctx, jobs, id, view));
    if (hw_job_has_ended(view->state))
        return HW_OK;
    bool stopped = view->kind == HW_JOB_EVALUATION && hw_jobs_halt(jobs, id, HW_JOB_CANCELLED);
    view->state = HW_JOB_CANCELLED;
    hw_status status = hw_store_update_jobs(ctx, jobs->store, view, 1);
    if (status != HW_OK)
        return stopped ? HW_OK : status;
    if (view->state != HW_JOB_CANCELLED)
        return hw_jobs_get(ctx, jobs, id, view);
    hw_jobs_halt(jobs, id, HW_JOB_CANCELLED);
    return HW_OK;
}
