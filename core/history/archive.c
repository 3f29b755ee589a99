#include "history/archive.h"

#include <assert.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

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
    if (room.note_bytes) {
        history->notes = hw_alloc(ctx, room.note_bytes, 1);
        history->note_start = hw_alloc_zero(ctx, room.cascades + 1, sizeof *history->note_start);
        if (!history->notes || !history->note_start)
            return HW_ERR_MEMORY;
    }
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

/* Gives up a reference to a history that has no increment. */
static void release_flat(hw_history *history) {
    if (!history || atomic_fetch_sub(&history->references, 1) != 1)
        return;
    hw_ids_clear(&history->accounts);
    hw_ids_clear(&history->names);
    hw_free(history->source);
    hw_free(history->origin);
    hw_free(history->start);
    hw_free(history->account);
    hw_free(history->time);
    hw_free(history->span);
    hw_free(history->via);
    hw_free(history->zoneless);
    hw_free(history->reshare);
    hw_free(history->notes);
    hw_free(history->note_start);
    hw_free(history);
}

void hw_history_release(hw_history *history) {
    if (!history || !history->base) {
        release_flat(history);
    } else if (atomic_fetch_sub(&history->references, 1) == 1) {
        release_flat(history->base);
        release_flat(history->recent);
        hw_free(history->gone);
        hw_free(history);
    }
}

hw_history *hw_history_base(hw_history *history) {
    return history && history->base ? history->base : history;
}

uint32_t hw_history_end(const hw_history *history) {
    return history ? history->count + (history->recent ? history->recent->count : 0) : 0;
}

uint64_t hw_history_count(const hw_history *history) {
    return history ? hw_history_end(history) - history->gone_count : 0;
}

int hw_history_compare_numbers(const void *left, const void *right) {
    uint32_t one = *(const uint32_t *)left, other = *(const uint32_t *)right;
    return (one > other) - (one < other);
}

bool hw_history_holds(const hw_history *history, uint32_t cascade) {
    return !history->gone_count || !bsearch(&cascade, history->gone, history->gone_count,
                                            sizeof cascade, hw_history_compare_numbers);
}

static uint64_t flat_bytes(const hw_history *history) {
    const void *blocks[] = {history,          history->source,  history->origin,
                            history->start,   history->account, history->time,
                            history->span,    history->via,     history->zoneless,
                            history->reshare, history->notes,   history->note_start};
    uint64_t bytes = hw_ids_bytes(&history->accounts) + hw_ids_bytes(&history->names);
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++)
        bytes += hw_block_bytes(blocks[i]);
    return bytes;
}

uint64_t hw_history_bytes(const hw_history *history) {
    if (!history || !history->base)
        return history ? flat_bytes(history) : 0;
    return flat_bytes(history->base) + flat_bytes(history->recent) + hw_block_bytes(history) +
           hw_block_bytes(history->gone);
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
    assert(*cascade < hw_history_end(history));
    if (*cascade < history->count)
        return history;
    *cascade -= history->count;
    return history->recent;
}

uint32_t hw_history_find(const hw_history *history, hw_text id) {
    return history ? hw_ids_find(&history->names, id) : HW_NO_NODE;
}

uint32_t hw_history_locate(const hw_history *history, hw_text id) {
    uint32_t cascade = hw_history_find(history ? history->recent : NULL, id);
    if (cascade != HW_NO_NODE)
        return history->count + cascade;
    cascade = hw_history_find(history, id);
    return cascade != HW_NO_NODE && hw_history_holds(history, cascade) ? cascade : HW_NO_NODE;
}

static hw_sharer sharer_at(const hw_history *history, uint32_t share) {
    uint32_t via = hw_history_via(history, share);
    hw_sharer sharer = {.id = hw_ids_text(&history->accounts, history->account[share]),
                        .time = history->time ? history->time[share] : NAN,
                        .span = history->span ? history->span[share] : 0,
                        .zoneless = history->zoneless && history->zoneless[share]};
    if (via != HW_NO_NODE)
        sharer.via = hw_ids_text(&history->accounts, history->account[via]);
    return sharer;
}

bool hw_history_same_shares(const hw_history *history, uint32_t cascade, const hw_history *other,
                            uint32_t its) {
    history = hw_history_layer(history, &cascade);
    other = hw_history_layer(other, &its);
    uint32_t size = hw_history_size(history, cascade);
    uint8_t source = history->source[cascade], its_source = other->source[its];
    if (size != hw_history_size(other, its) ||
        (source != its_source && (source >= HW_SOURCE_MISSING || its_source >= HW_SOURCE_MISSING)))
        return false;
    for (uint32_t i = 0; i < size; i++) {
        hw_sharer one = sharer_at(history, history->start[cascade] + i);
        hw_sharer another = sharer_at(other, other->start[its] + i);
        bool same_time = one.time == another.time || (isnan(one.time) && isnan(another.time));
        if (!same_time || hw_text_compare(one.id, another.id) != 0 ||
            hw_text_compare(one.via, another.via) != 0)
            return false;
    }
    return true;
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
    history = hw_history_layer(history, &cascade);
    uint32_t count = hw_history_size(history, cascade);
    hw_sharer *sharers = hw_scratch(ctx, count, sizeof *sharers);
    for (uint32_t i = 0; sharers && i < count; i++)
        sharers[i] = sharer_at(history, history->start[cascade] + i);
    return sharers;
}
