#include "history/combine.h"

#include <math.h>

#include "graph/spelling.h"

static bool is_kept(hw_history_part part, uint32_t cascade) {
    return !part.dropped || !part.dropped[cascade];
}

static hw_text note_of(hw_history_part part, uint32_t cascade) {
    if (!part.labelled || part.history->origin[cascade] != HW_ORIGIN_GIVEN)
        return hw_history_note(part.history, cascade);
    uint32_t same = hw_history_find(part.labelled, hw_ids_text(&part.history->names, cascade));
    return same == HW_NO_NODE ? (hw_text){"", 0} : hw_history_note(part.labelled, same);
}

static void measure(hw_history_part part, hw_history_room *room) {
    const hw_history *history = part.history;
    for (uint32_t cascade = 0; history && cascade < history->count; cascade++) {
        if (!is_kept(part, cascade))
            continue;
        room->cascades++;
        room->note_bytes += note_of(part, cascade).length;
        room->shares += hw_history_size(history, cascade);
        uint32_t first = history->start[cascade], end = history->start[cascade + 1];
        for (uint32_t at = first; history->time && !room->time && at < end; at++)
            room->time = !isnan(history->time[at]);
        room->span |= history->span != NULL;
        room->zoneless |= history->zoneless != NULL;
        room->reshare |= history->reshare != NULL;
        room->via |= history->via != NULL;
    }
}

/* Copies the shares from `first` to `end` to the place `to`, with their accounts as they are. */
static void copy_shares(const hw_history *from, uint32_t first, uint32_t end, hw_history *into,
                        uint32_t to) {
    size_t count = end - first;
    memcpy(into->account + to, from->account + first, count * sizeof *into->account);
    for (size_t i = 0; into->time && i < count; i++)
        into->time[to + i] = from->time ? from->time[first + i] : NAN;
    for (size_t i = 0; into->span && i < count; i++)
        into->span[to + i] = from->span ? from->span[first + i] : 0;
    for (size_t i = 0; into->zoneless && i < count; i++)
        into->zoneless[to + i] = from->zoneless && from->zoneless[first + i];
    for (size_t i = 0; into->reshare && i < count; i++)
        into->reshare[to + i] = from->reshare && from->reshare[first + i];
    for (uint32_t i = 0; into->via && i < count; i++) {
        uint32_t via = hw_history_via(from, first + i);
        into->via[to + i] = via == HW_NO_NODE ? HW_NO_NODE : via - first + to;
    }
}

static void append_note(hw_history *into, uint32_t cascade, hw_text note) {
    if (!into->note_start)
        return;
    memcpy(into->notes + into->note_start[cascade], note.data, note.length);
    into->note_start[cascade + 1] = into->note_start[cascade] + note.length;
}

static hw_status copy_whole(hw_context *ctx, const hw_history *from, hw_history *into) {
    HW_TRY(hw_ids_copy(ctx, &from->accounts, &into->accounts));
    HW_TRY(hw_ids_copy(ctx, &from->names, &into->names));
    memcpy(into->source, from->source, from->count * sizeof *into->source);
    memcpy(into->origin, from->origin, from->count * sizeof *into->origin);
    memcpy(into->start, from->start, ((size_t)from->count + 1) * sizeof *into->start);
    copy_shares(from, 0, from->start[from->count], into, 0);
    for (uint32_t cascade = 0; cascade < from->count; cascade++)
        append_note(into, cascade, hw_history_note(from, cascade));
    into->count = from->count;
    return HW_OK;
}

/* `number` keeps, for each account of `from`, 1 + its number in `into`, or 0. */
static hw_status append_cascade(hw_context *ctx, const hw_history *from, uint32_t cascade,
                                uint32_t *number, hw_history *into) {
    uint32_t first = into->start[into->count], end = first + hw_history_size(from, cascade);
    copy_shares(from, from->start[cascade], from->start[cascade + 1], into, first);
    for (uint32_t at = first; at < end; at++) {
        uint32_t account = into->account[at], added = 0;
        if (!number[account]) {
            HW_TRY(hw_ids_add(ctx, &into->accounts, hw_ids_text(&from->accounts, account), &added));
            number[account] = added + 1;
        }
        into->account[at] = number[account] - 1;
    }
    into->origin[into->count] = from->origin[cascade];
    into->source[into->count++] = from->source[cascade];
    into->start[into->count] = end;
    return hw_check(ctx);
}

static hw_status append_part(hw_context *ctx, hw_history_part part, bool rename, hw_history *into) {
    const hw_history *from = part.history;
    if (!from)
        return HW_OK;
    uint32_t *number = hw_scratch_zero(ctx, from->accounts.count, sizeof *number);
    if (!number)
        return HW_ERR_MEMORY;
    for (uint32_t place = 0; place < from->count; place++) {
        uint32_t cascade = part.order ? part.order[place] : place;
        if (!is_kept(part, cascade))
            continue;
        hw_text id = hw_ids_text(&from->names, cascade);
        if (rename && hw_history_is_unnamed(id))
            id.length = 0;
        HW_TRY(hw_history_name_next(ctx, into, id));
        append_note(into, into->count, note_of(part, cascade));
        HW_TRY(append_cascade(ctx, from, cascade, number, into));
    }
    return HW_OK;
}

static hw_status combine(hw_context *ctx, hw_history_part older, hw_history_part added,
                         hw_history *into) {
    hw_history_room room = {0};
    measure(older, &room);
    bool whole = older.history && room.cascades == older.history->count &&
                 !older.has_idle_accounts && !older.order;
    measure(added, &room);
    HW_TRY(hw_history_make_room(ctx, into, room));
    into->unnamed = older.history ? older.history->unnamed : 0;
    if (whole)
        HW_TRY(copy_whole(ctx, older.history, into));
    else
        HW_TRY(append_part(ctx, older, false, into));
    HW_TRY(append_part(ctx, added, true, into));
    return hw_ids_index_spellings(ctx, &into->accounts);
}

hw_status hw_history_combine(hw_context *ctx, hw_history_part older, hw_history_part added,
                             hw_history **combined) {
    hw_mark mark = hw_scratch_mark(ctx);
    *combined = hw_history_create(ctx);
    hw_status status = *combined ? combine(ctx, older, added, *combined) : HW_ERR_MEMORY;
    hw_scratch_release(ctx, mark);
    if (status != HW_OK) {
        hw_history_release(*combined);
        *combined = NULL;
    }
    return status;
}

hw_status hw_history_without(hw_context *ctx, const hw_history *history, const uint32_t *group,
                             uint32_t left_out, hw_history **rest) {
    *rest = NULL;
    bool *dropped = hw_alloc(ctx, history->count, sizeof *dropped);
    if (!dropped)
        return HW_ERR_MEMORY;
    for (uint32_t cascade = 0; cascade < history->count; cascade++)
        dropped[cascade] = group[cascade] == left_out;
    hw_status status = hw_history_combine(ctx, (hw_history_part){history, .dropped = dropped},
                                          (hw_history_part){0}, rest);
    hw_free(dropped);
    return status;
}
