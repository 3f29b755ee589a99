#include "model/learn/delay.h"

#include <math.h>

/* In seconds. It keeps the longest lag, twice HW_END_OF_TIME, within the bins. */
#define FINEST_STEP 1e-3
/* Messages imagined to have arrived in each bin, so that no lag is ever impossible. */
#define ARRIVALS_IMAGINED 0.05

bool *hw_delay_find_timed(hw_context *ctx, const hw_history *history) {
    bool *timed = hw_scratch_zero(ctx, history->count, sizeof *timed);
    for (uint32_t cascade = 0; timed && history->time && cascade < history->count; cascade++) {
        uint32_t share = history->start[cascade] + 1, end = history->start[cascade + 1];
        while (share < end && history->time[share] >= history->time[share - 1])
            share++;
        timed[cascade] = share == end && !isnan(history->time[end - 1]);
    }
    return timed;
}

void hw_delay_begin(const hw_history *history, const bool *timed, hw_delay *delay) {
    double step = HW_END_OF_TIME;
    for (uint32_t cascade = 0; cascade < history->count; cascade++) {
        for (uint32_t share = history->start[cascade] + 1;
             timed[cascade] && share < history->start[cascade + 1]; share++) {
            double gap = history->time[share] - history->time[share - 1];
            step = gap > 0 && gap < step ? gap : step;
        }
    }
    *delay = (hw_delay){.ticks_per_second = 1 / fmax(step, FINEST_STEP)};
    for (uint32_t cascade = 0; cascade < history->count; cascade++) {
        uint32_t first = history->start[cascade], last = history->start[cascade + 1] - 1;
        for (uint32_t place = 0; place <= last - first; place += place ? place : 1) {
            uint32_t bin = hw_delay_bin(delay, history, timed[cascade], first, first + place, last);
            uint32_t *used = &delay->used[bin / HW_LAG_BINS];
            *used = bin % HW_LAG_BINS < *used ? *used : bin % HW_LAG_BINS + 1;
        }
    }
    hw_delay_fit(&(hw_delay_counts){0}, delay);
}

static void fit_kind(const hw_delay_counts *counts, uint32_t first, uint32_t end, hw_delay *delay) {
    double later[HW_LAG_BINS], beyond = 0, left = 1;
    for (uint32_t bin = end; bin-- > first;) {
        later[bin - first] = beyond;
        beyond += counts->arrived[bin] + ARRIVALS_IMAGINED + counts->pending[bin];
    }
    for (uint32_t bin = first; bin < end; bin++) {
        uint32_t place = bin % HW_LAG_BINS;
        double width = place < 4 ? 1 : ldexp(1, (int)place / 2 - 1);
        double arrived = counts->arrived[bin] + ARRIVALS_IMAGINED;
        double watched = counts->pending[bin] * (width + 1) / (2 * width);
        double mass =
            bin + 1 == end ? left : left * arrived / (arrived + watched + later[bin - first]);
        delay->exactly[bin] = mass / width;
        delay->sooner[bin] = 1 - left + mass * (width - 1) / (2 * width);
        left -= mass;
    }
}

void hw_delay_fit(const hw_delay_counts *counts, hw_delay *delay) {
    for (uint32_t kind = 0; kind < HW_LAG_KINDS; kind++) {
        uint32_t least = kind != HW_TIMED_KIND; /* no two shares have the same place */
        fit_kind(counts, kind * HW_LAG_BINS + least, kind * HW_LAG_BINS + delay->used[kind], delay);
    }
}
