/* Who was first is one fact a cascade, and too few for most accounts. So the whole order is used
 * too. Each sharer divides its own earliness equally among those that came before it, much as
 * PageRank does along links, and
 *
 *     earliness(u) = (what u got over all its cascades + c) / (its cascades + c),
 *
 * scaled so that the mean over all shares is 1. */
#include "model/activity.h"

#include <assert.h>
#include <gsl/gsl_sort_float.h>
#include <math.h>
#include <string.h>

/* c above: the imagined evidence that earliness is 1. Chosen by cross-validation on the training
 * cascades of twitter and christianity. */
#define CREDIT_IMAGINED 0.5

enum {
    EARLINESS_ROUNDS = 3 /* credit travels this many steps */
};

static bool are_tied(const hw_history *history, uint32_t cascade, uint32_t earlier,
                     uint32_t later) {
    return history->time && history->time[earlier] == history->time[later] &&
           !(history->source[cascade] == HW_SOURCE_STATED && earlier == history->start[cascade]);
}

void hw_credit_earlier(const hw_history *history, uint32_t cascade, const uint32_t *shares,
                       uint32_t count, double *credit) {
    double each = 0;
    for (uint32_t end = count, first; end > 0; end = first) {
        first = end - 1;
        double handed = credit[first];
        while (first && are_tied(history, cascade, shares[first - 1], shares[first])) {
            first--;
            handed += credit[first];
        }
        for (uint32_t i = first; i < end; i++)
            credit[i] = each;
        each += first ? handed / first : 0;
    }
}

static void index_appearances(hw_activity *activity) {
    const hw_history *history = activity->history;
    for (uint32_t share = 0; share < history->start[history->count]; share++)
        activity->start[(size_t)history->account[share] + 2]++;
    for (size_t account = 2; account <= history->accounts.count; account++)
        activity->start[account] += activity->start[account - 1];
    for (uint32_t cascade = 0; cascade < history->count; cascade++)
        for (uint32_t share = history->start[cascade]; share < history->start[cascade + 1]; share++)
            activity->appearances[activity->start[history->account[share] + 1]++] =
                (hw_appearance){cascade, share};
}

/* What one cascade adds to the starts of the account at a place in it. */
static hw_starts starts_in(const hw_history *history, uint32_t cascade, uint32_t starters,
                           uint32_t place) {
    if (!starters)
        return (hw_starts){0};
    float size = (float)hw_history_size(history, cascade);
    float part = place < starters ? 1 / (float)starters : 0;
    return (hw_starts){.started = part, .expected = 1 / size, .audience = part * (size - 1)};
}

static void count_starts(hw_activity *activity) {
    const hw_history *history = activity->history;
    for (uint32_t cascade = 0; cascade < history->count; cascade++) {
        const uint32_t *accounts = history->account + history->start[cascade];
        uint32_t starters = hw_history_starters(history, cascade);
        activity->source[cascade] = starters == 1 ? accounts[0] : HW_NO_NODE;
        for (uint32_t i = 0; i < hw_history_size(history, cascade); i++) {
            hw_starts added = starts_in(history, cascade, starters, i);
            hw_starts *starts = &activity->starting[accounts[i]];
            starts->started += added.started;
            starts->expected += added.expected;
            starts->audience += added.audience;
        }
    }
}

static void find_prolific(hw_activity *activity) {
    size_t best[HW_MOST_PROLIFIC], accounts = activity->history->accounts.count;
    size_t count = accounts < HW_MOST_PROLIFIC ? accounts : HW_MOST_PROLIFIC;
    gsl_sort_float_largest_index(best, count, &activity->starting->started,
                                 sizeof(hw_starts) / sizeof(float), accounts);
    for (size_t i = 0; i < count && activity->starting[best[i]].started > 1; i++)
        activity->prolific[activity->prolific_count++] = (uint32_t)best[i];
}

hw_starts hw_activity_starts(const hw_activity *activity, uint32_t account, uint32_t left_out) {
    if (account == HW_NO_NODE)
        return (hw_starts){0};
    const hw_history *history = activity->history;
    hw_starts all = activity->starting[account];
    uint32_t share =
        left_out == HW_NO_NODE ? HW_NO_NODE : hw_activity_find(activity, account, left_out);
    if (share == HW_NO_NODE)
        return all;
    hw_starts own = starts_in(history, left_out, hw_history_starters(history, left_out),
                              share - history->start[left_out]);
    return (hw_starts){fmaxf(all.started - own.started, 0), fmaxf(all.expected - own.expected, 0),
                       fmaxf(all.audience - own.audience, 0)};
}

/* What each sharer of a cascade gets, when each hands on its `earliness`. */
static void credit_cascade(const hw_activity *activity, uint32_t cascade, const float *earliness,
                           uint32_t *shares, double *credit) {
    const hw_history *history = activity->history;
    uint32_t size = hw_history_size(history, cascade);
    for (uint32_t i = 0; i < size; i++) {
        shares[i] = history->start[cascade] + i;
        credit[i] = earliness[history->account[shares[i]]];
    }
    hw_credit_earlier(history, cascade, shares, size, credit);
}

static void refine_earliness(hw_activity *activity, uint32_t *shares, double *credit,
                             double *total) {
    const hw_history *history = activity->history;
    memset(total, 0, history->accounts.count * sizeof *total);
    memcpy(activity->former_earliness, activity->earliness,
           history->accounts.count * sizeof(float));
    for (uint32_t cascade = 0; cascade < history->count; cascade++) {
        credit_cascade(activity, cascade, activity->former_earliness, shares, credit);
        for (uint32_t i = 0; i < hw_history_size(history, cascade); i++)
            total[history->account[shares[i]]] += credit[i];
    }
    double mean = 0;
    for (uint32_t i = 0; i < history->accounts.count; i++) {
        double seen = hw_activity_seen(activity, i);
        total[i] = (total[i] + CREDIT_IMAGINED) / (seen + CREDIT_IMAGINED);
        mean += total[i] * seen / history->start[history->count];
    }
    for (uint32_t i = 0; i < history->accounts.count; i++)
        activity->earliness[i] = (float)(total[i] / mean);
    activity->mean_earliness = mean;
}

static void find_timed(hw_activity *activity) {
    const hw_history *history = activity->history;
    for (uint32_t cascade = 0; history->time && cascade < history->count; cascade++) {
        uint32_t share = history->start[cascade] + 1, end = history->start[cascade + 1];
        while (share < end && history->time[share] >= history->time[share - 1])
            share++;
        activity->timed[cascade] = share == end && !isnan(history->time[end - 1]);
    }
}

static hw_status fill(hw_context *ctx, hw_activity *activity) {
    size_t accounts = activity->history->accounts.count;
    uint32_t *shares = hw_scratch(ctx, accounts, sizeof *shares);
    double *credit = hw_scratch(ctx, accounts, sizeof *credit);
    double *total = hw_scratch_zero(ctx, accounts, sizeof *total);
    if (!shares || !credit || !total)
        return HW_ERR_MEMORY;
    index_appearances(activity);
    count_starts(activity);
    find_prolific(activity);
    find_timed(activity);
    for (size_t i = 0; i < accounts; i++)
        activity->earliness[i] = 1;
    for (int round = 0; round < EARLINESS_ROUNDS; round++) {
        HW_TRY(hw_check(ctx));
        refine_earliness(activity, shares, credit, total);
    }
    hw_mark mark = hw_scratch_mark(ctx);
    HW_TRY(hw_arrival_infer(ctx, activity, &activity->inferred));
    hw_scratch_release(ctx, mark);
    return hw_arrival_date(ctx, activity, &activity->dated);
}

hw_status hw_activity_build(hw_context *ctx, const hw_history *history, hw_activity *activity) {
    size_t accounts = history->accounts.count;
    activity->history = history;
    activity->start = hw_alloc_zero(ctx, accounts + 2, sizeof *activity->start);
    activity->appearances =
        hw_alloc(ctx, history->start[history->count], sizeof *activity->appearances);
    activity->starting = hw_alloc_zero(ctx, accounts, sizeof *activity->starting);
    activity->earliness = hw_alloc(ctx, 2 * accounts, sizeof *activity->earliness);
    activity->source = hw_alloc(ctx, history->count, sizeof *activity->source);
    activity->timed = hw_alloc_zero(ctx, history->count, sizeof *activity->timed);
    if (!activity->start || !activity->timed || !activity->source || !activity->appearances ||
        !activity->starting || !activity->earliness)
        return HW_ERR_MEMORY;
    activity->former_earliness = activity->earliness + accounts;
    hw_mark mark = hw_scratch_mark(ctx);
    hw_status status = fill(ctx, activity);
    hw_scratch_release(ctx, mark);
    return status;
}

void hw_activity_clear(hw_activity *activity) {
    hw_free(activity->start);
    hw_free(activity->appearances);
    hw_free(activity->starting);
    hw_free(activity->source);
    hw_free(activity->timed);
    hw_free(activity->earliness);
    hw_free(activity->inferred.of);
    hw_free(activity->dated.of);
    *activity = (hw_activity){0};
}

uint64_t hw_activity_bytes(const hw_activity *activity) {
    return hw_block_bytes(activity->start) + hw_block_bytes(activity->appearances) +
           hw_block_bytes(activity->starting) + hw_block_bytes(activity->source) +
           hw_block_bytes(activity->earliness) + hw_block_bytes(activity->inferred.of) +
           hw_block_bytes(activity->dated.of) + hw_block_bytes(activity->timed);
}

uint32_t hw_activity_find(const hw_activity *activity, uint32_t account, uint32_t cascade) {
    assert(account < activity->history->accounts.count);
    const hw_appearance *at = activity->appearances + activity->start[account];
    uint32_t count = hw_activity_seen(activity, account);
    for (; count > 1; count -= count / 2)
        at += at[count / 2].cascade <= cascade ? count / 2 : 0;
    return count && at->cascade == cascade ? at->share : HW_NO_NODE;
}

hw_status hw_activity_earliness(hw_context *ctx, const hw_activity *activity,
                                const uint32_t *accounts, uint32_t count, uint32_t left_out,
                                double *earliness) {
    for (uint32_t i = 0; i < count; i++)
        earliness[i] = accounts[i] == HW_NO_NODE ? 1 : activity->earliness[accounts[i]];
    if (left_out == HW_NO_NODE)
        return HW_OK;
    const hw_history *history = activity->history;
    uint32_t first = history->start[left_out], size = hw_history_size(history, left_out);
    uint32_t *shares = hw_scratch(ctx, size, sizeof *shares);
    double *credit = hw_scratch(ctx, size, sizeof *credit);
    if (!shares || !credit)
        return HW_ERR_MEMORY;
    credit_cascade(activity, left_out, activity->former_earliness, shares, credit);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t share = accounts[i] == HW_NO_NODE
                             ? HW_NO_NODE
                             : hw_activity_find(activity, accounts[i], left_out);
        if (share == HW_NO_NODE)
            continue;
        double weight = hw_activity_seen(activity, accounts[i]) + CREDIT_IMAGINED;
        double rest = earliness[i] * activity->mean_earliness * weight - credit[share - first];
        earliness[i] = fmax(rest, CREDIT_IMAGINED) / (weight - 1) / activity->mean_earliness;
    }
    return HW_OK;
}
