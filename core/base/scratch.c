/* Scratch space: a stack of blocks. Small released blocks are kept, so a worker in its stride
 * never calls malloc; large ones go back to the budget at once. Under AddressSanitizer the bytes
 * between and after allocations are poisoned, so an overrun shows here as it does on the heap. */
#include <string.h>

#include "base/memory.h"

#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define HW_POISONING
#endif
#endif
#if defined(__SANITIZE_ADDRESS__) || defined(HW_POISONING)
#include <sanitizer/asan_interface.h>
enum {
    GUARD_BYTES = 16
};
#else
#define ASAN_POISON_MEMORY_REGION(start, bytes) ((void)0)
#define ASAN_UNPOISON_MEMORY_REGION(start, bytes) ((void)0)
enum {
    GUARD_BYTES = 0
};
#endif

enum {
    ALIGNMENT = 64,
    BLOCK_BYTES = 256 << 10,
    MOST_KEPT_BYTES = 64 << 20
};

struct hw_scratch_block {
    hw_scratch_block *below;
    size_t capacity;
    char *data;
};

void hw_context_init(hw_context *ctx, hw_memory *memory) {
    *ctx = (hw_context){.memory = memory};
}

void hw_context_fork(hw_context *ctx, const hw_context *parent) {
    *ctx = (hw_context){.memory = parent->memory,
                        .cancel = parent->cancel,
                        .deadline = parent->deadline,
                        .punctual = parent->punctual,
                        .give_way = parent->give_way};
}

static void free_spares(hw_context *ctx) {
    while (ctx->spare) {
        hw_scratch_block *block = ctx->spare;
        ctx->spare = block->below;
        hw_free(block);
    }
}

void hw_context_destroy(hw_context *ctx) {
    hw_scratch_release(ctx, (hw_mark){0});
    free_spares(ctx);
}

/* The smallest spare block that holds `bytes`, or a new one. */
static hw_scratch_block *take_block(hw_context *ctx, size_t bytes) {
    hw_scratch_block **best = NULL;
    for (hw_scratch_block **link = &ctx->spare; *link; link = &(*link)->below)
        if ((*link)->capacity >= bytes && (!best || (*link)->capacity < (*best)->capacity))
            best = link;
    if (best) {
        hw_scratch_block *block = *best;
        *best = block->below;
        return block;
    }
    size_t capacity = bytes < BLOCK_BYTES ? BLOCK_BYTES : bytes;
    hw_scratch_block *block = hw_alloc(ctx, 1, sizeof *block + ALIGNMENT + capacity);
    if (!block)
        return NULL;
    char *first = (char *)(block + 1);
    block->capacity = capacity;
    block->data = first + (ALIGNMENT - (uintptr_t)first % ALIGNMENT) % ALIGNMENT;
    ASAN_POISON_MEMORY_REGION(block->data, capacity);
    return block;
}

static void keep_or_free(hw_context *ctx, hw_scratch_block *block) {
    size_t most = MOST_KEPT_BYTES;
    if (ctx->memory->limit && ctx->memory->limit / 128 < most)
        most = ctx->memory->limit / 128;
    size_t kept = block->capacity;
    for (const hw_scratch_block *spare = ctx->spare; spare; spare = spare->below)
        kept += spare->capacity;
    if (kept > most) {
        hw_free(block);
        return;
    }
    ASAN_POISON_MEMORY_REGION(block->data, block->capacity);
    block->below = ctx->spare;
    ctx->spare = block;
}

void *hw_scratch(hw_context *ctx, size_t count, size_t size) {
    size_t bytes;
    if (!hw_memory_request(ctx, count, size, &bytes))
        return NULL;
    size_t padded = (bytes + GUARD_BYTES + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    if (!ctx->top.block || ctx->top.block->capacity - ctx->top.used < padded) {
        hw_scratch_block *block = take_block(ctx, padded);
        if (!block)
            return NULL;
        block->below = ctx->top.block;
        ctx->top = (hw_mark){block, 0};
    }
    char *start = ctx->top.block->data + ctx->top.used;
    ctx->top.used += padded;
    ASAN_UNPOISON_MEMORY_REGION(start, bytes);
    return start;
}

void *hw_scratch_zero(hw_context *ctx, size_t count, size_t size) {
    void *start = hw_scratch(ctx, count, size);
    return start ? memset(start, 0, count * size) : NULL;
}

hw_mark hw_scratch_mark(const hw_context *ctx) {
    return ctx->top;
}

void hw_scratch_release(hw_context *ctx, hw_mark mark) {
    hw_scratch_block *block = ctx->top.block;
    while (block != mark.block) {
        hw_scratch_block *below = block->below;
        keep_or_free(ctx, block);
        block = below;
    }
    ctx->top = mark;
    if (block)
        ASAN_POISON_MEMORY_REGION(block->data + mark.used, block->capacity - mark.used);
}
