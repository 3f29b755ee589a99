/* A ring with one writer and one reader. The lock guards the counts alone: each side copies outside
 * it, so the loop never waits for a low-priority thread's memcpy. */
#include "http/pipe.h"

#include <assert.h>
#include <string.h>

enum {
    RING_BYTES = 512 << 10,
    WAKE_BYTES = 64 << 10
};

struct hw_pipe {
    uv_mutex_t lock;
    uv_cond_t filled;
    hw_pool *pool;
    hw_task *on_room;
    size_t written, read;
    bool ended, broken, blocked;
    char ring[RING_BYTES];
};

static size_t least(size_t left, size_t right) {
    return left < right ? left : right;
}

hw_pipe *hw_pipe_create(hw_context *ctx, hw_pool *pool, hw_task *on_room) {
    hw_pipe *pipe = hw_alloc(ctx, 1, sizeof *pipe);
    if (!pipe)
        return NULL;
    memset(pipe, 0, offsetof(hw_pipe, ring));
    uv_mutex_init(&pipe->lock);
    uv_cond_init(&pipe->filled);
    pipe->pool = pool;
    pipe->on_room = on_room;
    return pipe;
}

void hw_pipe_destroy(hw_pipe *pipe) {
    if (!pipe)
        return;
    uv_cond_destroy(&pipe->filled);
    uv_mutex_destroy(&pipe->lock);
    hw_free(pipe);
}

size_t hw_pipe_write(hw_pipe *pipe, const char *data, size_t length) {
    uv_mutex_lock(&pipe->lock);
    assert(!pipe->ended);
    size_t taken = least(length, RING_BYTES - (pipe->written - pipe->read));
    pipe->blocked = taken < length;
    uv_mutex_unlock(&pipe->lock);
    size_t at = pipe->written % RING_BYTES, before_wrap = least(taken, RING_BYTES - at);
    memcpy(pipe->ring + at, data, before_wrap);
    memcpy(pipe->ring, data + before_wrap, taken - before_wrap);
    uv_mutex_lock(&pipe->lock);
    pipe->written += taken;
    bool worth_waking = pipe->written - pipe->read >= WAKE_BYTES;
    uv_mutex_unlock(&pipe->lock);
    if (worth_waking)
        uv_cond_signal(&pipe->filled);
    return taken;
}

void hw_pipe_end(hw_pipe *pipe, bool whole) {
    uv_mutex_lock(&pipe->lock);
    if (!pipe->ended)
        pipe->broken = !whole;
    pipe->ended = true;
    uv_cond_signal(&pipe->filled);
    uv_mutex_unlock(&pipe->lock);
}

static hw_status read_pipe(hw_context *ctx, void *state, void *into, size_t capacity, size_t *got) {
    hw_pipe *pipe = state;
    uv_mutex_lock(&pipe->lock);
    while (pipe->written == pipe->read && !pipe->ended)
        uv_cond_wait(&pipe->filled, &pipe->lock);
    size_t at = pipe->read % RING_BYTES;
    *got = least(least(capacity, pipe->written - pipe->read), RING_BYTES - at);
    bool broken = pipe->broken;
    uv_mutex_unlock(&pipe->lock);
    if (broken)
        return hw_fail(ctx, HW_ERR_CANCELLED, "cancelled", "The upload broke off. Send it again.");
    memcpy(into, pipe->ring + at, *got);
    uv_mutex_lock(&pipe->lock);
    pipe->read += *got;
    bool has_room = pipe->blocked && pipe->written - pipe->read <= RING_BYTES / 2;
    if (has_room)
        pipe->blocked = false;
    uv_mutex_unlock(&pipe->lock);
    if (has_room)
        hw_pool_post(pipe->pool, pipe->on_room);
    return hw_check(ctx);
}

hw_source hw_pipe_source(hw_pipe *pipe) {
    return (hw_source){read_pipe, pipe};
}
