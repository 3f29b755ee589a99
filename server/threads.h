/* Lends the core extra threads for one loop at a time. They are started for the loop and joined at
 * its end, which takes about 50 microseconds, and they inherit the caller's priority. */
#ifndef HW_SERVER_THREADS_H
#define HW_SERVER_THREADS_H

#include "headwater/context.h"

/* Some processors, shared by all the contexts that point to `threads`. Any thread may use it. */
typedef struct hw_thread_share {
    hw_threads threads;
    /* Private. */
    size_t processors;
    const atomic_size_t *tasks;
    atomic_size_t lent;
} hw_thread_share;

/* A thread is lent while those lent and `*tasks` are fewer than `processors`. NULL counts as one
 * task. */
void hw_thread_share_init(hw_thread_share *share, size_t processors, const atomic_size_t *tasks);

#endif
