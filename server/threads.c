#include "threads.h"

#include <stdlib.h>
#include <uv.h>

typedef struct helper {
    uv_thread_t thread;
    hw_context ctx;
    void (*work)(hw_context *ctx, void *state);
    void *state;
} helper;

static void help(void *state) {
    helper *self = state;
    self->work(&self->ctx, self->state);
    hw_context_destroy(&self->ctx);
}

/* Takes up to `most` of the idle processors, and returns how many. */
static size_t borrow(hw_thread_share *share, size_t most) {
    size_t lent = share->lent, taken;
    do {
        size_t busy = lent + (share->tasks ? *share->tasks : 1);
        size_t idle = busy < share->processors ? share->processors - busy : 0;
        taken = idle < most ? idle : most;
    } while (!atomic_compare_exchange_weak(&share->lent, &lent, lent + taken));
    return taken;
}

/* A thread that cannot be started leaves its part of the work to the others. */
static void run(hw_threads *threads, hw_context *ctx, size_t most,
                void (*work)(hw_context *ctx, void *state), void *state) {
    hw_thread_share *share = (hw_thread_share *)threads;
    size_t borrowed = borrow(share, most), started = 0;
    helper *helpers = borrowed ? calloc(borrowed, sizeof *helpers) : NULL;
    for (; helpers && started < borrowed; started++) {
        helper *next = &helpers[started];
        *next = (helper){.work = work, .state = state};
        hw_context_fork(&next->ctx, ctx);
        if (uv_thread_create(&next->thread, help, next) != 0)
            break;
    }
    work(ctx, state);
    for (size_t i = 0; i < started; i++)
        uv_thread_join(&helpers[i].thread);
    free(helpers);
    share->lent -= borrowed;
}

void hw_thread_share_init(hw_thread_share *share, size_t processors, const atomic_size_t *tasks) {
    *share = (hw_thread_share){.threads.run = run, .processors = processors, .tasks = tasks};
}
