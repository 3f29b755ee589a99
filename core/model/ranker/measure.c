#include "model/ranker/measure.h"

#include <assert.h>

/* An account's record may choose among those who could have been first, but must not overrule a
 * time, or a usual suspect would be named against the evidence. So every later sharer is given the
 * record of the likeliest first. */
static void level_later(const hw_order *order, const hw_signal *signal, double *const *values) {
    uint32_t first = 0;
    for (uint32_t i = 0; i < order->count; i++)
        if (order->first[i] > order->first[first])
            first = i;
    for (uint32_t i = 0; i < order->count; i++)
        for (uint32_t k = 0; k < signal->column_count && hw_order_is_after(order, i, first); k++)
            if (signal->columns[k].of & HW_OF_LISTED)
                values[k][i] = values[k][first];
}

static hw_status run_signal(hw_context *ctx, const hw_candidates *candidates,
                            const hw_signal *signal, double **values) {
    for (uint32_t k = 0; k < signal->column_count; k++) {
        size_t length = signal->columns[k].of & HW_OF_CASE ? 1 : candidates->count;
        values[k] = hw_scratch_zero(ctx, length, sizeof *values[k]);
        if (!values[k])
            return HW_ERR_MEMORY;
    }
    hw_mark mark = hw_scratch_mark(ctx);
    HW_TRY(signal->measure(ctx, candidates, values));
    hw_scratch_release(ctx, mark);
    if (signal->past && candidates->order->earliest)
        level_later(candidates->order, signal, values);
    return HW_OK;
}

/* Copies a feature's values for `count` alternatives into their rows. */
static void set_feature(float *first, uint32_t width, const double *values, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        assert(isfinite(values[i]));
        first[(size_t)i * width] = (float)values[i];
    }
}

static hw_status set_out(hw_context *ctx, const hw_candidates *candidates, hw_measured *measured) {
    const hw_terms *terms = &measured->terms;
    uint32_t sharers = candidates->sharers, others = candidates->count - sharers;
    hw_choice_set *listed = &measured->sets[HW_AMONG_LISTED];
    hw_choice_set *unlisted = &measured->sets[HW_AMONG_UNLISTED];
    uint32_t width = terms->width[HW_AMONG_LISTED], wider = terms->width[HW_AMONG_UNLISTED];
    *listed = (hw_choice_set){hw_scratch(ctx, sharers, width * sizeof(float)), .count = sharers};
    *unlisted = (hw_choice_set){hw_scratch_zero(ctx, others + 1, wider * sizeof(float)),
                                .count = others + 1};
    if (!listed->features || !unlisted->features)
        return HW_ERR_MEMORY;
    for (uint32_t k = 0; k < width; k++)
        set_feature(listed->features + k, width,
                    measured->values[terms->term[HW_AMONG_LISTED][k].column], sharers);
    unlisted->features[HW_CONSTANT] = 1;
    for (uint32_t k = HW_CONSTANT + 1; k < wider; k++) {
        const double *values = measured->values[terms->term[HW_AMONG_UNLISTED][k].column];
        if (k < terms->case_width)
            set_feature(unlisted->features + k, wider, values, 1);
        else
            set_feature(unlisted->features + wider + k, wider, values + sharers, others);
    }
    return HW_OK;
}

hw_status hw_measure(hw_context *ctx, const hw_candidates *candidates, hw_measured **measured) {
    hw_measured *made = *measured = hw_scratch_zero(ctx, 1, sizeof *made);
    if (!made)
        return HW_ERR_MEMORY;
    hw_terms_list(candidates->has, &made->terms);
    uint32_t number = HW_OWN_COLUMNS;
    for (size_t i = 0; hw_signal_at(i); i++) {
        const hw_signal *signal = hw_signal_at(i);
        assert(number + signal->column_count <= HW_MOST_COLUMNS);
        if (!(signal->needs & ~candidates->has))
            HW_TRY(run_signal(ctx, candidates, signal, made->values + number));
        number += signal->column_count;
    }
    return set_out(ctx, candidates, made);
}
