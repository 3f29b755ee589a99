/* One thread reports this daemon's jobs to the store. That is how other replicas know that we live,
 * how a cancellation made there reaches us, and how a result outlasts a database that was down when
 * it came. */
#include "jobs/running.h"
#include "store/job_rows.h"

enum {
    REPORT_NANOSECONDS = 500 * 1000 * 1000
};

/* Copies the jobs that the store should hear of. A file needs no sign of life, only endings. */
static size_t gather(hw_jobs *jobs, hw_job_view *views, bool *finished, size_t capacity) {
    size_t count = 0;
    const hw_job *job;
    uv_mutex_lock(&jobs->lock);
    LIST_FOREACH (job, &jobs->list, link) {
        bool alive = hw_store_is_shared(jobs->store) && !hw_job_has_ended(job->view.state);
        if (count < capacity && (job->finished || alive)) {
            finished[count] = job->finished;
            views[count++] = job->view;
        }
    }
    uv_mutex_unlock(&jobs->lock);
    return count;
}

static void report(hw_context *ctx, hw_jobs *jobs, size_t capacity) {
    hw_job_view *views = hw_scratch(ctx, capacity, sizeof *views);
    bool *finished = hw_scratch(ctx, capacity, sizeof *finished);
    size_t count = views && finished ? gather(jobs, views, finished, capacity) : 0;
    if (!count || hw_store_update_jobs(ctx, jobs->store, views, count) != HW_OK)
        return;
    for (size_t i = 0; i < count; i++) {
        if (hw_job_has_ended(views[i].state))
            hw_jobs_halt(jobs, views[i].id, views[i].state);
        uv_mutex_lock(&jobs->lock);
        if (finished[i])
            hw_job_forget(hw_jobs_find(jobs, views[i].id));
        uv_mutex_unlock(&jobs->lock);
    }
}

static void keep_reporting(void *state) {
    hw_jobs *jobs = state;
    for (bool last = false; !last;) {
        uv_mutex_lock(&jobs->lock);
        if (!jobs->stopping)
            (void)uv_cond_timedwait(&jobs->stop, &jobs->lock, REPORT_NANOSECONDS);
        last = jobs->stopping;
        size_t count = jobs->count;
        uv_mutex_unlock(&jobs->lock);
        hw_context ctx;
        hw_context_init(&ctx, jobs->reserve);
        if (count)
            report(&ctx, jobs, count);
        hw_context_destroy(&ctx);
    }
}

static void destroy(hw_jobs *jobs) {
    for (hw_job *job = LIST_FIRST(&jobs->list), *next; job; job = next) {
        next = LIST_NEXT(job, link);
        hw_job_forget(job);
    }
    uv_cond_destroy(&jobs->stop);
    uv_mutex_destroy(&jobs->lock);
    hw_free(jobs);
}

hw_status hw_jobs_open(hw_context *ctx, hw_store *store, hw_memory *reserve, hw_jobs **jobs) {
    /* If this fails, as on a full disk, hw_jobs_get still tells a dead job for what it is. */
    (void)hw_store_expire_jobs(ctx, store, hw_store_is_shared(store) ? HW_JOB_SILENT_SECONDS : 0);
    hw_jobs *made = hw_alloc_zero(ctx, 1, sizeof *made);
    if (!made)
        return HW_ERR_MEMORY;
    made->store = store;
    made->reserve = reserve;
    uv_mutex_init(&made->lock);
    uv_cond_init(&made->stop);
    if (uv_thread_create(&made->thread, keep_reporting, made) != 0) {
        destroy(made);
        return hw_fail(ctx, HW_ERR_INTERNAL, "internal", "The jobs' thread could not be started.");
    }
    *jobs = made;
    return HW_OK;
}

void hw_jobs_close(hw_jobs *jobs) {
    if (!jobs)
        return;
    uv_mutex_lock(&jobs->lock);
    jobs->stopping = true;
    uv_cond_signal(&jobs->stop);
    uv_mutex_unlock(&jobs->lock);
    uv_thread_join(&jobs->thread);
    destroy(jobs);
}
