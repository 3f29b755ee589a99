/* The delays are the life-table form of the estimator of Kaplan and Meier (1958), on the expected
 * counts of em.c. In a bin of w ticks, d messages arrived and c were last seen on their way:
 *
 *   hazard = d / (d + c (w + 1) / 2w + all that arrived or were on their way in later bins)
 *   mass   = hazard prod(1 - hazard of each earlier bin)
 *
 * The last bin takes the mass that is left, and a bin's mass is spread evenly over its ticks. */
#include "model/learn/delay.h"

#include <math.h>

/* Added to d in each bin, so that no lag is ever impossible. All bins of a kind together weigh as
 * five messages at most. */
#define PRIOR_ARRIVALS 0.05

void hw_delay_begin(const hw_history *history, const bool *timed, hw_delay *delay) {
    double step = HW_END_OF_TIME;
    for (uint32_t cascade = 0; cascade < history->count; cascade++) {
        for (uint32_t share = history->start[cascade] + 1;
             timed[cascade] && share < history->start[cascade + 1]; share++) {
            double gap = history->time[share] - history->time[share - 1];
            step = gap > 0 && gap < step ? gap : step;
        }
    }
    *delay = (hw_delay){.ticks_per_second = 1 / fmax(step, HW_FINEST_TIME_STEP)};
    for (uint32_t cascade = 0; cascade < history->count; cascade++) {
        uint32_t first = history->start[cascade], last = history->start[cascade + 1] - 1;
        for (uint32_t place = 0; place <= last - first; place = place ? 2 * place : 1) {
            uint32_t bin = hw_delay_bin(delay, history, timed[cascade], first, first + place, last);
            uint32_t *used = &delay->used[bin / HW_LAG_BINS];
            if (bin % HW_LAG_BINS >= *used)
                *used = bin % HW_LAG_BINS + 1;
        }
    }
    hw_delay_fit(&(hw_delay_counts){0}, delay);
}

void hw_delay_extend(const hw_history *history, const bool *timed, hw_delay *delay) {
    hw_delay flat;
    hw_delay_begin(history, timed, &flat);
    if (!delay->used[HW_TIMED_KIND])
        delay->ticks_per_second = flat.ticks_per_second;
    for (size_t kind = 0; kind < HW_LAG_KINDS; kind++) {
        if (delay->used[kind])
            continue;
        delay->used[kind] = flat.used[kind];
        for (size_t bin = kind * HW_LAG_BINS; bin < (kind + 1) * HW_LAG_BINS; bin++) {
            delay->sooner[bin] = flat.sooner[bin];
            delay->exactly[bin] = flat.exactly[bin];
        }
    }
}

static void fit_kind(const hw_delay_counts *counts, uint32_t first, uint32_t end, hw_delay *delay) {
    double later[HW_LAG_BINS], beyond = 0, left = 1;
    for (uint32_t bin = end; bin-- > first;) {
        later[bin - first] = beyond;
        beyond += counts->arrived[bin] + PRIOR_ARRIVALS + counts->pending[bin];
    }
    for (uint32_t bin = first; bin < end; bin++) {
        uint32_t place = bin % HW_LAG_BINS;
        double width = place < 4 ? 1 : ldexp(1, (int)place / 2 - 1);
        double arrived = counts->arrived[bin] + PRIOR_ARRIVALS;
        double censored = counts->pending[bin] * (width + 1) / (2 * width);
        double mass =
            bin + 1 == end ? left : left * arrived / (arrived + censored + later[bin - first]);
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
