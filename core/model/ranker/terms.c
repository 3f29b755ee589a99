#include "model/ranker/terms.h"

#include <assert.h>

static const hw_column own_columns[HW_OWN_COLUMNS] = {
    [HW_CONSTANT] = {"constant", HW_OF_CASE, 0},
    [HW_LISTED_ENTROPY] = {.name = "listed_entropy"},
    [HW_UNLISTED_ENTROPY] = {.name = "unlisted_entropy"},
    [HW_LOG_UNKNOWN] = {.name = "log_unknown"},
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
        add_term(terms, HW_WHETHER_LISTED, HW_WHETHER_LISTED, column);
}

void hw_terms_gather(const hw_terms *terms, hw_logit_number logit, const hw_ranker *ranker,
                     double *coefficients) {
    for (uint32_t k = 0; k < terms->width[logit]; k++)
        coefficients[k] =
            ranker->coefficient[terms->term[logit][k].part][terms->term[logit][k].column];
}

void hw_ranker_usual(hw_ranker *ranker) {
    *ranker = (hw_ranker){0};
    for (uint32_t number = 0; hw_column_at(number, NULL); number++) {
        const hw_column *column = hw_column_at(number, NULL);
        if (column->of & HW_OF_LISTED)
            ranker->coefficient[HW_AMONG_LISTED][number] = column->usual;
        if (column->of & HW_OF_UNLISTED)
            ranker->coefficient[HW_AMONG_UNLISTED][number] = column->usual;
        if (column->of & HW_OF_CASE)
            ranker->coefficient[HW_WHETHER_LISTED][number] = column->usual;
    }
}
