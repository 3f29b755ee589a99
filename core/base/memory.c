/* Budgeted allocation. A header before each block records its size and its budget, so that any
 * thread can free it with no context at hand. */
#include "headwater/context.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
    PAGE_BYTES = 4096,
    AUDITS_PER_LIMIT = 64, /* while allocations add up to the limit */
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

/* Sets `bytes` to count * size, or fails if that is absurd or it is this allocation's turn to. */
static bool admit(hw_context *ctx, size_t count, size_t size, size_t *bytes) {
    atomic_long *countdown = &ctx->memory->fail_countdown;
    if (__builtin_mul_overflow(count, size, bytes) || *bytes > SIZE_MAX / 4 ||
        (atomic_load_explicit(countdown, memory_order_relaxed) > 0 &&
         atomic_fetch_sub(countdown, 1) == 1)) {
        out_of_memory(ctx);
        return false;
    }
    return true;
}

static void audit_if_due(hw_memory *memory, size_t bytes) {
    if (atomic_fetch_add(&memory->unaudited, bytes) + bytes < memory->limit / AUDITS_PER_LIMIT &&
        memory->used + memory->outside + bytes <= memory->limit)
        return;
    memory->unaudited = 0;
    memory->outside = memory->audit(memory, bytes);
}

static bool charge(hw_memory *memory, size_t bytes) {
    if (memory->limit && bytes > memory->limit)
        return false;
    if (memory->audit)
        audit_if_due(memory, bytes);
    size_t used = atomic_load(&memory->used);
    for (;;) {
        size_t total = used + memory->outside + bytes;
        if (!memory->limit || total <= memory->limit) {
            if (atomic_compare_exchange_weak(&memory->used, &used, used + bytes))
                return true;
        } else if (memory->reclaim &&
                   memory->reclaim(memory->reclaim_state, total - memory->limit)) {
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
    if (!admit(ctx, count, size, &bytes))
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
    header was = *head;
    free(head); /* first, so that an audit never finds it resident and not counted */
    atomic_fetch_sub(&was.memory->used, was.bytes);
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

/* Scratch space: a stack of blocks. Small released blocks are kept, so a worker in its stride
 * never calls malloc; large ones go back to the budget at once. Under AddressSanitizer the bytes
 * between and after allocations are poisoned, so an overrun shows here as it does on the heap. */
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
    if (!admit(ctx, count, size, &bytes))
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
