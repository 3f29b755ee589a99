#include "history/folds.h"

#include "base/random.h"
#include "base/sort.h"

enum {
    LEAST_COPY = 10 /* shorter cascades may well be the same by chance */
};

static uint32_t key_of(const hw_history *history, uint32_t cascade, uint64_t seed) {
    uint32_t first = history->start[cascade], end = history->start[cascade + 1];
    uint64_t key = hw_mix(seed + 1);
    if (end - first < LEAST_COPY)
        return (uint32_t)hw_mix(key + cascade);
    for (uint32_t share = first; share < end; share++)
        key = hw_mix(key + history->account[share]);
    return (uint32_t)key;
}

hw_status hw_folds_deal(hw_context *ctx, const hw_history *history, uint32_t count, uint32_t most,
                        uint64_t seed, hw_folds *folds) {
    folds->fold = hw_scratch(ctx, history->count, sizeof *folds->fold);
    hw_keyed *order = hw_scratch(ctx, history->count, sizeof *order);
    if (!folds->fold || !order)
        return HW_ERR_MEMORY;
    for (uint32_t cascade = 0; cascade < history->count; cascade++)
        order[cascade] = (hw_keyed){key_of(history, cascade, seed), cascade};
    HW_TRY(hw_sort_keyed(ctx, order, history->count));
    folds->dealt = 0;
    for (uint32_t first = 0, end = 0; first < history->count; first = end) {
        uint32_t fold = HW_NO_NODE;
        for (; end < history->count && order[end].key == order[first].key; end++) {
            bool *scored = &folds->scored[order[end].value];
            *scored = *scored && fold == HW_NO_NODE && folds->dealt < most;
            fold = *scored ? folds->dealt++ % count : fold;
        }
        for (uint32_t i = first; i < end; i++)
            folds->fold[order[i].value] = fold;
    }
    return HW_OK;
}
