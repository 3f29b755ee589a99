#include "model/era.h"

#include <math.h>
#include <string.h>

#include "base/sort.h"
#include "model/record.h"

/* The eras span these log-odds of the part of all shares that are earlier. */
#define FIRST_ERA (-8.0)
#define LAST_ERA 5.0
#define BLUR 0.25 /* what a share counts for in the next era, against its own */
#define NEWCOMER_SHARES 0.1

enum {
    ROUNDS = 3
};

/* A moment is the part of all shares that are earlier. */
typedef struct timeline {
    const hw_activity *record;
    float *moment; /* for each share */
    double *sum;   /* for each account */
    hw_keyed *order;
    uint32_t *filled; /* for each cascade */
} timeline;

/* Sorts the accounts by their mean moment, in which sharers with one time have equal parts. */
static hw_status order_accounts(hw_context *ctx, const timeline *line) {
    const hw_history *history = line->record->history;
    memset(line->sum, 0, history->accounts.count * sizeof *line->sum);
    for (uint32_t cascade = 0; cascade < history->count; cascade++) {
        uint32_t stop = history->start[cascade + 1];
        for (uint32_t first = history->start[cascade], end; first < stop; first = end) {
            double total = line->moment[first];
            for (end = first + 1; end < stop && hw_history_tied(history, cascade, end); end++)
                total += line->moment[end];
            for (uint32_t share = first; share < end; share++) {
                line->moment[share] = (float)(total / (end - first));
                line->sum[history->account[share]] += line->moment[share];
            }
        }
    }
    for (uint32_t i = 0; i < history->accounts.count; i++) {
        double mean = (line->sum[i] + 0.25) / (hw_activity_seen(line->record, i) + 0.5);
        line->order[i] = (hw_keyed){(uint32_t)(mean * INT32_MAX), i};
    }
    return hw_sort_keyed(ctx, line->order, history->accounts.count);
}

/* Gives each cascade the moments of its accounts, the earliest to whoever shared first. */
static void deal_moments(const timeline *line) {
    const hw_activity *record = line->record;
    const hw_history *history = record->history;
    uint32_t count = history->accounts.count;
    double earlier = 0;
    memcpy(line->filled, history->start, history->count * sizeof *line->filled);
    for (uint32_t first = 0, end = 0; first < count; first = end) {
        double level = 0;
        for (; end < count && line->order[end].key == line->order[first].key; end++)
            level += hw_activity_seen(record, line->order[end].value);
        float moment = (float)((earlier + level / 2) / history->start[history->count]);
        for (const hw_keyed *one = line->order + first; one < line->order + end; one++)
            for (uint32_t i = record->start[one->value]; i < record->start[one->value + 1]; i++)
                line->moment[line->filled[record->appearances[i].cascade]++] = moment;
        earlier += level;
    }
}

static uint8_t era_of(double moment) {
    double place = (log(moment / (1 - moment)) - FIRST_ERA) / (LAST_ERA - FIRST_ERA);
    return (uint8_t)lround(fmin(fmax(place, 0), 1) * (HW_ERAS - 1));
}

/* A newcomer is taken to be like the accounts that were seen least. */
static hw_status assign_eras(hw_context *ctx, const float *moment, const hw_activity *record,
                             hw_eras *eras) {
    eras->of = hw_alloc(ctx, record->history->start[record->history->count], sizeof *eras->of);
    if (!eras->of)
        return HW_ERR_MEMORY;
    double total = 0;
    for (uint32_t account = 0; account < record->history->accounts.count; account++) {
        double weight = pow(hw_activity_seen(record, account), -2);
        for (uint32_t i = record->start[account]; i < record->start[account + 1]; i++) {
            eras->of[i] = era_of(moment[record->appearances[i].share]);
            eras->newcomer[eras->of[i]] += weight;
            total += weight;
        }
    }
    for (int era = 0; era < HW_ERAS; era++)
        eras->newcomer[era] = total > 0 ? eras->newcomer[era] / total : 1.0 / HW_ERAS;
    return HW_OK;
}

hw_status hw_era_infer(hw_context *ctx, const hw_activity *record, hw_eras *eras) {
    const hw_history *history = record->history;
    timeline line = {record, hw_scratch(ctx, history->start[history->count], sizeof *line.moment),
                     hw_scratch(ctx, history->accounts.count, sizeof *line.sum),
                     hw_scratch(ctx, history->accounts.count, sizeof *line.order),
                     hw_scratch(ctx, history->count, sizeof *line.filled)};
    if (!line.moment || !line.sum || !line.order || !line.filled)
        return HW_ERR_MEMORY;
    for (uint32_t cascade = 0; cascade < history->count; cascade++) {
        uint32_t first = history->start[cascade], size = history->start[cascade + 1] - first;
        for (uint32_t i = 0; i < size; i++)
            line.moment[first + i] = (float)((i + 0.5) / size);
    }
    HW_TRY(order_accounts(ctx, &line));
    for (int round = 0; round < ROUNDS; round++) {
        HW_TRY(hw_check(ctx));
        deal_moments(&line);
        HW_TRY(order_accounts(ctx, &line));
    }
    return assign_eras(ctx, line.moment, record, eras);
}

/* Keys the shares of the cascades that have any time. One with none takes that of the share before
 * it, or else the cascade's first. Returns how many there are. */
static uint32_t key_by_time(const hw_history *history, hw_keyed *order) {
    double least = INFINITY, most = -INFINITY;
    uint32_t count = 0;
    for (uint32_t share = 0; share < history->start[history->count]; share++) {
        least = fmin(least, history->time[share]);
        most = fmax(most, history->time[share]);
    }
    double span = fmax(most - least, 1);
    for (uint32_t cascade = 0; cascade < history->count; cascade++) {
        uint32_t first = history->start[cascade], end = history->start[cascade + 1];
        double time = NAN;
        for (uint32_t share = first; share < end && isnan(time); share++)
            time = history->time[share];
        for (uint32_t share = first; share < end && !isnan(time); share++) {
            time = isnan(history->time[share]) ? time : history->time[share];
            order[count++] = (hw_keyed){(uint32_t)((time - least) / span * UINT32_MAX), share};
        }
    }
    return count;
}

hw_status hw_era_date(hw_context *ctx, const hw_activity *record, hw_eras *eras) {
    const hw_history *history = record->history;
    if (!history->time)
        return HW_OK;
    uint32_t shares = history->start[history->count];
    float *moment = hw_scratch(ctx, shares, sizeof *moment);
    hw_keyed *order = hw_scratch(ctx, shares, sizeof *order);
    if (!moment || !order)
        return HW_ERR_MEMORY;
    uint32_t dated = key_by_time(history, order);
    if (dated < shares - dated)
        return HW_OK;
    HW_TRY(hw_sort_keyed(ctx, order, dated));
    for (uint32_t share = 0; share < shares; share++)
        moment[share] = 0.5F;
    for (uint32_t first = 0, end = 0; first < dated; first = end) {
        while (end < dated && order[end].key == order[first].key)
            end++;
        for (uint32_t i = first; i < end; i++)
            moment[order[i].value] = (float)((first + (double)end) / 2 / dated);
    }
    return assign_eras(ctx, moment, record, eras);
}

/* The chance that an account shares in each era, and that it shares later than that era's middle.
 */
static void foresee(const hw_activity *record, const hw_eras *eras, uint32_t account,
                    double *within, double *later) {
    double counts[HW_ERAS], carried = 0, total = 0;
    for (int era = 0; era < HW_ERAS; era++)
        counts[era] = NEWCOMER_SHARES * eras->newcomer[era];
    for (uint32_t back = hw_activity_latest(record, account); back > 0; back--)
        counts[eras->of[record->start[account + 1] - back]]++;
    for (int era = 0; era < HW_ERAS; era++)
        within[era] = carried = counts[era] + BLUR * carried;
    carried = 0;
    for (int era = HW_ERAS; era-- > 0;) {
        within[era] += BLUR * carried;
        carried = counts[era] + BLUR * carried;
        later[era] = total + within[era] / 2;
        total += within[era];
    }
    for (int era = 0; era < HW_ERAS; era++) {
        within[era] /= total;
        later[era] /= total;
    }
}

void hw_era_race(const hw_activity *record, const hw_eras *eras, const uint32_t *accounts,
                 uint32_t count, double *first) {
    double within[HW_ERAS], later[HW_ERAS], all_later[HW_ERAS];
    for (int era = 0; era < HW_ERAS; era++)
        all_later[era] = 1;
    for (uint32_t i = 0; i < count; i++) {
        foresee(record, eras, accounts[i], within, later);
        for (int era = 0; era < HW_ERAS; era++)
            all_later[era] = all_later[era] > 1e-200 ? all_later[era] * later[era] : 0;
    }
    for (uint32_t i = 0; i < count; i++) {
        foresee(record, eras, accounts[i], within, later);
        first[i] = 0;
        for (int era = 0; era < HW_ERAS; era++)
            first[i] += within[era] / later[era] * all_later[era];
    }
}
