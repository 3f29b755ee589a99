#include "history/archive.h"

hw_history *hw_history_create(hw_context *ctx) {
    hw_history *history = hw_alloc_zero(ctx, 1, sizeof *history);
    if (history)
        atomic_init(&history->references, 1);
    return history;
}

hw_history *hw_history_retain(hw_history *history) {
    if (history)
        atomic_fetch_add(&history->references, 1);
    return history;
}

void hw_history_release(hw_history *history) {
    if (!history || atomic_fetch_sub(&history->references, 1) != 1)
        return;
    hw_ids_clear(&history->accounts);
    hw_ids_clear(&history->names);
    hw_free(history->name);
    hw_free(history->pinned);
    hw_free(history->start);
    hw_free(history->account);
    hw_free(history->time);
    hw_free(history);
}

uint64_t hw_history_count(const hw_history *history) {
    return history ? history->count : 0;
}

uint64_t hw_history_bytes(const hw_history *history) {
    if (!history)
        return 0;
    return hw_block_bytes(history) + hw_ids_bytes(&history->accounts) +
           hw_ids_bytes(&history->names) + hw_block_bytes(history->name) +
           hw_block_bytes(history->pinned) + hw_block_bytes(history->start) +
           hw_block_bytes(history->account) + hw_block_bytes(history->time);
}

uint32_t hw_history_starters(const hw_history *history, uint32_t cascade) {
    uint32_t first = history->start[cascade], share = first + 1;
    while (share < history->start[cascade + 1] && hw_history_tied(history, cascade, share))
        share++;
    return share - first;
}
