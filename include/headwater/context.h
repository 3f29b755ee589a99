/* What every fallible call takes: a memory budget, scratch space, a way to be stopped, and a place
 * for its error. One thread uses a context at a time; any number of contexts share a budget. */
#ifndef HEADWATER_CONTEXT_H
#define HEADWATER_CONTEXT_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

#include "headwater/status.h"

/* A zeroed budget has no limit. It must outlive every block charged to it. */
typedef struct hw_memory {
    size_t limit; /* bytes; 0 for none */
    atomic_size_t used;
    /* When positive it counts allocations down, and the one that takes it to 0 fails. Scratch
     * allocations count too. This is how tests reach every out-of-memory path. */
    atomic_long fail_countdown;
    /* Optional: asked to free something when an allocation would pass the limit by `shortfall`
     * bytes, on the allocating thread. The allocation is tried again for as long as it returns
     * true. */
    bool (*reclaim)(void *state, size_t shortfall);
    void *reclaim_state;
    /* Optional: gives the bytes that the process holds outside the budget and that must count
     * against the limit too. It is asked on the allocating thread, with the bytes that are wanted,
     * every so often and before any allocation is refused. */
    size_t (*audit)(struct hw_memory *memory, size_t wanted);
    atomic_size_t outside;   /* its last answer */
    atomic_size_t unaudited; /* bytes asked for since then */
} hw_memory;

typedef struct hw_scratch_block hw_scratch_block;

/* A position in a context's scratch space. A zeroed one is its start. */
typedef struct hw_mark {
    hw_scratch_block *block;
    size_t used;
} hw_mark;

typedef struct hw_context hw_context;

/* Threads that the core may borrow, since it has none of its own. */
typedef struct hw_threads {
    /* Calls `work` on this thread with `ctx`, and at the same time on up to `most` others, each
     * with a context from hw_context_fork. There may be no others. Returns when every call has. */
    void (*run)(struct hw_threads *threads, hw_context *ctx, size_t most,
                void (*work)(hw_context *ctx, void *state), void *state);
} hw_threads;

/* A stage of a long task, as the shares of the task that come before it and after it. A zeroed span
 * is the whole task. */
typedef struct hw_span {
    double before, after;
} hw_span;

struct hw_context {
    hw_memory *memory;
    const atomic_bool *cancel; /* optional; another thread sets it to stop the work */
    double deadline;           /* on hw_clock's scale; 0 for none */
    bool punctual;          /* the deadline is read to the microsecond, not to a few milliseconds */
    void (*give_way)(void); /* optional; each hw_check calls it */
    hw_threads *threads;    /* optional */
    /* Optional: told what share of a learning is done, from 0 to 1, on this context's thread. */
    void (*progress)(void *state, double share);
    void *progress_state;
    hw_span span;            /* the stage in hand */
    hw_error error;          /* meaningful after a call has failed */
    hw_mark top;             /* private: the scratch in use */
    hw_scratch_block *spare; /* private: released blocks, kept for the next call */
};

void hw_context_init(hw_context *ctx, hw_memory *memory);
/* A context for another thread to help with `parent`'s work: under the same budget, deadline and
 * cancellation, with scratch of its own. */
void hw_context_fork(hw_context *ctx, const hw_context *parent);
/* Frees the scratch space. The context stays usable. */
void hw_context_destroy(hw_context *ctx);

/* Monotonic seconds. */
double hw_clock(void);

/* HW_OK, or fails with `cancelled` or `deadline_exceeded`. Takes a few nanoseconds: long loops
 * call it about once every 100 microseconds of work. */
hw_status hw_check(hw_context *ctx);

/* Fills in ctx->error. Callers use the three macros, which also yield `status`; the arguments
 * must not point into ctx->error. */
void hw_error_set(hw_context *ctx, hw_status status, const char *code, const char *field,
                  uint64_t line, const char *format, ...) HW_PRINTF(6, 7);
#define hw_fail(ctx, status, code, ...)                                                            \
    (hw_error_set(ctx, status, code, "", 0, __VA_ARGS__), status)
#define hw_fail_field(ctx, status, code, field, ...)                                               \
    (hw_error_set(ctx, status, code, field, 0, __VA_ARGS__), status)
#define hw_fail_line(ctx, status, code, line, ...)                                                 \
    (hw_error_set(ctx, status, code, "", line, __VA_ARGS__), status)

/* Lasting memory, charged to the budget and aligned to 16. On failure, overflow of count * size
 * included, these fill in the error and return NULL; the caller returns HW_ERR_MEMORY. A count of
 * 0 is valid. hw_resize takes NULL for a new block and leaves the old one intact when it fails. */
void *hw_alloc(hw_context *ctx, size_t count, size_t size);
void *hw_alloc_zero(hw_context *ctx, size_t count, size_t size);
void *hw_resize(hw_context *ctx, void *block, size_t count, size_t size);
/* Any thread; accepts NULL. */
void hw_free(void *block);
/* What the block is charged, in bytes; 0 for NULL. */
size_t hw_block_bytes(const void *block);
/* Makes the array whose pointer is at `array` hold at least `needed` items, growing by half. */
hw_status hw_reserve(hw_context *ctx, void *array, size_t *capacity, size_t needed, size_t size);

/* Scratch memory: a pointer bump, aligned to 64, failing as hw_alloc does. It is never freed piece
 * by piece: whoever took a mark releases all that came after it. A function may therefore return
 * its results in scratch, and needs no clean-up on failure. */
void *hw_scratch(hw_context *ctx, size_t count, size_t size);
void *hw_scratch_zero(hw_context *ctx, size_t count, size_t size);
hw_mark hw_scratch_mark(const hw_context *ctx);
void hw_scratch_release(hw_context *ctx, hw_mark mark);

#endif
