#include "history/order.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

/* The most seconds by which a time with no zone may be off. */
#define WIDEST_ZONE (14 * 3600.0)

enum {
    UNSEEN,
    ON_PATH,
    ANCHORED,
    PLACED
};

hw_status hw_share_order_begin(hw_context *ctx, const hw_draft *draft, uint32_t longest,
                               hw_share_order *order) {
    size_t most = 2 * (size_t)longest; /* each share may name a `via` that is not listed */
    *order =
        (hw_share_order){.members = hw_scratch(ctx, most, sizeof *order->members),
                         .place = hw_scratch_zero(ctx, draft->accounts.count, sizeof *order->place),
                         .spare = hw_scratch(ctx, most, sizeof *order->spare),
                         .position = hw_scratch(ctx, most, sizeof *order->position),
                         .anchor = hw_scratch(ctx, most, sizeof *order->anchor),
                         .stack = hw_scratch(ctx, most, sizeof *order->stack),
                         .state = hw_scratch(ctx, most, sizeof *order->state)};
    bool failed = !order->members || !order->place || !order->spare || !order->position ||
                  !order->anchor || !order->stack || !order->state;
    return failed ? HW_ERR_MEMORY : HW_OK;
}

/* The member that is `account`, added if need be. Each unknown person is a new one. */
static uint32_t member_of(hw_share_order *order, uint32_t account) {
    if (account != HW_UNKNOWN_PERSON && order->place[account])
        return order->place[account] - 1;
    uint32_t added = order->count++;
    order->members[added] = (hw_member){NAN, 0, account, HW_NO_NODE, added, false, false};
    if (account != HW_UNKNOWN_PERSON)
        order->place[account] = added + 1;
    return added;
}

/* Fills `members`, whose `via` is still an account. Returns the stated source, or HW_NO_NODE. */
static uint32_t gather(hw_share_order *order, const hw_draft *draft, const uint32_t *shares,
                       uint32_t count) {
    uint32_t source = HW_NO_NODE, listed = 0;
    bool unknown = false;
    order->count = 0;
    for (uint32_t i = 0; i < count; i++) {
        hw_draft_share share = draft->shares[shares[i]];
        uint32_t before = order->count;
        hw_member *member = &order->members[member_of(order, share.account)];
        bool earlier = share.time < member->time || (isnan(member->time) && !isnan(share.time));
        if (earlier) {
            member->time = share.time;
            member->span = share.span;
            member->zoneless = share.zoneless;
        }
        if (earlier || order->count > before) {
            member->via = share.via;
            member->reshare = share.reshare;
        }
        if (share.source)
            source = member->listed;
        else
            listed++;
        unknown |= share.account == HW_UNKNOWN_PERSON;
    }
    order->doubts.repeats += listed > order->count;
    order->doubts.unknown_people += unknown;
    return source;
}

/* Turns each `via` from an account into a member, and tells whether there are any. */
static bool link_members(hw_share_order *order, uint32_t source) {
    bool linked = false;
    for (uint32_t i = 0, listed = order->count; i < listed; i++) {
        hw_member *member = &order->members[i];
        bool itself = member->via == member->account && member->via != HW_UNKNOWN_PERSON;
        if (i == source || itself)
            member->via = HW_NO_NODE;
        if (member->via != HW_NO_NODE) {
            member->via = member_of(order, member->via);
            linked = true;
        }
    }
    for (uint32_t i = 0; i < order->count; i++)
        if (order->members[i].account != HW_UNKNOWN_PERSON)
            order->place[order->members[i].account] = 0;
    return linked;
}

static int compare_members(const void *left, const void *right) {
    const hw_member *one = left, *other = right;
    if (one->time != other->time)
        return one->time < other->time ? -1 : 1;
    return one->listed < other->listed ? -1 : 1;
}

/* Sorts the timed members from `first` on among their places, and returns how many they are. */
static uint32_t sort_timed(hw_share_order *order, uint32_t first) {
    uint32_t timed = 0;
    bool sorted = true;
    for (uint32_t i = first; i < order->count; i++) {
        if (isnan(order->members[i].time))
            continue;
        sorted &= !timed || order->spare[timed - 1].time <= order->members[i].time;
        order->spare[timed++] = order->members[i];
    }
    if (sorted)
        return timed;
    qsort(order->spare, timed, sizeof *order->spare, compare_members);
    for (uint32_t i = first, next = 0; i < order->count; i++)
        if (!isnan(order->members[i].time))
            order->members[i] = order->spare[next++];
    return timed;
}

static uint32_t parent_of(const hw_share_order *order, uint32_t at) {
    uint32_t via = order->members[at].via;
    return via == HW_NO_NODE ? HW_NO_NODE : order->position[via];
}

/* Gives the member `at` and its ancestors an anchor: the nearest of them that has a time. Drops a
 * `via` that closes a circle or leads to a later time, and tells whether it did. */
static bool anchor_path(hw_share_order *order, uint32_t at, bool stated) {
    uint32_t depth = 0;
    bool dropped = false;
    for (; at != HW_NO_NODE && order->state[at] == UNSEEN; at = parent_of(order, at)) {
        order->state[at] = ON_PATH;
        order->stack[depth++] = at;
    }
    if (at != HW_NO_NODE && order->state[at] == ON_PATH) {
        order->members[order->stack[depth - 1]].via = HW_NO_NODE;
        dropped = true;
    }
    while (depth) {
        at = order->stack[--depth];
        hw_member *member = &order->members[at];
        uint32_t parent = parent_of(order, at);
        uint32_t anchor = parent == HW_NO_NODE ? HW_NO_NODE : order->anchor[parent];
        if (anchor != HW_NO_NODE && order->members[anchor].time > member->time) {
            member->via = HW_NO_NODE;
            dropped = true;
        }
        bool timed = !isnan(member->time) && !(stated && at == 0);
        order->anchor[at] = timed ? at : anchor;
        order->state[at] = ANCHORED;
    }
    return dropped;
}

/* Appends to `spare` the member `at`, after those of its ancestors that are not there yet. */
static void place_path(hw_share_order *order, uint32_t at, uint32_t *placed) {
    uint32_t depth = 0;
    for (; at != HW_NO_NODE && order->state[at] != PLACED; at = parent_of(order, at)) {
        order->state[at] = PLACED;
        order->stack[depth++] = at;
    }
    while (depth)
        order->spare[(*placed)++] = order->members[order->stack[--depth]];
}

/* An untimed member whose anchor is still to come waits until the end, or until it is reshared. */
static void put_parents_first(hw_share_order *order, bool stated) {
    uint32_t placed = 0;
    bool dropped = false;
    for (uint32_t at = 0; at < order->count; at++) {
        order->position[order->members[at].listed] = at;
        order->state[at] = UNSEEN;
    }
    for (uint32_t at = 0; at < order->count; at++)
        dropped |= anchor_path(order, at, stated);
    for (uint32_t at = 0; at < order->count; at++) {
        uint32_t anchor = order->anchor[at];
        if (anchor == HW_NO_NODE || anchor == at || order->state[anchor] == PLACED)
            place_path(order, at, &placed);
    }
    for (uint32_t at = 0; at < order->count; at++)
        place_path(order, at, &placed);
    assert(placed == order->count);
    memcpy(order->members, order->spare, placed * sizeof *order->members);
    order->doubts.late_via += dropped;
}

/* Whether a sharer that reshared nobody may have come before the first, other than by a tie. */
static bool first_has_rival(const hw_share_order *order, bool linked, uint32_t listed) {
    const hw_member *first = &order->members[0];
    bool timed = false;
    for (uint32_t i = 0; i < order->count; i++)
        timed |= !isnan(order->members[i].time);
    for (uint32_t i = 1; i < order->count; i++) {
        const hw_member *other = &order->members[i];
        bool unknown = other->account == HW_UNKNOWN_PERSON;
        if (other->via != HW_NO_NODE || (unknown && first->account == HW_UNKNOWN_PERSON))
            continue;
        if (other->listed >= listed || (linked && timed && isnan(other->time)))
            return true;
        bool same = other->time == first->time;
        if (same && (unknown || first->account == HW_UNKNOWN_PERSON))
            return true;
        double slack = first->zoneless == other->zoneless ? 0 : WIDEST_ZONE;
        if (!same && other->time < first->time + first->span + slack)
            return true;
    }
    return false;
}

void hw_share_order_cascade(hw_share_order *order, const hw_draft *draft, const uint32_t *shares,
                            uint32_t count) {
    assert(count);
    uint32_t source = gather(order, draft, shares, count), listed = order->count;
    bool linked = link_members(order, source), stated = source != HW_NO_NODE;
    if (stated) {
        hw_member first = order->members[source];
        memmove(order->members + 1, order->members, source * sizeof first);
        order->members[0] = first;
    }
    uint32_t timed = sort_timed(order, stated);
    double first = order->members[0].time, second = timed ? order->spare[0].time : NAN;
    if (linked)
        put_parents_first(order, stated);
    order->doubts.contradicted += stated && first > second;
    order->doubts.partly_timed += timed && timed + stated < listed;

    bool unsure = draft->cascades[draft->shares[shares[0]].cascade].unsure;
    bool rivalled = first_has_rival(order, linked, listed);
    if (!stated && (unsure || rivalled))
        order->source = HW_SOURCE_UNSURE;
    else if (order->members[0].account == HW_UNKNOWN_PERSON)
        order->source = HW_SOURCE_MISSING;
    else if (stated && (first >= second || rivalled))
        order->source = HW_SOURCE_STATED;
    else
        order->source = HW_SOURCE_EARLIEST;
}
