/* Counted two places on, each row's start is one place on, and filling the row moves it home. In a
 * large graph every step misses the cache, so the counter and then its place are fetched ahead. */
#include "graph/rows.h"

#include <string.h>

enum {
    AHEAD = 16,
    CHECK_EVERY = 1 << 13
};

hw_status hw_array_resize(hw_context *ctx, void *array, size_t count, size_t size) {
    void *block;
    memcpy(&block, array, sizeof block);
    block = hw_resize(ctx, block, count, size);
    if (!block)
        return HW_ERR_MEMORY;
    memcpy(array, &block, sizeof block);
    return HW_OK;
}

static hw_status prepare(hw_context *ctx, uint32_t nodes, size_t count, const uint32_t *key,
                         bool valued, hw_rows *rows) {
    HW_TRY(hw_array_resize(ctx, &rows->start, (size_t)nodes + 2, sizeof *rows->start));
    HW_TRY(hw_array_resize(ctx, &rows->other, count, sizeof *rows->other));
    if (valued)
        HW_TRY(hw_array_resize(ctx, &rows->value, count, sizeof *rows->value));
    uint32_t *start = memset(rows->start, 0, ((size_t)nodes + 2) * sizeof *start);
    for (size_t i = 0; i < count; i++) {
        if (i % CHECK_EVERY == 0)
            HW_TRY(hw_check(ctx));
        start[(size_t)key[i] + 2]++;
    }
    for (size_t node = 2; node < (size_t)nodes + 2; node++)
        start[node] += start[node - 1];
    return HW_OK;
}

static inline void place(hw_rows rows, size_t count, const uint32_t *key, size_t i, uint32_t other,
                         const double *value) {
    uint32_t *next = rows.start + 1;
    if (i + 2 * AHEAD < count) {
        __builtin_prefetch(&next[key[i + 2 * AHEAD]], 1);
        uint32_t soon = next[key[i + AHEAD]];
        __builtin_prefetch(&rows.other[soon], 1);
        if (value)
            __builtin_prefetch(&rows.value[soon], 1);
    }
    uint32_t at = next[key[i]]++;
    rows.other[at] = other;
    if (value)
        rows.value[at] = value[i];
}

hw_status hw_rows_group(hw_context *ctx, uint32_t nodes, size_t count, const uint32_t *key,
                        const uint32_t *other, const double *value, hw_rows *rows) {
    HW_TRY(prepare(ctx, nodes, count, key, value != NULL, rows));
    for (size_t i = 0; i < count; i++) {
        if (i % CHECK_EVERY == 0)
            HW_TRY(hw_check(ctx));
        place(*rows, count, key, i, other[i], value);
    }
    return HW_OK;
}

hw_status hw_rows_transpose(hw_context *ctx, uint32_t nodes, hw_rows from, hw_rows *rows) {
    size_t count = from.start[nodes];
    HW_TRY(prepare(ctx, nodes, count, from.other, from.value != NULL, rows));
    for (uint32_t node = 0; node < nodes; node++) {
        if (node % (CHECK_EVERY / 16) == 0)
            HW_TRY(hw_check(ctx));
        for (size_t i = from.start[node], end = from.start[node + 1]; i < end; i++)
            place(*rows, count, from.other, i, node, from.value);
    }
    return HW_OK;
}

void hw_rows_clear(hw_rows *rows) {
    hw_free(rows->start);
    hw_free(rows->other);
    hw_free(rows->value);
    *rows = (hw_rows){0};
}
