/* Budgeted allocation. A header before each block records its size and its budget, so that any
 * thread can free it with no context at hand. */
#include "base/memory.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
    PAGE_BYTES = 4096,
    HUGE_BLOCK_BYTES = 4 << 20
};

typedef struct header {
    _Alignas(16) hw_memory *memory;
    size_t bytes; /* this header included */
} header;

static void *out_of_memory(hw_context *ctx) {
    hw_error_set(ctx, HW_ERR_MEMORY, "out_of_memory", "", 0,
                 "This needs more memory than is free. Try again later, send less, delete a "
                 "graph, or have the operator raise --max-memory.");
    return NULL;
}

bool hw_memory_request(hw_context *ctx, size_t count, size_t size, size_t *bytes) {
    atomic_long *countdown = &ctx->memory->fail_countdown;
    if (__builtin_mul_overflow(count, size, bytes) || *bytes > SIZE_MAX / 4 ||
        (atomic_load_explicit(countdown, memory_order_relaxed) > 0 &&
         atomic_fetch_sub(countdown, 1) == 1)) {
        out_of_memory(ctx);
        return false;
    }
    return true;
}

static bool charge(hw_memory *memory, size_t bytes) {
    if (memory->limit && bytes > memory->limit)
        return false;
    size_t used = atomic_load(&memory->used);
    for (;;) {
        if (!memory->limit || used + bytes <= memory->limit) {
            if (atomic_compare_exchange_weak(&memory->used, &used, used + bytes))
                return true;
        } else if (memory->reclaim &&
                   memory->reclaim(memory->reclaim_state, used + bytes - memory->limit)) {
            used = atomic_load(&memory->used);
        } else {
            return false;
        }
    }
}

/* Large arrays are read at random, where huge pages save most of the address translations. The
 * advice covers the whole mapping: advising a part would split it, and realloc could not move it.
 */
static void advise_huge_pages(header *block) {
    size_t lead = (uintptr_t)block % PAGE_BYTES;
    if (block->bytes >= HUGE_BLOCK_BYTES)
        madvise((char *)block - lead, block->bytes + lead + sizeof(size_t), MADV_HUGEPAGE);
}

void *hw_resize(hw_context *ctx, void *block, size_t count, size_t size) {
    size_t bytes;
    if (!hw_memory_request(ctx, count, size, &bytes))
        return NULL;
    bytes += sizeof(header);
    header *old = block ? (header *)block - 1 : NULL;
    hw_memory *memory = old ? old->memory : ctx->memory;
    size_t before = old ? old->bytes : 0;
    size_t growth = bytes > before ? bytes - before : 0;
    if (growth && !charge(memory, growth))
        return out_of_memory(ctx);
    header *fresh = realloc(old, bytes);
    if (!fresh) {
        atomic_fetch_sub(&memory->used, growth);
        return out_of_memory(ctx);
    }
    if (before > bytes)
        atomic_fetch_sub(&memory->used, before - bytes);
    *fresh = (header){memory, bytes};
    advise_huge_pages(fresh);
    return fresh + 1;
}

void *hw_alloc(hw_context *ctx, size_t count, size_t size) {
    return hw_resize(ctx, NULL, count, size);
}

void *hw_alloc_zero(hw_context *ctx, size_t count, size_t size) {
    void *block = hw_alloc(ctx, count, size);
    return block ? memset(block, 0, count * size) : NULL;
}

void hw_free(void *block) {
    if (!block)
        return;
    header *head = (header *)block - 1;
    atomic_fetch_sub(&head->memory->used, head->bytes);
    free(head);
}

size_t hw_block_bytes(const void *block) {
    return block ? ((const header *)block - 1)->bytes : 0;
}

hw_status hw_reserve(hw_context *ctx, void *array, size_t *capacity, size_t needed, size_t size) {
    if (needed <= *capacity)
        return HW_OK;
    size_t grown = *capacity + *capacity / 2 + 16;
    if (grown < needed)
        grown = needed;
    void *block;
    memcpy(&block, array, sizeof block);
    block = hw_resize(ctx, block, grown, size);
    if (!block)
        return HW_ERR_MEMORY;
    memcpy(array, &block, sizeof block);
    *capacity = grown;
    return HW_OK;
}
