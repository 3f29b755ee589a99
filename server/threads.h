/* Lends the core extra threads for one loop at a time. They are started when first wanted, with the
 * priority of whoever wanted them, and then sleep between loops. A loop never waits for one that
 * has not begun, so on a busy machine it simply runs alone. */
#ifndef HW_SERVER_THREADS_H
#define HW_SERVER_THREADS_H

#include <uv.h>

#include "headwater/context.h"

typedef struct hw_help_call hw_help_call;

/* Some processors, shared by all the contexts that point to `threads`. Any thread may use it. */
typedef struct hw_thread_share {
    hw_threads threads;
    /* Private. */
    size_t processors;
    const atomic_size_t *tasks;
    uv_mutex_t lock; /* guards the rest */
    uv_cond_t called, returned;
    hw_help_call *calls;
    size_t lent, started;
    uv_thread_t *helpers;
    bool closing;
} hw_thread_share;

/* A thread is lent while those lent and `*tasks` are fewer than `processors`. NULL counts as one
 * task. */
void hw_thread_share_init(hw_thread_share *share, size_t processors, const atomic_size_t *tasks);
/* Ends the threads. No loop may be running. */
void hw_thread_share_close(hw_thread_share *share);

#endif
