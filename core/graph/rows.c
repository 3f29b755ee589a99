/* Counted two places on, each row's start is one place on, and filling the row moves it home. In a
 * large graph every step misses the cache, so the counter and then its place are fetched ahead. */
#include "graph/rows.h"

#include <string.h>

#include "base/parallel.h"

enum {
    AHEAD = 16,
    CHECK_EVERY = 1 << 13, /* edges */
    NODES_PER_CHECK = 1 << 9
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
                         hw_rows *rows) {
    rows->start = hw_alloc_zero(ctx, (size_t)nodes + 2, sizeof *rows->start);
    rows->other = hw_alloc(ctx, count, sizeof *rows->other);
    uint32_t *start = rows->start;
    if (!start || !rows->other)
        return HW_ERR_MEMORY;
    for (size_t i = 0; i < count; i++) {
        if (i % CHECK_EVERY == 0)
            HW_TRY(hw_check(ctx));
        start[(size_t)key[i] + 2]++;
    }
    for (size_t node = 2; node < (size_t)nodes + 2; node++)
        start[node] += start[node - 1];
    return HW_OK;
}

/* One array being put in order of its keys. `next` is each row's next free place. */
typedef struct column {
    const uint32_t *key;
    size_t count, size; /* of the items, and of each */
    uint32_t *next;
    const void *from;
    char *to;
} column;

static inline void place(column self, size_t size, size_t i, const void *item) {
    if (i + 2 * AHEAD < self.count) {
        __builtin_prefetch(&self.next[self.key[i + 2 * AHEAD]], 1);
        __builtin_prefetch(self.to + size * self.next[self.key[i + AHEAD]], 1);
    }
    size_t at = self.next[self.key[i]]++;
    memcpy(self.to + size * at, item, size);
}

static hw_status place_column(hw_context *ctx, void *columns, void *workspace, size_t which) {
    (void)workspace;
    const column self = ((const column *)columns)[which];
    for (size_t i = 0; i < self.count; i++) {
        if (i % CHECK_EVERY == 0)
            HW_TRY(hw_check(ctx));
        if (self.size == sizeof(double))
            place(self, sizeof(double), i, (const double *)self.from + i);
        else
            place(self, sizeof(uint32_t), i, (const uint32_t *)self.from + i);
    }
    return HW_OK;
}

/* The ends and the values have counters of their own, so that two threads can place them. */
hw_status hw_rows_group(hw_context *ctx, uint32_t nodes, size_t count, const uint32_t *key,
                        const uint32_t *other, const double *value, hw_rows *rows) {
    HW_TRY(prepare(ctx, nodes, count, key, rows));
    column columns[2] = {{key, count, sizeof *other, rows->start + 1, other, (char *)rows->other}};
    if (!value)
        return place_column(ctx, columns, NULL, 0);
    rows->value = hw_alloc(ctx, count, sizeof *rows->value);
    uint32_t *next = rows->value ? hw_alloc(ctx, nodes, sizeof *next) : NULL;
    if (!next)
        return HW_ERR_MEMORY;
    memcpy(next, rows->start + 1, nodes * sizeof *next);
    columns[1] = (column){key, count, sizeof *value, next, value, (char *)rows->value};
    hw_status status =
        hw_parallel_for(ctx, &(hw_loop){.count = 2, .state = columns, .step = place_column});
    hw_free(next);
    return status;
}

hw_status hw_rows_transpose(hw_context *ctx, uint32_t nodes, hw_rows from, hw_rows *rows) {
    size_t count = from.start[nodes];
    HW_TRY(prepare(ctx, nodes, count, from.other, rows));
    column ends = {
        .key = from.other, .count = count, .next = rows->start + 1, .to = (char *)rows->other};
    for (uint32_t node = 0; node < nodes; node++) {
        if (node % NODES_PER_CHECK == 0)
            HW_TRY(hw_check(ctx));
        for (size_t i = from.start[node], end = from.start[node + 1]; i < end; i++)
            place(ends, sizeof node, i, &node);
    }
    return HW_OK;
}
