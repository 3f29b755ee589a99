/* Sorting each row where it lies stays in the cache, as a second counting sort would not. */
#include <string.h>

#include "base/parallel.h"
#include "base/sort.h"
#include "graph/rows.h"

enum {
    NODES_PER_STEP = 1 << 10,
    LONGEST_SHORT_ROW = 24 /* up to here, comparing every pair beats a radix sort */
};

/* Each entry's place is the number of those that belong before it, which takes no branch. */
static void order_short_row(const uint32_t *other, uint32_t length, hw_keyed *order) {
    for (uint32_t i = 0; i < length; i++) {
        uint64_t own = (uint64_t)other[i] << 32 | i;
        uint32_t before = 0;
        for (uint32_t j = 0; j < length; j++)
            before += ((uint64_t)other[j] << 32 | j) < own;
        order[before] = (hw_keyed){other[i], i};
    }
}

static void reorder(const hw_keyed *order, uint32_t length, uint32_t *other, double *value,
                    double *copy) {
    for (uint32_t i = 0; i < length; i++)
        other[i] = order[i].key;
    if (!value)
        return;
    memcpy(copy, value, length * sizeof *copy);
    for (uint32_t i = 0; i < length; i++)
        value[i] = copy[order[i].value];
}

static hw_status sort_long_row(hw_context *ctx, uint32_t length, uint32_t *other, double *value) {
    hw_mark mark = hw_scratch_mark(ctx);
    hw_keyed *order = hw_scratch(ctx, length, sizeof *order);
    if (!order)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < length; i++)
        order[i] = (hw_keyed){other[i], i};
    HW_TRY(hw_sort_keyed(ctx, order, length));
    double *copy = hw_scratch(ctx, value ? length : 0, sizeof *copy);
    if (!copy)
        return HW_ERR_MEMORY;
    reorder(order, length, other, value, copy);
    hw_scratch_release(ctx, mark);
    return hw_check(ctx);
}

typedef struct sorting {
    uint32_t nodes;
    hw_rows rows;
} sorting;

static hw_status sort_rows(hw_context *ctx, void *state, void *workspace, size_t step) {
    (void)workspace;
    const sorting self = *(const sorting *)state;
    size_t first = step * NODES_PER_STEP;
    hw_keyed order[LONGEST_SHORT_ROW];
    double copy[LONGEST_SHORT_ROW];
    for (size_t node = first; node < first + NODES_PER_STEP && node < self.nodes; node++) {
        uint32_t start = self.rows.start[node], length = self.rows.start[node + 1] - start;
        uint32_t *other = self.rows.other + start;
        double *value = self.rows.value ? self.rows.value + start : NULL;
        if (length > LONGEST_SHORT_ROW) {
            HW_TRY(sort_long_row(ctx, length, other, value));
        } else {
            order_short_row(other, length, order);
            reorder(order, length, other, value, copy);
        }
    }
    return HW_OK;
}

hw_status hw_rows_sort(hw_context *ctx, uint32_t nodes, hw_rows rows) {
    hw_loop loop = {
        .count = nodes / NODES_PER_STEP + 1, .state = &(sorting){nodes, rows}, .step = sort_rows};
    return hw_parallel_for(ctx, &loop);
}
