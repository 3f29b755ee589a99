#include "threads.h"

#include <assert.h>
#include <stdlib.h>

/* One loop's call for help. It lives on the caller's stack. */
struct hw_help_call {
    hw_help_call *next;
    hw_context forked; /* each helper takes a copy */
    void (*work)(hw_context *ctx, void *state);
    void *state;
    size_t wanted, helping;
};

static void help(void *state) {
    hw_thread_share *share = state;
    uv_mutex_lock(&share->lock);
    while (!share->closing) {
        hw_help_call *call = share->calls;
        while (call && !call->wanted)
            call = call->next;
        if (!call) {
            uv_cond_wait(&share->called, &share->lock);
            continue;
        }
        call->wanted--;
        call->helping++;
        uv_mutex_unlock(&share->lock);
        hw_context ctx = call->forked;
        call->work(&ctx, call->state);
        hw_context_destroy(&ctx);
        uv_mutex_lock(&share->lock);
        call->helping--;
        share->lent--;
        uv_cond_broadcast(&share->returned);
    }
    uv_mutex_unlock(&share->lock);
}

/* Takes up to `most` of the idle processors, and returns how many. A thread that cannot be started
 * leaves its part of the work to the others. Needs the lock. */
static size_t borrow(hw_thread_share *share, size_t most) {
    size_t busy = share->lent + (share->tasks ? *share->tasks : 1);
    size_t idle = busy < share->processors ? share->processors - busy : 0;
    size_t wanted = share->lent + (idle < most ? idle : most);
    if (wanted && !share->helpers)
        share->helpers = calloc(share->processors, sizeof *share->helpers);
    while (share->helpers && share->started < wanted &&
           uv_thread_create(&share->helpers[share->started], help, share) == 0)
        share->started++;
    size_t taken = (wanted < share->started ? wanted : share->started) - share->lent;
    share->lent += taken;
    return taken;
}

static void run(hw_threads *threads, hw_context *ctx, size_t most,
                void (*work)(hw_context *ctx, void *state), void *state) {
    hw_thread_share *share = (hw_thread_share *)threads;
    hw_help_call call = {.work = work, .state = state};
    hw_context_fork(&call.forked, ctx);
    uv_mutex_lock(&share->lock);
    size_t borrowed = borrow(share, most);
    call.wanted = borrowed;
    call.next = share->calls;
    share->calls = &call;
    uv_mutex_unlock(&share->lock);
    for (size_t i = 0; i < borrowed; i++)
        uv_cond_signal(&share->called);

    work(ctx, state);

    uv_mutex_lock(&share->lock);
    hw_help_call **place = &share->calls;
    while (*place != &call)
        place = &(*place)->next;
    *place = call.next;
    share->lent -= call.wanted;
    while (call.helping)
        uv_cond_wait(&share->returned, &share->lock);
    uv_mutex_unlock(&share->lock);
}

void hw_thread_share_init(hw_thread_share *share, size_t processors, const atomic_size_t *tasks) {
    *share = (hw_thread_share){.threads.run = run,
                               .processors = processors,
                               .tasks = tasks,
                               .lock = PTHREAD_MUTEX_INITIALIZER,
                               .called = PTHREAD_COND_INITIALIZER,
                               .returned = PTHREAD_COND_INITIALIZER};
}

void hw_thread_share_close(hw_thread_share *share) {
    uv_mutex_lock(&share->lock);
    assert(!share->calls);
    share->closing = true;
    uv_cond_broadcast(&share->called);
    uv_mutex_unlock(&share->lock);
    for (size_t i = 0; i < share->started; i++)
        uv_thread_join(&share->helpers[i]);
    free(share->helpers);
}
