/* A job's truth is its row in the store. This daemon also lists its own jobs, each until the store
 * has its ending, because their progress changes faster than it is worth storing.
 *
 * One thread reports that list to the store. That is how other replicas know that we live, how a
 * cancellation made there reaches us, and how a result outlasts a database that was down when it
 * came. */
#include "jobs.h"

#include <string.h>
#include <sys/queue.h>
#include <uv.h>

enum {
    REPORT_NANOSECONDS = 500 * 1000 * 1000,
    POLL_MILLISECONDS = 50, /* while a write waits for another replica */
    SILENT_SECONDS = 10     /* after which a replica's jobs count as dead */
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

static bool has_ended(hw_job_state state) {
    return state != HW_JOB_QUEUED && state != HW_JOB_RUNNING;
}

/* This and the next need the lock. */
static hw_job *find(hw_jobs *jobs, const char *id) {
    hw_job *job = LIST_FIRST(&jobs->list);
    while (job && strcmp(job->view.id, id) != 0)
        job = LIST_NEXT(job, link);
    return job;
}

static void forget(hw_job *job) {
    LIST_REMOVE(job, link);
    job->jobs->count--;
    hw_free(job->outcome);
    hw_free(job);
}

/* Ends a job of ours that has not ended yet, and tells its worker to stop. Gives whether there was
 * one. */
static bool halt(hw_jobs *jobs, const char *id, hw_job_state state) {
    uv_mutex_lock(&jobs->lock);
    hw_job *job = find(jobs, id);
    bool running = job && !has_ended(job->view.state);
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
    if (!has_ended(job->view.state)) {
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
    if (!has_ended(job->view.state)) {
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
        forget(job);
    uv_mutex_unlock(&jobs->lock);
}

/* Leaves the view's id empty if the job is not listed here. */
static hw_status view_own(hw_context *ctx, hw_jobs *jobs, const char *id, hw_job_view *view) {
    char *copy = NULL;
    for (size_t room = 0;; room = view->outcome.length) {
        uv_mutex_lock(&jobs->lock);
        const hw_job *job = find(jobs, id);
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
            !has_ended(view->state))
            *view = own;
        return HW_OK;
    }
    if (shared) /* a failure here shows again in the next line, if it matters */
        (void)hw_store_expire_jobs(ctx, jobs->store, SILENT_SECONDS);
    HW_TRY(hw_store_get_job(ctx, jobs->store, id, view));
    if (!shared && !has_ended(view->state))
        view->state = HW_JOB_FAILED;
    return HW_OK;
}

hw_status hw_jobs_list(hw_context *ctx, hw_jobs *jobs, uint64_t before_us, hw_job_view *views,
                       size_t *count) {
    if (hw_store_is_shared(jobs->store))
        (void)hw_store_expire_jobs(ctx, jobs->store, SILENT_SECONDS);
    HW_TRY(hw_store_list_jobs(ctx, jobs->store, before_us, views, count));
    uv_mutex_lock(&jobs->lock);
    for (hw_job_view *view = views; view < views + *count; view++) {
        const hw_job *own = has_ended(view->state) ? NULL : find(jobs, view->id);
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
    if (has_ended(view->state))
        return HW_OK;
    bool stopped = view->kind == HW_JOB_EVALUATION && halt(jobs, id, HW_JOB_CANCELLED);
    view->state = HW_JOB_CANCELLED;
    hw_status status = hw_store_update_jobs(ctx, jobs->store, view, 1);
    if (status != HW_OK)
        return stopped ? HW_OK : status;
    if (view->state != HW_JOB_CANCELLED)
        return hw_jobs_get(ctx, jobs, id, view);
    halt(jobs, id, HW_JOB_CANCELLED);
    return HW_OK;
}

hw_status hw_jobs_writing_elsewhere(hw_context *ctx, hw_jobs *jobs, const char *graph,
                                    hw_job_ids *found) {
    *found = (hw_job_ids){0};
    if (!hw_store_is_shared(jobs->store))
        return HW_OK;
    HW_TRY(hw_store_pending_writes(ctx, jobs->store, graph, found));
    size_t kept = 0;
    uv_mutex_lock(&jobs->lock);
    for (size_t i = 0; i < found->count; i++)
        if (!find(jobs, found->items[i].text))
            found->items[kept++] = found->items[i];
    uv_mutex_unlock(&jobs->lock);
    found->count = kept;
    return HW_OK;
}

hw_status hw_jobs_await(hw_context *ctx, hw_jobs *jobs, const hw_job_ids *ids) {
    hw_mark mark = hw_scratch_mark(ctx);
    for (size_t i = 0; i < ids->count;) {
        hw_job_view view;
        HW_TRY(hw_check(ctx));
        HW_TRY(hw_jobs_get(ctx, jobs, ids->items[i].text, &view));
        hw_scratch_release(ctx, mark);
        if (has_ended(view.state))
            i++;
        else
            uv_sleep(POLL_MILLISECONDS);
    }
    return HW_OK;
}

/* Copies the jobs that the store should hear of. A file needs no sign of life, only endings. */
static size_t gather(hw_jobs *jobs, hw_job_view *views, bool *finished, size_t capacity) {
    size_t count = 0;
    const hw_job *job;
    uv_mutex_lock(&jobs->lock);
    LIST_FOREACH (job, &jobs->list, link) {
        bool alive = hw_store_is_shared(jobs->store) && !has_ended(job->view.state);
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
        if (has_ended(views[i].state))
            halt(jobs, views[i].id, views[i].state);
        uv_mutex_lock(&jobs->lock);
        if (finished[i])
            forget(find(jobs, views[i].id));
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
        forget(job);
    }
    uv_cond_destroy(&jobs->stop);
    uv_mutex_destroy(&jobs->lock);
    hw_free(jobs);
}

hw_status hw_jobs_open(hw_context *ctx, hw_store *store, hw_memory *reserve, hw_jobs **jobs) {
    /* If this fails, as on a full disk, hw_jobs_get still tells a dead job for what it is. */
    (void)hw_store_expire_jobs(ctx, store, hw_store_is_shared(store) ? SILENT_SECONDS : 0);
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
