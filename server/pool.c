#include "pool.h"

#include <sched.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "machine.h"
#include "threads.h"

enum {
    READ_THREADS = 4,
    WRITE_THREADS = 16,
    MOST_WAITING_JOBS = 64,
    BACKGROUND_NICENESS = 10
};

typedef struct queue {
    hw_task *first, *last;
} queue;

/* The thread that slept last is woken first. Taking turns would leave each of them, one after
 * another, with a heap of its own that has grown to the size of the work. */
typedef struct sleeper {
    struct sleeper *below;
    uv_cond_t wake;
    bool woken;
} sleeper;

typedef struct lane {
    hw_pool *pool;
    size_t width, most_waiting;
    atomic_size_t running, waiting, unfinished;
    /* For lanes with threads of their own. */
    bool background, held;
    queue tasks;
    sleeper *sleepers;
    uv_thread_t *threads;
    size_t started;
    /* A stand-in is one more thread, which works while another has stepped aside. Each that ends
     * joins the one that ended before it, so only the last is left to be joined. */
    size_t aside, stand_ins;
    uv_cond_t stand_in_ended;
    uv_thread_t last_ended;
    bool any_ended;
} lane;

struct hw_pool {
    uv_loop_t *loop;
    hw_memory *memory;
    uv_mutex_t lock; /* guards the queues, the sleepers, the stand-ins, `held` and `closing` */
    lane lanes[HW_LANE_LOOP];
    queue finished;
    uv_async_t notice;
    bool closing;
    hw_context *contexts; /* one for each worker, claimed on its first task */
    atomic_size_t claimed;
    hw_thread_share for_detection, for_background;
};

static void push(queue *tasks, hw_task *task) {
    task->next = NULL;
    if (tasks->first)
        tasks->last->next = task;
    else
        tasks->first = task;
    tasks->last = task;
}

static void run_task(hw_context *ctx, hw_task *task) {
    lane *own = &task->pool->lanes[task->lane];
    own->running++;
    own->waiting--;
    if (task->lane != HW_LANE_READ)
        ctx->threads = own->background ? &task->pool->for_background.threads
                                       : &task->pool->for_detection.threads;
    task->run(ctx, task->state);
    ctx->progress = NULL;
    ctx->span = (hw_span){0};
    ctx->cancel = NULL;
    ctx->deadline = 0;
    hw_scratch_release(ctx, (hw_mark){0});
    own->running--;
}

static void finish_task(hw_task *task) {
    if (task->lane != HW_LANE_LOOP)
        task->pool->lanes[task->lane].unfinished--;
    task->done(task->state);
}

static void on_work(uv_work_t *work) {
    static _Thread_local hw_context *ctx;
    hw_task *task = work->data;
    if (!ctx)
        ctx = &task->pool->contexts[task->pool->claimed++];
    run_task(ctx, task);
}

static void after_work(uv_work_t *work, int status) {
    (void)status;
    finish_task(work->data);
}

static void hand_to_loop(hw_pool *pool, hw_task *task) {
    uv_mutex_lock(&pool->lock);
    push(&pool->finished, task);
    uv_mutex_unlock(&pool->lock);
    uv_async_send(&pool->notice);
}

static void on_notice(uv_async_t *notice) {
    hw_pool *pool = notice->data;
    uv_mutex_lock(&pool->lock);
    hw_task *task = pool->finished.first;
    pool->finished = (queue){0};
    uv_mutex_unlock(&pool->lock);
    for (hw_task *next; task; task = next) {
        next = task->next;
        finish_task(task);
    }
}

/* Both need the lock. */
static void wake_one(lane *own) {
    sleeper *top = own->sleepers;
    if (!top)
        return;
    own->sleepers = top->below;
    top->woken = true;
    uv_cond_signal(&top->wake);
}

static void wake_all(lane *own) {
    while (own->sleepers)
        wake_one(own);
}

/* NULL once the pool is closing. */
static hw_task *wait_for_task(lane *own, sleeper *self) {
    uv_mutex_lock(&own->pool->lock);
    while (!own->pool->closing && (own->held || !own->tasks.first)) {
        self->below = own->sleepers;
        own->sleepers = self;
        for (self->woken = false; !self->woken;)
            uv_cond_wait(&self->wake, &own->pool->lock);
    }
    hw_task *task = own->tasks.first;
    if (task)
        own->tasks.first = task->next;
    uv_mutex_unlock(&own->pool->lock);
    return task;
}

/* Low priority alone would still let a background thread finish a slice of some milliseconds while
 * the loop or a worker waits for its processor. */
static void give_way(void) {
    static const double turn_seconds = 0.0002;
    static _Thread_local double turn_ends;
    if (hw_clock() < turn_ends)
        return;
    sched_yield();
    turn_ends = hw_clock() + turn_seconds;
}

void hw_pool_lower_priority(hw_context *ctx) {
    int usual = getpriority(PRIO_PROCESS, (id_t)getpid());
    setpriority(PRIO_PROCESS, (id_t)gettid(), usual + BACKGROUND_NICENESS);
    ctx->give_way = give_way;
}

/* Runs the tasks that `next` gives, until it gives none. */
static void serve(lane *own, hw_task *(*next)(lane *own, sleeper *self)) {
    hw_context ctx;
    hw_context_init(&ctx, own->pool->memory);
    if (own->background)
        hw_pool_lower_priority(&ctx);
    sleeper self = {.wake = PTHREAD_COND_INITIALIZER};
    for (hw_task *task; (task = next(own, &self));) {
        run_task(&ctx, task);
        hw_context_destroy(&ctx);
        hand_to_loop(own->pool, task);
        if (own->background)
            hw_machine_return_memory();
    }
    uv_cond_destroy(&self.wake);
}

static void serve_lane(void *own) {
    serve(own, wait_for_task);
}

/* A stand-in never sleeps. It ends as soon as it is not needed, and then this gives NULL. */
static hw_task *take_task_or_end(lane *own, sleeper *self) {
    (void)self;
    uv_mutex_lock(&own->pool->lock);
    hw_task *task = own->stand_ins <= own->aside ? own->tasks.first : NULL;
    uv_thread_t earlier = own->last_ended;
    bool must_join = !task && own->any_ended;
    if (task) {
        own->tasks.first = task->next;
    } else {
        own->last_ended = uv_thread_self();
        own->any_ended = true;
        own->stand_ins--;
        uv_cond_signal(&own->stand_in_ended);
    }
    uv_mutex_unlock(&own->pool->lock);
    if (must_join)
        uv_thread_join(&earlier);
    return task;
}

static void stand_in(void *own) {
    serve(own, take_task_or_end);
}

/* Finds a thread for a waiting task. If the system has no more threads to give, the task waits for
 * one of the lane's own. Needs the lock. */
static void find_thread(lane *own) {
    uv_thread_t thread;
    if (own->sleepers)
        wake_one(own);
    else if (own->stand_ins < own->aside && uv_thread_create(&thread, stand_in, own) == 0)
        own->stand_ins++;
}

void hw_pool_step_aside(hw_pool *pool, hw_lane which) {
    lane *own = &pool->lanes[which];
    own->waiting++;
    own->running--;
    uv_mutex_lock(&pool->lock);
    own->aside++;
    if (own->tasks.first)
        find_thread(own);
    uv_mutex_unlock(&pool->lock);
}

void hw_pool_step_back(hw_pool *pool, hw_lane which) {
    lane *own = &pool->lanes[which];
    own->running++;
    own->waiting--;
    uv_mutex_lock(&pool->lock);
    own->aside--;
    uv_mutex_unlock(&pool->lock);
}

static void stop_lane(lane *own) {
    for (size_t i = 0; i < own->started; i++)
        uv_thread_join(&own->threads[i]);
    free(own->threads);
    uv_mutex_lock(&own->pool->lock);
    while (own->stand_ins)
        uv_cond_wait(&own->stand_in_ended, &own->pool->lock);
    uv_mutex_unlock(&own->pool->lock);
    if (own->any_ended)
        uv_thread_join(&own->last_ended);
    uv_cond_destroy(&own->stand_in_ended);
}

static bool start_lane(lane *own) {
    own->threads = calloc(own->width, sizeof *own->threads);
    if (!own->threads)
        return false;
    while (own->started < own->width &&
           uv_thread_create(&own->threads[own->started], serve_lane, own) == 0)
        own->started++;
    return own->started == own->width;
}

hw_pool *hw_pool_open(uv_loop_t *loop, hw_memory *memory, const hw_config *config) {
    char size[24];
    snprintf(size, sizeof size, "%zu", (size_t)config->workers);
    hw_pool *pool = calloc(1, sizeof *pool);
    if (!pool || setenv("UV_THREADPOOL_SIZE", size, 1) != 0 || uv_mutex_init(&pool->lock) != 0 ||
        uv_async_init(loop, &pool->notice, on_notice) != 0) {
        free(pool);
        return NULL;
    }
    pool->notice.data = pool;
    pool->loop = loop;
    pool->memory = memory;
    hw_thread_share_init(&pool->for_detection, config->workers,
                         &pool->lanes[HW_LANE_COMPUTE].unfinished);
    hw_thread_share_init(&pool->for_background, config->workers, NULL);
    pool->contexts = calloc(config->workers, sizeof *pool->contexts);
    const size_t widths[] = {config->workers, READ_THREADS, WRITE_THREADS,
                             (config->workers + 1) / 2};
    bool ready = pool->contexts != NULL;
    for (size_t i = 0; ready && i < config->workers; i++)
        hw_context_init(&pool->contexts[i], memory);
    for (hw_lane which = 0; ready && which < HW_LANE_LOOP; which++) {
        lane *own = &pool->lanes[which];
        own->pool = pool;
        uv_cond_init(&own->stand_in_ended);
        own->width = widths[which];
        own->most_waiting = which == HW_LANE_JOB ? MOST_WAITING_JOBS : config->max_queue;
        own->background = which == HW_LANE_WRITE || which == HW_LANE_JOB;
        ready = which == HW_LANE_COMPUTE || start_lane(own);
    }
    if (!ready)
        hw_pool_close(pool);
    return ready ? pool : NULL;
}

static void free_pool(uv_handle_t *notice) {
    hw_pool *pool = notice->data;
    for (size_t i = 0; i < pool->claimed; i++)
        hw_context_destroy(&pool->contexts[i]);
    uv_mutex_destroy(&pool->lock);
    free(pool->contexts);
    free(pool);
}

void hw_pool_close(hw_pool *pool) {
    uv_mutex_lock(&pool->lock);
    pool->closing = true;
    for (lane *own = pool->lanes; own < pool->lanes + HW_LANE_LOOP; own++)
        wake_all(own);
    uv_mutex_unlock(&pool->lock);
    for (lane *own = pool->lanes; own < pool->lanes + HW_LANE_LOOP && own->pool; own++)
        stop_lane(own);
    hw_thread_share_close(&pool->for_detection);
    hw_thread_share_close(&pool->for_background);
    uv_close((uv_handle_t *)&pool->notice, free_pool);
}

void hw_pool_hold(hw_pool *pool, bool held) {
    uv_mutex_lock(&pool->lock);
    for (hw_lane which = HW_LANE_READ; which <= HW_LANE_WRITE; which++) {
        pool->lanes[which].held = held;
        wake_all(&pool->lanes[which]);
    }
    uv_mutex_unlock(&pool->lock);
}

hw_status hw_pool_admit(hw_context *ctx, hw_pool *pool, hw_lane which) {
    const lane *own = &pool->lanes[which];
    if (own->unfinished < own->width + own->most_waiting)
        return HW_OK;
    return hw_fail(ctx, HW_ERR_UNAVAILABLE, "overloaded",
                   "All threads for this kind of work are busy and its queue is full. Try again "
                   "in a moment.");
}

void hw_pool_submit(hw_pool *pool, hw_lane which, hw_task *task) {
    lane *own = &pool->lanes[which];
    task->pool = pool;
    task->lane = which;
    own->unfinished++;
    own->waiting++;
    if (which == HW_LANE_COMPUTE) {
        task->work.data = task;
        uv_queue_work(pool->loop, &task->work, on_work, after_work);
        return;
    }
    uv_mutex_lock(&pool->lock);
    push(&own->tasks, task);
    find_thread(own);
    uv_mutex_unlock(&pool->lock);
}

void hw_pool_post(hw_pool *pool, hw_task *task) {
    task->pool = pool;
    task->lane = HW_LANE_LOOP;
    hand_to_loop(pool, task);
}

hw_lane_load hw_pool_load(hw_pool *pool, hw_lane which) {
    const lane *own = &pool->lanes[which];
    return (hw_lane_load){own->width, own->running, own->waiting, own->unfinished};
}
