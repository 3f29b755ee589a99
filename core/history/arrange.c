/* From a draft to a history: shares grouped by cascade, and each cascade put in order. Arranging
 * what is already arranged changes nothing, which is why an export loads back to the same history.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "history/draft.h"

typedef struct member {
    double time;
    uint32_t account, listed;
} member;

/* What was assumed, for the warnings: numbers of cascades. */
typedef struct doubts {
    uint32_t repeats, partly_timed, tied, contradicted;
} doubts;

typedef struct arranger {
    const hw_draft *draft;
    hw_history *history;
    uint32_t *start, *grouped; /* the draft's shares by cascade, as listed */
    uint32_t *latest;          /* for each name, the last cascade to bear it */
    uint32_t *place;           /* for each account, 1 + its place in `members`, or 0 */
    uint32_t *number;          /* for each account, 1 + its number in the history, or 0 */
    member *members, *timed;
    doubts doubts;
} arranger;

static hw_status group_shares(hw_context *ctx, arranger *work) {
    const hw_draft *draft = work->draft;
    uint32_t *start = hw_scratch_zero(ctx, (size_t)draft->cascade_count + 2, sizeof *start);
    work->grouped = hw_scratch(ctx, draft->share_count, sizeof *work->grouped);
    work->latest = hw_scratch(ctx, draft->names.count, sizeof *work->latest);
    work->place = hw_scratch_zero(ctx, draft->accounts.count, sizeof *work->place);
    work->number = hw_scratch_zero(ctx, draft->accounts.count, sizeof *work->number);
    if (!start || !work->grouped || !work->latest || !work->place || !work->number)
        return HW_ERR_MEMORY;
    for (size_t i = 0; i < draft->share_count; i++)
        start[(size_t)draft->shares[i].cascade + 2]++;
    uint32_t longest = 0;
    for (uint32_t cascade = 0; cascade < draft->cascade_count; cascade++) {
        longest = start[cascade + 2] > longest ? start[cascade + 2] : longest;
        start[cascade + 2] += start[cascade + 1];
        if (draft->name[cascade] != HW_NO_NODE)
            work->latest[draft->name[cascade]] = cascade;
    }
    for (uint32_t i = 0; i < draft->share_count; i++)
        work->grouped[start[(size_t)draft->shares[i].cascade + 1]++] = i;
    work->start = start;
    work->members = hw_scratch(ctx, longest, sizeof *work->members);
    work->timed = hw_scratch(ctx, longest, sizeof *work->timed);
    return work->members && work->timed ? HW_OK : HW_ERR_MEMORY;
}

/* Fills `members` with a cascade's sharers, once each, and returns how many. A stated source is
 * moved to the front. */
static uint32_t gather(arranger *work, uint32_t cascade, bool *stated) {
    uint32_t count = 0, source = 0, listed = 0;
    for (uint32_t at = work->start[cascade]; at < work->start[cascade + 1]; at++) {
        hw_draft_share share = work->draft->shares[work->grouped[at]];
        uint32_t *place = &work->place[share.account];
        if (!*place) {
            work->members[count] = (member){NAN, share.account, count};
            *place = ++count;
        }
        work->members[*place - 1].time = fmin(work->members[*place - 1].time, share.time);
        source = share.source ? *place : source;
        listed += !share.source;
    }
    for (uint32_t i = 0; i < count; i++)
        work->place[work->members[i].account] = 0;
    work->doubts.repeats += listed > count;
    *stated = source != 0;
    if (source) {
        member first = work->members[source - 1];
        memmove(work->members + 1, work->members, (source - 1) * sizeof first);
        work->members[0] = first;
    }
    return count;
}

static int compare_members(const void *left, const void *right) {
    const member *one = left, *other = right;
    if (one->time != other->time)
        return one->time < other->time ? -1 : 1;
    return one->listed < other->listed ? -1 : 1;
}

/* Sorts the timed members from `first` on among their places, and returns how many they are. */
static uint32_t sort_timed(arranger *work, uint32_t first, uint32_t count) {
    uint32_t timed = 0;
    for (uint32_t i = first; i < count; i++)
        if (!isnan(work->members[i].time))
            work->timed[timed++] = work->members[i];
    qsort(work->timed, timed, sizeof *work->timed, compare_members);
    for (uint32_t i = first, next = 0; i < count; i++)
        if (!isnan(work->members[i].time))
            work->members[i] = work->timed[next++];
    return timed;
}

static hw_status append_members(hw_context *ctx, arranger *work, uint32_t count) {
    hw_history *history = work->history;
    uint32_t share = history->start[history->count];
    for (uint32_t i = 0; i < count; i++, share++) {
        uint32_t account = work->members[i].account, added = 0;
        if (!work->number[account]) {
            HW_TRY(hw_ids_add(ctx, &history->accounts, hw_ids_text(&work->draft->accounts, account),
                              &added));
            work->number[account] = added + 1;
        }
        history->account[share] = work->number[account] - 1;
        if (history->time)
            history->time[share] = work->members[i].time;
    }
    history->start[++history->count] = share;
    return hw_check(ctx);
}

static hw_status arrange_cascade(hw_context *ctx, arranger *work, uint32_t cascade) {
    hw_history *history = work->history;
    bool stated = false;
    uint32_t count = gather(work, cascade, &stated), name = work->draft->name[cascade];
    uint32_t timed = sort_timed(work, stated, count), into = history->count;
    double first = work->members[0].time, second = timed ? work->timed[0].time : NAN;
    history->pinned[into] = stated && first >= second;
    history->name[into] = HW_NO_NODE;
    if (name != HW_NO_NODE)
        HW_TRY(hw_ids_add(ctx, &history->names, hw_ids_text(&work->draft->names, name),
                          &history->name[into]));
    HW_TRY(append_members(ctx, work, count));
    work->doubts.contradicted += stated && first > second;
    work->doubts.partly_timed += timed && timed + stated < count;
    work->doubts.tied += hw_history_starters(history, into) > 1;
    return HW_OK;
}

static bool is_kept(const arranger *work, uint32_t cascade) {
    uint32_t name = work->draft->name[cascade];
    return work->start[cascade] < work->start[cascade + 1] &&
           (name == HW_NO_NODE || work->latest[name] == cascade);
}

static hw_status make_room(hw_context *ctx, const arranger *work) {
    const hw_draft *draft = work->draft;
    hw_history *history = work->history;
    size_t cascades = 0, shares = 0;
    bool timed = false;
    for (uint32_t cascade = 0; cascade < draft->cascade_count; cascade++) {
        if (!is_kept(work, cascade))
            continue;
        cascades++;
        for (uint32_t at = work->start[cascade]; at < work->start[cascade + 1]; at++, shares++)
            timed |= !isnan(draft->shares[work->grouped[at]].time);
    }
    history->name = hw_alloc(ctx, cascades, sizeof *history->name);
    history->pinned = hw_alloc(ctx, cascades, sizeof *history->pinned);
    history->start = hw_alloc_zero(ctx, cascades + 1, sizeof *history->start);
    history->account = hw_alloc(ctx, shares, sizeof *history->account);
    history->time = timed ? hw_alloc(ctx, shares, sizeof *history->time) : NULL;
    return history->name && history->pinned && history->start && history->account &&
                   (history->time || !timed)
               ? HW_OK
               : HW_ERR_MEMORY;
}

static hw_status arrange(hw_context *ctx, arranger *work) {
    HW_TRY(group_shares(ctx, work));
    HW_TRY(make_room(ctx, work));
    for (uint32_t cascade = 0; cascade < work->draft->cascade_count; cascade++)
        if (is_kept(work, cascade))
            HW_TRY(arrange_cascade(ctx, work, cascade));
    HW_TRY(hw_ids_shrink(ctx, &work->history->accounts));
    return hw_ids_shrink(ctx, &work->history->names);
}

static void tell(const doubts *found, hw_warnings *warnings) {
    if (found->repeats)
        hw_warn(warnings, "repeated_sharers",
                "Cascades that list a sharer more than once: %u. Only its first share counts.",
                found->repeats);
    if (found->partly_timed)
        hw_warn(warnings, "partial_times",
                "Cascades with times for only some sharers: %u. A sharer with no time keeps its "
                "place in the list.",
                found->partly_timed);
    if (found->tied)
        hw_warn(warnings, "tied_start",
                "Cascades whose first sharers have the same time: %u. Each of those may have "
                "started it; give `source` if you know which.",
                found->tied);
    if (found->contradicted)
        hw_warn(warnings, "source_not_earliest",
                "Cascades whose `source` has a later time than another sharer: %u. It is still "
                "taken as the source.",
                found->contradicted);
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
    if (warnings) {
        hw_draft_warn_replaced(draft, work.history, warnings);
        tell(&work.doubts, warnings);
    }
    *history = work.history;
    return HW_OK;
}
