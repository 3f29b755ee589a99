/* Where work runs when it is not on the event loop.
 *
 * Detection has libuv's worker pool to itself. All else that is slow runs in lanes with threads of
 * their own, so no upload or evaluation can take a worker from it. */
#ifndef HW_SERVER_POOL_H
#define HW_SERVER_POOL_H

#include <uv.h>

#include "config.h"

typedef enum hw_lane {
    HW_LANE_COMPUTE, /* the workers */
    HW_LANE_READ,    /* short waits on the store, and pieces of exports */
    HW_LANE_WRITE,   /* uploads and learning, at low priority */
    HW_LANE_JOB,     /* evaluations, at low priority */
    HW_LANE_LOOP     /* not a lane of the pool: the loop's own thread */
} hw_lane;

typedef struct hw_pool hw_pool;

/* Its submitter owns it, and keeps it alive until `done` is called. */
typedef struct hw_task {
    /* On a thread of the lane, whose scratch is released afterwards. */
    void (*run)(hw_context *ctx, void *state);
    /* Then on the loop. */
    void (*done)(void *state);
    void *state;
    /* Private. */
    hw_pool *pool;
    hw_lane lane;
    uv_work_t work;
    struct hw_task *next;
} hw_task;

/* On the loop's thread, as is hw_pool_close. NULL if threads or memory cannot be had. */
hw_pool *hw_pool_open(uv_loop_t *loop, hw_memory *memory, const hw_config *config);
/* For a pool with no task left. It is freed as the loop runs on. */
void hw_pool_close(hw_pool *pool);

/* While held, the read and write lanes take tasks and start none. */
void hw_pool_hold(hw_pool *pool, bool held);

/* HW_OK if the lane has room for another task, otherwise fails with `overloaded`. Any thread. */
hw_status hw_pool_admit(hw_context *ctx, hw_pool *pool, hw_lane lane);
/* The compute lane takes tasks from the loop's thread alone; the others from any. */
void hw_pool_submit(hw_pool *pool, hw_lane lane, hw_task *task);
/* Has the loop call `done` with nothing run first. Posts arrive in order. Any thread. */
void hw_pool_post(hw_pool *pool, hw_task *task);

/* For a task, outside the compute lane, that is about to wait for another task. Between these two
 * calls it counts as waiting, and the lane may start one more thread in its place. */
void hw_pool_step_aside(hw_pool *pool, hw_lane lane);
void hw_pool_step_back(hw_pool *pool, hw_lane lane);

/* Puts the calling thread and its context in the background, as the write and job lanes are. */
void hw_pool_lower_priority(hw_context *ctx);

typedef struct hw_lane_load {
    size_t threads, running, waiting;
    size_t unfinished; /* those two, and tasks whose `done` is still to come */
} hw_lane_load;

/* Any thread. */
hw_lane_load hw_pool_load(hw_pool *pool, hw_lane lane);

#endif
