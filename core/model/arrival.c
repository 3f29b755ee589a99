/* A share's moment m is the part of all shares that are earlier, and its bin is log(m / (1 - m)),
 * rounded. Without times, two steps are taken in turn, as in alternating least squares: an
 * account's moment is the mean of its shares', and a cascade's shares take the moments of its
 * accounts, sorted into the order in which they shared. */
#include <math.h>
#include <string.h>

#include "base/sort.h"
#include "model/activity.h"

/* The bins span these log odds: from one share in 3,000 to all but one in 150. */
#define FIRST_BIN (-8.0)
#define LAST_BIN 5.0
/* An account's mean moment starts from this many imagined shares in the middle. */
#define IMAGINED_SHARES 0.5

enum {
    ROUNDS = 3
};

/* A moment is the part of all shares that are earlier. */
typedef struct timeline {
    const hw_activity *activity;
    float *moment; /* for each share */
    double *sum;   /* for each account */
    hw_keyed *order;
    uint32_t *filled; /* for each cascade */
} timeline;

/* Sorts the accounts by their mean moment, in which sharers with one time have equal parts. */
static hw_status order_accounts(hw_context *ctx, const timeline *line) {
    const hw_history *history = line->activity->history;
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
        double mean = (line->sum[i] + IMAGINED_SHARES / 2) /
                      (hw_activity_seen(line->activity, i) + IMAGINED_SHARES);
        line->order[i] = (hw_keyed){(uint32_t)(mean * INT32_MAX), i};
    }
    return hw_sort_keyed(ctx, line->order, history->accounts.count);
}

/* Gives each cascade the moments of its accounts, the earliest to whoever shared first. */
static void sort_moments(const timeline *line) {
    const hw_activity *activity = line->activity;
    const hw_history *history = activity->history;
    uint32_t count = history->accounts.count;
    double earlier = 0;
    memcpy(line->filled, history->start, history->count * sizeof *line->filled);
    for (uint32_t first = 0, end = 0; first < count; first = end) {
        double level = 0;
        for (; end < count && line->order[end].key == line->order[first].key; end++)
            level += hw_activity_seen(activity, line->order[end].value);
        float moment = (float)((earlier + level / 2) / history->start[history->count]);
        for (const hw_keyed *one = line->order + first; one < line->order + end; one++)
            for (uint32_t i = activity->start[one->value]; i < activity->start[one->value + 1]; i++)
                line->moment[line->filled[activity->appearances[i].cascade]++] = moment;
        earlier += level;
    }
}

static uint8_t bin_of(double moment) {
    double place = (log(moment / (1 - moment)) - FIRST_BIN) / (LAST_BIN - FIRST_BIN);
    return (uint8_t)lround(fmin(fmax(place, 0), 1) * (HW_ARRIVAL_BINS - 1));
}

/* A newcomer is taken to be like the accounts that were seen least. */
static hw_status assign_bins(hw_context *ctx, const float *moment, const hw_activity *activity,
                             hw_arrival_bins *bins) {
    bins->of = hw_alloc(ctx, activity->history->start[activity->history->count], sizeof *bins->of);
    if (!bins->of)
        return HW_ERR_MEMORY;
    double total = 0;
    for (uint32_t account = 0; account < activity->history->accounts.count; account++) {
        double weight = pow(hw_activity_seen(activity, account), -2);
        for (uint32_t i = activity->start[account]; i < activity->start[account + 1]; i++) {
            bins->of[i] = bin_of(moment[activity->appearances[i].share]);
            bins->newcomer[bins->of[i]] += weight;
            total += weight;
        }
    }
    for (int bin = 0; bin < HW_ARRIVAL_BINS; bin++)
        bins->newcomer[bin] = total > 0 ? bins->newcomer[bin] / total : 1.0 / HW_ARRIVAL_BINS;
    return HW_OK;
}

hw_status hw_arrival_infer(hw_context *ctx, const hw_activity *activity, hw_arrival_bins *bins) {
    const hw_history *history = activity->history;
    timeline line = {activity, hw_scratch(ctx, history->start[history->count], sizeof *line.moment),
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
        sort_moments(&line);
        HW_TRY(order_accounts(ctx, &line));
    }
    return assign_bins(ctx, line.moment, activity, bins);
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

hw_status hw_arrival_date(hw_context *ctx, const hw_activity *activity, hw_arrival_bins *bins) {
    const hw_history *history = activity->history;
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
    return assign_bins(ctx, moment, activity, bins);
}
