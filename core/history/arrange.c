/* From a draft to a history: shares grouped by cascade, and each cascade put in order. */
#include <math.h>

#include "history/order.h"

typedef struct arranger {
    const hw_draft *draft;
    hw_history *history;
    uint32_t *start, *grouped; /* the draft's shares by cascade, as listed */
    uint32_t *latest;          /* for each name, the last cascade to bear it */
    uint32_t *number;          /* for each account, 1 + its number in the history, or 0 */
    hw_share_order order;
    uint32_t replaced, tied;
} arranger;

static hw_status group_shares(hw_context *ctx, arranger *work) {
    const hw_draft *draft = work->draft;
    uint32_t *start = hw_scratch_zero(ctx, (size_t)draft->cascade_count + 2, sizeof *start);
    work->grouped = hw_scratch(ctx, draft->share_count, sizeof *work->grouped);
    work->latest = hw_scratch(ctx, draft->names.count, sizeof *work->latest);
    work->number = hw_scratch_zero(ctx, draft->accounts.count, sizeof *work->number);
    if (!start || !work->grouped || !work->latest || !work->number)
        return HW_ERR_MEMORY;
    for (size_t i = 0; i < draft->share_count; i++)
        start[(size_t)draft->shares[i].cascade + 2]++;
    uint32_t longest = 0;
    for (uint32_t cascade = 0; cascade < draft->cascade_count; cascade++) {
        longest = start[cascade + 2] > longest ? start[cascade + 2] : longest;
        start[cascade + 2] += start[cascade + 1];
        if (draft->cascades[cascade].name != HW_NO_NODE)
            work->latest[draft->cascades[cascade].name] = cascade;
    }
    for (uint32_t i = 0; i < draft->share_count; i++)
        work->grouped[start[(size_t)draft->shares[i].cascade + 1]++] = i;
    work->start = start;
    return hw_share_order_begin(ctx, draft, longest, &work->order);
}

static hw_status number_account(hw_context *ctx, arranger *work, uint32_t account,
                                uint32_t *number) {
    if (!work->number[account]) {
        HW_TRY(hw_ids_add(ctx, &work->history->accounts,
                          hw_ids_text(&work->draft->accounts, account), number));
        work->number[account] = *number + 1;
    }
    *number = work->number[account] - 1;
    return HW_OK;
}

/* Writes the members who have a name after the history's last cascade, and gives where they end. */
static hw_status append_members(hw_context *ctx, arranger *work, uint32_t *end) {
    hw_history *history = work->history;
    uint32_t *share_of = work->order.position, share = history->start[history->count];
    for (uint32_t i = 0; i < work->order.count; i++) {
        const hw_member *member = &work->order.members[i];
        share_of[member->listed] = HW_NO_NODE;
        if (member->account == HW_UNKNOWN_PERSON)
            continue;
        HW_TRY(number_account(ctx, work, member->account, &history->account[share]));
        if (history->time)
            history->time[share] = member->time;
        if (history->span)
            history->span[share] = member->span;
        if (history->zoneless)
            history->zoneless[share] = member->zoneless;
        if (history->reshare)
            history->reshare[share] = member->reshare;
        if (history->via)
            history->via[share] = member->via == HW_NO_NODE ? HW_NO_NODE : share_of[member->via];
        share_of[member->listed] = share++;
    }
    *end = share;
    return hw_check(ctx);
}

static hw_status arrange_cascade(hw_context *ctx, arranger *work, uint32_t cascade) {
    hw_history *history = work->history;
    uint32_t first = work->start[cascade], name = work->draft->cascades[cascade].name, end = 0;
    hw_share_order_cascade(&work->order, work->draft, work->grouped + first,
                           work->start[cascade + 1] - first);
    HW_TRY(append_members(ctx, work, &end));
    if (end == history->start[history->count])
        return HW_OK;
    hw_text id = name == HW_NO_NODE ? (hw_text){0} : hw_ids_text(&work->draft->names, name);
    HW_TRY(hw_history_name_next(ctx, history, id));
    uint32_t added = history->count++;
    history->source[added] = (uint8_t)work->order.source;
    history->origin[added] = (uint8_t)work->draft->cascades[cascade].origin;
    history->start[added + 1] = end;
    work->tied += hw_history_starters(history, added) > 1;
    return HW_OK;
}

static bool is_replaced(const arranger *work, uint32_t cascade) {
    uint32_t name = work->draft->cascades[cascade].name;
    return name != HW_NO_NODE && work->latest[name] != cascade;
}

/* At the most: it counts repeated sharers, and a share for every `via`. */
static hw_history_room room_needed(const arranger *work) {
    const hw_draft *draft = work->draft;
    hw_history_room room = {.cascades = draft->cascade_count};
    for (size_t i = 0; i < draft->share_count; i++) {
        const hw_draft_share *share = &draft->shares[i];
        if (is_replaced(work, share->cascade))
            continue;
        bool reshare = share->via < HW_UNKNOWN_PERSON;
        room.shares += reshare ? 2 : 1;
        room.time |= !isnan(share->time);
        room.span |= share->span > 0;
        room.zoneless |= share->zoneless;
        room.via |= reshare;
        room.reshare |= share->reshare;
    }
    return room;
}

static hw_status arrange(hw_context *ctx, arranger *work) {
    hw_history *history = work->history;
    HW_TRY(group_shares(ctx, work));
    HW_TRY(hw_history_make_room(ctx, history, room_needed(work)));
    for (uint32_t cascade = 0; cascade < work->draft->cascade_count; cascade++) {
        if (is_replaced(work, cascade))
            work->replaced++;
        else if (work->start[cascade] < work->start[cascade + 1])
            HW_TRY(arrange_cascade(ctx, work, cascade));
    }
    size_t shares = history->start[history->count];
    HW_TRY(hw_history_trim(ctx, &history->account, shares, sizeof *history->account));
    HW_TRY(hw_history_trim(ctx, &history->time, shares, sizeof *history->time));
    HW_TRY(hw_history_trim(ctx, &history->span, shares, sizeof *history->span));
    HW_TRY(hw_history_trim(ctx, &history->via, shares, sizeof *history->via));
    HW_TRY(hw_history_trim(ctx, &history->zoneless, shares, sizeof *history->zoneless));
    HW_TRY(hw_history_trim(ctx, &history->reshare, shares, sizeof *history->reshare));
    HW_TRY(hw_ids_shrink(ctx, &history->accounts));
    return hw_ids_shrink(ctx, &history->names);
}

static void tell(const arranger *work, hw_warnings *warnings) {
    const hw_share_order_doubts *found = &work->order.doubts;
    hw_warn_replaced(warnings, work->replaced);
    if (found->repeats)
        hw_warn(warnings, "repeated_sharers",
                "Cascades that list a sharer more than once: %u. Only its first share counts.",
                found->repeats);
    if (found->partly_timed)
        hw_warn(warnings, "partial_times",
                "Cascades with times for only some sharers: %u. A sharer with no time keeps its "
                "place in the list.",
                found->partly_timed);
    if (work->tied)
        hw_warn(warnings, "tied_start",
                "Cascades whose first sharers have the same time: %u. Each of those may have "
                "started it; give `source` if you know which.",
                work->tied);
    if (found->contradicted)
        hw_warn(warnings, "source_not_earliest",
                "Cascades whose `source` has a later time than another sharer: %u. It is still "
                "taken as the source.",
                found->contradicted);
    if (found->late_via)
        hw_warn(warnings, "via_ignored",
                "Cascades in which a `via` names an account that shared later: %u. The times were "
                "kept, and that `via` was not.",
                found->late_via);
    if (found->unknown_people)
        hw_warn(warnings, "placeholder_ids",
                "Cascades with a sharer such as [deleted]: %u. Each stands for someone unknown and "
                "is left out. Where one came first, the source is taken as unknown.",
                found->unknown_people);
}

hw_status hw_draft_finish(hw_context *ctx, const hw_draft *draft, hw_history **history,
                          hw_warnings *warnings) {
    hw_mark mark = hw_scratch_mark(ctx);
    arranger work = {.draft = draft, .history = hw_history_create(ctx)};
    hw_status status = work.history ? arrange(ctx, &work) : HW_ERR_MEMORY;
    hw_scratch_release(ctx, mark);
    if (status != HW_OK) {
        hw_history_release(work.history);
        *history = NULL;
        return status;
    }
    if (warnings)
        tell(&work, warnings);
    *history = work.history;
    return HW_OK;
}
