/* Who was first is one fact a cascade, and too few for most accounts. So the whole order is used
 * too: each sharer hands one unit of credit, in equal parts, to those that came before it. */
#include "model/record.h"

#include <math.h>
#include <string.h>

#include "base/sort.h"

/* Each ratio starts from this much imagined evidence that it is 1. */
#define STARTS_IMAGINED 0.01
#define CREDIT_IMAGINED 0.5
#define MEETINGS_IMAGINED 0.05

enum {
    EARLINESS_ROUNDS = 3
};

static bool are_tied(const hw_history *history, uint32_t cascade, uint32_t earlier,
                     uint32_t later) {
    return history->time && history->time[earlier] == history->time[later] &&
           !(history->pinned[cascade] && earlier == history->start[cascade]);
}

/* Replaces what each of some ascending shares of a cascade hands on with what it gets. */
static void hand_back(const hw_history *history, uint32_t cascade, const uint32_t *shares,
                      uint32_t count, double *credit) {
    double each = 0;
    for (uint32_t end = count, first; end > 0; end = first) {
        double handed = credit[end - 1];
        for (first = end - 1;
             first && are_tied(history, cascade, shares[first - 1], shares[first]);)
            handed += credit[--first];
        for (uint32_t i = first; i < end; i++)
            credit[i] = each;
        each += first ? handed / first : 0;
    }
}

static void index_appearances(hw_activity *record) {
    const hw_history *history = record->history;
    for (uint32_t share = 0; share < history->start[history->count]; share++)
        record->start[(size_t)history->account[share] + 2]++;
    for (size_t account = 2; account <= history->accounts.count; account++)
        record->start[account] += record->start[account - 1];
    for (uint32_t cascade = 0; cascade < history->count; cascade++)
        for (uint32_t share = history->start[cascade]; share < history->start[cascade + 1]; share++)
            record->appearances[record->start[history->account[share] + 1]++] =
                (hw_appearance){cascade, share};
}

static void count_starts(hw_activity *record, double *expected) {
    const hw_history *history = record->history;
    for (uint32_t cascade = 0; cascade < history->count; cascade++) {
        const uint32_t *accounts = history->account + history->start[cascade];
        uint32_t size = history->start[cascade + 1] - history->start[cascade];
        uint32_t starters = hw_history_starters(history, cascade);
        for (uint32_t i = 0; i < size; i++) {
            record->starting[accounts[i]] += i < starters ? 1.0 / starters : 0;
            expected[accounts[i]] += 1.0 / size;
        }
    }
    for (uint32_t i = 0; i < history->accounts.count; i++)
        record->starting[i] =
            (record->starting[i] + STARTS_IMAGINED) / (expected[i] + STARTS_IMAGINED);
}

/* One round, in which each sharer hands on its own earliness. */
static void refine_earliness(hw_activity *record, uint32_t *shares, double *credit, double *total) {
    const hw_history *history = record->history;
    memset(total, 0, history->accounts.count * sizeof *total);
    for (uint32_t cascade = 0; cascade < history->count; cascade++) {
        uint32_t first = history->start[cascade], size = history->start[cascade + 1] - first;
        for (uint32_t i = 0; i < size; i++) {
            shares[i] = first + i;
            credit[i] = record->earliness[history->account[first + i]];
        }
        hand_back(history, cascade, shares, size, credit);
        for (uint32_t i = 0; i < size; i++)
            total[history->account[first + i]] += credit[i];
    }
    double mean = 0;
    for (uint32_t i = 0; i < history->accounts.count; i++) {
        double seen = hw_activity_seen(record, i);
        record->earliness[i] = (total[i] + CREDIT_IMAGINED) / (seen + CREDIT_IMAGINED);
        mean += record->earliness[i] * seen / history->start[history->count];
    }
    for (uint32_t i = 0; i < history->accounts.count; i++)
        record->earliness[i] /= mean;
}

static hw_status fill(hw_context *ctx, hw_activity *record) {
    size_t accounts = record->history->accounts.count;
    uint32_t *shares = hw_scratch(ctx, accounts, sizeof *shares);
    double *credit = hw_scratch(ctx, accounts, sizeof *credit);
    double *total = hw_scratch_zero(ctx, accounts, sizeof *total);
    if (!shares || !credit || !total)
        return HW_ERR_MEMORY;
    index_appearances(record);
    count_starts(record, total);
    for (size_t i = 0; i < accounts; i++)
        record->earliness[i] = 1;
    for (int round = 0; round < EARLINESS_ROUNDS; round++) {
        HW_TRY(hw_check(ctx));
        refine_earliness(record, shares, credit, total);
    }
    hw_mark mark = hw_scratch_mark(ctx);
    HW_TRY(hw_era_infer(ctx, record, &record->inferred));
    hw_scratch_release(ctx, mark);
    return hw_era_date(ctx, record, &record->dated);
}

hw_status hw_activity_build(hw_context *ctx, const hw_history *history, hw_activity *record) {
    size_t accounts = history->accounts.count;
    record->history = history;
    record->start = hw_alloc_zero(ctx, accounts + 2, sizeof *record->start);
    record->appearances =
        hw_alloc(ctx, history->start[history->count], sizeof *record->appearances);
    record->starting = hw_alloc_zero(ctx, accounts, sizeof *record->starting);
    record->earliness = hw_alloc(ctx, accounts, sizeof *record->earliness);
    if (!record->start || !record->appearances || !record->starting || !record->earliness)
        return HW_ERR_MEMORY;
    hw_mark mark = hw_scratch_mark(ctx);
    hw_status status = fill(ctx, record);
    hw_scratch_release(ctx, mark);
    return status;
}

void hw_activity_clear(hw_activity *record) {
    hw_free(record->start);
    hw_free(record->appearances);
    hw_free(record->starting);
    hw_free(record->earliness);
    hw_free(record->inferred.of);
    hw_free(record->dated.of);
    *record = (hw_activity){0};
}

uint32_t hw_activity_find(const hw_activity *record, uint32_t account, uint32_t cascade) {
    const hw_appearance *at = record->appearances + record->start[account];
    uint32_t count = hw_activity_seen(record, account);
    for (; count > 1; count -= count / 2)
        at += at[count / 2].cascade <= cascade ? count / 2 : 0;
    return count && at->cascade == cascade ? at->share : HW_NO_NODE;
}

/* The latest shares of the accounts in the order of the history, each with its account's place. */
static hw_status gather_latest(hw_context *ctx, const hw_activity *record, const uint32_t *accounts,
                               uint32_t count, hw_keyed **latest, uint32_t *total) {
    *total = 0;
    for (uint32_t i = 0; i < count; i++)
        *total += hw_activity_latest(record, accounts[i]);
    hw_keyed *next = *latest = hw_scratch(ctx, *total, sizeof *next);
    if (!next)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < count; i++)
        for (uint32_t back = hw_activity_latest(record, accounts[i]); back > 0; back--)
            *next++ =
                (hw_keyed){record->appearances[record->start[accounts[i] + 1] - back].share, i};
    return hw_sort_keyed(ctx, *latest, *total);
}

/* The cascade that holds a share, known to be `from` or later. */
static uint32_t cascade_of(const hw_history *history, uint32_t share, uint32_t from) {
    uint32_t count = history->count - from;
    for (; count > 1; count -= count / 2)
        from += history->start[from + count / 2] <= share ? count / 2 : 0;
    return from;
}

hw_status hw_activity_head_to_head(hw_context *ctx, const hw_activity *record,
                                   const uint32_t *accounts, uint32_t count, double *lead) {
    const hw_history *history = record->history;
    hw_keyed *latest;
    uint32_t total, *shares = hw_scratch(ctx, count, sizeof *shares);
    double *credit = hw_scratch(ctx, count, sizeof *credit);
    double *expected = hw_scratch_zero(ctx, count, sizeof *expected);
    if (!shares || !credit || !expected)
        return HW_ERR_MEMORY;
    HW_TRY(gather_latest(ctx, record, accounts, count, &latest, &total));
    memset(lead, 0, count * sizeof *lead);
    for (uint32_t at = 0, cascade = 0, met; at < total; at += met) {
        cascade = cascade_of(history, latest[at].key, cascade);
        uint32_t end = history->start[cascade + 1];
        for (met = 0; at + met < total && latest[at + met].key < end; met++) {
            shares[met] = latest[at + met].key;
            credit[met] = 1;
        }
        hand_back(history, cascade, shares, met, credit);
        double likeness = (met - 1) / sqrt((double)count * (end - history->start[cascade]));
        for (uint32_t i = 0; i < met; i++) {
            lead[latest[at + i].value] += likeness * credit[i];
            expected[latest[at + i].value] += likeness * (met - 1) / met;
        }
    }
    for (uint32_t i = 0; i < count; i++)
        lead[i] = (lead[i] + MEETINGS_IMAGINED) / (expected[i] + MEETINGS_IMAGINED);
    return hw_check(ctx);
}
