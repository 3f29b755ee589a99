#include "model/ranker/features.h"

#include <assert.h>

static const hw_column own_columns[HW_OWN_COLUMNS] = {
    [HW_CONSTANT] = {"constant", HW_OF_CASE, 0},
    [HW_LOG_UNKNOWN] = {.name = "log_unknown"},
    [HW_STRANGERS_FIRST] = {.name = "strangers_first"},
    [HW_STRANGERS_SHARE] = {.name = "strangers_share"},
    [HW_RESHARES] = {.name = "reshares"},
};

const hw_column *hw_column_at(uint32_t number, const hw_signal **signal) {
    const hw_signal *owner = NULL;
    const hw_column *found = number < HW_OWN_COLUMNS ? &own_columns[number] : NULL;
    uint32_t first = HW_OWN_COLUMNS;
    for (size_t i = 0; !found && hw_signal_at(i); i++) {
        owner = hw_signal_at(i);
        if (number < first + owner->column_count)
            found = &owner->columns[number - first];
        first += owner->column_count;
    }
    assert(!found || number < HW_MOST_COLUMNS);
    if (signal)
        *signal = owner;
    return found;
}

static void add_term(hw_terms *terms, hw_logit_number logit, unsigned part, uint32_t column) {
    assert(terms->width[logit] < 2 * HW_MOST_COLUMNS);
    terms->term[logit][terms->width[logit]++] = (hw_term){(uint16_t)part, (uint16_t)column};
}

static void add_columns(hw_terms *terms, hw_logit_number logit, unsigned has, unsigned of) {
    uint32_t number = HW_OWN_COLUMNS;
    for (size_t i = 0; hw_signal_at(i); i++) {
        const hw_signal *signal = hw_signal_at(i);
        for (uint32_t k = 0; k < signal->column_count; k++, number++)
            if (!(signal->needs & ~has) && signal->columns[k].of & of)
                add_term(terms, logit, logit, number);
    }
}

void hw_terms_list(unsigned has, hw_terms *terms) {
    for (int logit = 0; logit < HW_LOGITS; logit++)
        terms->width[logit] = 0;
    add_columns(terms, HW_AMONG_LISTED, has, HW_OF_LISTED);
    add_term(terms, HW_AMONG_UNLISTED, HW_AMONG_UNLISTED, HW_CONSTANT);
    add_columns(terms, HW_AMONG_UNLISTED, has, HW_OF_CASE);
    terms->case_width = terms->width[HW_AMONG_UNLISTED];
    add_columns(terms, HW_AMONG_UNLISTED, has, HW_OF_UNLISTED);
    for (uint32_t k = 0; k < terms->width[HW_AMONG_UNLISTED]; k++)
        add_term(terms, HW_WHETHER_LISTED,
                 k < terms->case_width ? HW_WHETHER_LISTED : HW_WHETHER_BY_UNLISTED,
                 terms->term[HW_AMONG_UNLISTED][k].column);
    for (uint32_t k = 0; k < terms->width[HW_AMONG_LISTED]; k++)
        add_term(terms, HW_WHETHER_LISTED, HW_WHETHER_LISTED,
                 terms->term[HW_AMONG_LISTED][k].column);
    for (uint32_t column = HW_CONSTANT + 1; column < HW_OWN_COLUMNS; column++)
        if (column != HW_STRANGERS_FIRST)
            add_term(terms, HW_WHETHER_LISTED, HW_WHETHER_LISTED, column);
    add_term(terms, HW_WHETHER_STRANGER, HW_WHETHER_STRANGER, HW_CONSTANT);
    add_term(terms, HW_WHETHER_STRANGER, HW_WHETHER_STRANGER, HW_STRANGERS_FIRST);
    add_columns(terms, HW_WHETHER_STRANGER, has, HW_OF_LISTED);
}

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
    hw_choice_set *listed = &measured->choices.sets[HW_AMONG_LISTED];
    hw_choice_set *unlisted = &measured->choices.sets[HW_AMONG_UNLISTED];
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
    const hw_order *order = candidates->order;
    made->choices.strangers_first = candidates->strangers_first;
    if (order->author != HW_NO_NODE && !candidates->inquiry->grouped)
        made->choices.tree = order->count - order->named_count;
    return set_out(ctx, candidates, made);
}
