#include "history/archive.h"

#include <assert.h>
#include <math.h>
#include <stdio.h>

hw_history *hw_history_create(hw_context *ctx) {
    hw_history *history = hw_alloc_zero(ctx, 1, sizeof *history);
    if (history)
        atomic_init(&history->references, 1);
    return history;
}

hw_status hw_history_refuse_size(hw_context *ctx) {
    return hw_fail(ctx, HW_ERR_TOO_LARGE, "body_too_large",
                   "A history holds at most %d shares. Send only the more recent cascades.",
                   HW_MOST_SHARES);
}

hw_status hw_history_make_room(hw_context *ctx, hw_history *history, hw_history_room room) {
    assert(!history->start);
    if (room.shares > HW_MOST_SHARES)
        return hw_history_refuse_size(ctx);
    history->source = hw_alloc(ctx, room.cascades, sizeof *history->source);
    history->origin = hw_alloc_zero(ctx, room.cascades, sizeof *history->origin);
    history->start = hw_alloc_zero(ctx, room.cascades + 1, sizeof *history->start);
    history->account = hw_alloc(ctx, room.shares, sizeof *history->account);
    history->time = room.time ? hw_alloc(ctx, room.shares, sizeof *history->time) : NULL;
    history->span = room.span ? hw_alloc(ctx, room.shares, sizeof *history->span) : NULL;
    history->via = room.via ? hw_alloc(ctx, room.shares, sizeof *history->via) : NULL;
    history->zoneless =
        room.zoneless ? hw_alloc(ctx, room.shares, sizeof *history->zoneless) : NULL;
    history->reshare = room.reshare ? hw_alloc(ctx, room.shares, sizeof *history->reshare) : NULL;
    bool failed = !history->source || !history->origin || (room.reshare && !history->reshare) ||
                  !history->start || !history->account || (room.time && !history->time) ||
                  (room.span && !history->span) || (room.via && !history->via) ||
                  (room.zoneless && !history->zoneless);
    return failed ? HW_ERR_MEMORY : HW_OK;
}

hw_status hw_history_trim(hw_context *ctx, void *array, size_t count, size_t size) {
    void *block = NULL;
    memcpy(&block, array, sizeof block);
    if (!block)
        return HW_OK;
    block = hw_resize(ctx, block, count, size);
    if (!block)
        return HW_ERR_MEMORY;
    memcpy(array, &block, sizeof block);
    return HW_OK;
}

hw_status hw_history_name_next(hw_context *ctx, hw_history *history, hw_text id) {
    char made[sizeof HW_UNNAMED "4294967295)"];
    if (!id.length) {
        snprintf(made, sizeof made, HW_UNNAMED "%u)", ++history->unnamed);
        id = hw_text_of(made);
    }
    uint32_t next = history->names.count, cascade = 0;
    HW_TRY(hw_ids_add(ctx, &history->names, id, &cascade));
    if (cascade != next)
        return hw_fail(ctx, HW_ERR_CORRUPT, "corrupt", "Two stored cascades have the same id.");
    return HW_OK;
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
    hw_free(history->source);
    hw_free(history->origin);
    hw_free(history->reshare);
    hw_free(history->start);
    hw_free(history->account);
    hw_free(history->time);
    hw_free(history->span);
    hw_free(history->via);
    hw_free(history->zoneless);
    hw_imports_release(history->imports);
    hw_free(history);
}

uint64_t hw_history_count(const hw_history *history) {
    return history ? history->count : 0;
}

uint64_t hw_history_bytes(const hw_history *history) {
    if (!history)
        return 0;
    return hw_block_bytes(history) + hw_ids_bytes(&history->accounts) +
           hw_ids_bytes(&history->names) + hw_block_bytes(history->source) +
           hw_block_bytes(history->origin) + hw_block_bytes(history->reshare) +
           hw_block_bytes(history->start) + hw_block_bytes(history->account) +
           hw_block_bytes(history->time) + hw_block_bytes(history->span) +
           hw_block_bytes(history->via) + hw_block_bytes(history->zoneless) +
           hw_imports_bytes(history->imports);
}

uint32_t hw_history_starters(const hw_history *history, uint32_t cascade) {
    assert(cascade < history->count);
    uint8_t source = history->source[cascade];
    if (source == HW_SOURCE_MISSING || source == HW_SOURCE_UNSURE)
        return 0;
    uint32_t first = history->start[cascade], share = first + 1;
    while (share < history->start[cascade + 1] && hw_history_tied(history, cascade, share))
        share++;
    return share - first;
}

const hw_history *hw_history_layer(const hw_history *history, uint32_t *cascade) {
    assert(*cascade < history->count);
    return history;
}

uint32_t hw_history_find(const hw_history *history, hw_text id) {
    return history ? hw_ids_find(&history->names, id) : HW_NO_NODE;
}

bool hw_history_is_unnamed(hw_text id) {
    size_t at = sizeof HW_UNNAMED - 1;
    if (id.length < at + 2 || memcmp(id.data, HW_UNNAMED, at) != 0)
        return !id.length;
    while (at < id.length - 1 && id.data[at] >= '0' && id.data[at] <= '9')
        at++;
    return at == id.length - 1 && id.data[at] == ')';
}

hw_sharer *hw_history_sharers(hw_context *ctx, const hw_history *history, uint32_t cascade) {
    assert(cascade < history->count);
    uint32_t count = hw_history_size(history, cascade);
    hw_sharer *sharers = hw_scratch(ctx, count, sizeof *sharers);
    for (uint32_t i = 0; sharers && i < count; i++) {
        uint32_t share = history->start[cascade] + i, via = hw_history_via(history, share);
        sharers[i] = (hw_sharer){.id = hw_ids_text(&history->accounts, history->account[share]),
                                 .time = history->time ? history->time[share] : NAN,
                                 .span = history->span ? history->span[share] : 0,
                                 .zoneless = history->zoneless && history->zoneless[share]};
        if (via != HW_NO_NODE)
            sharers[i].via = hw_ids_text(&history->accounts, history->account[via]);
    }
    return sharers;
}
