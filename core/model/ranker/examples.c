/* A logit can be fitted on a sample of its alternatives, if each that is drawn with chance q gets
 * the offset -log q (McFadden 1978). That bounds an example's size, whatever the cascade's. */
#include "model/ranker/examples.h"

#include <gsl/gsl_sort_double.h>
#include <string.h>

#include "evidence/among.h"

/* How many of the likeliest alternatives are kept, and how many of the rest are drawn. With times,
 * only a few sharers are in the running. */
typedef struct quota {
    uint32_t best, drawn;
} quota;

static const quota TIMED_LISTED = {8, 8}, UNTIMED_LISTED = {48, 24}, UNLISTED = {32, 16};

hw_status hw_training_case_open(hw_context *ctx, hw_network *network, const hw_training_case *drawn,
                                bool with_source, bool ongoing, hw_opened_case *opened) {
    size_t first = with_source ? 0 : 1;
    hw_answer unused = {0};
    opened->source = drawn->sharers[0].id;
    opened->query = (hw_query){.active = drawn->sharers + first,
                               .active_count = drawn->count - first,
                               .source_listed = NAN,
                               .ongoing = ongoing,
                               .sources = 1,
                               .completeness = drawn->stated};
    hw_case *inquiry = &opened->inquiry;
    HW_TRY(hw_case_open_resolved(ctx, network, network->graph, &opened->query, inquiry, &unused));
    if (drawn->hidden) {
        uint32_t *hidden = hw_scratch(ctx, inquiry->evidence.count, sizeof *hidden);
        if (!hidden)
            return HW_ERR_MEMORY;
        for (size_t i = first; i < drawn->count; i++)
            hidden[hw_case_find(inquiry, drawn->sharers[i].id)] = drawn->hidden[i];
        HW_TRY(hw_case_hide(ctx, inquiry, hidden));
    }
    return hw_order_find(ctx, inquiry, opened->query.active_count, &opened->order,
                         &unused.warnings);
}

/* The rows that an example keeps of one set. */
typedef struct sample {
    size_t *rows;
    uint32_t best, count; /* those from `best` on stand for others too */
    float offset;
    uint32_t chosen; /* the source's place among the rows */
} sample;

static hw_status draw_rows(hw_context *ctx, const hw_measured *measured, hw_logit_number logit,
                           const hw_ranker *guide, quota wanted, sample *kept) {
    const hw_choice_set *set = &measured->sets[logit];
    *kept = (sample){hw_scratch(ctx, (size_t)set->count + 1, sizeof *kept->rows), set->count,
                     .count = set->count};
    double *chance = hw_scratch(ctx, set->count, sizeof *chance);
    if (!kept->rows || !chance)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < set->count; i++)
        kept->rows[i] = i;
    if (!guide || set->count <= wanted.best + wanted.drawn)
        return HW_OK;
    double coefficients[2 * HW_MOST_COLUMNS];
    hw_terms_gather(&measured->terms, logit, guide, coefficients);
    hw_logit_chances(set, measured->terms.width[logit], coefficients, chance);
    if (logit == HW_AMONG_UNLISTED)
        chance[0] = 2; /* the one who cannot be named stays first */
    for (uint32_t i = 0; i < set->count; i++)
        chance[i] = -chance[i];
    gsl_sort_index(kept->rows, chance, 1, set->count);
    double stride = (double)(set->count - wanted.best) / wanted.drawn;
    for (uint32_t k = 0; k < wanted.drawn; k++)
        kept->rows[wanted.best + k] = kept->rows[wanted.best + (size_t)((k + 0.5) * stride)];
    kept->best = wanted.best;
    kept->count = wanted.best + wanted.drawn;
    kept->offset = (float)log(stride);
    return HW_OK;
}

static uint32_t rows_stored(const sample *kept) {
    return kept->count + (kept->chosen == kept->count);
}

/* Returns the end of what it wrote. */
static float *copy_rows(const hw_choice_set *from, uint32_t width, const sample *kept, float *space,
                        hw_choice_set *to) {
    uint32_t rows = rows_stored(kept);
    *to = (hw_choice_set){space + rows, space, kept->count, kept->chosen, 1};
    for (uint32_t i = 0; i < rows; i++) {
        to->offset[i] = i < kept->best ? 0 : kept->offset;
        memcpy(to->features + (size_t)i * width, from->features + kept->rows[i] * width,
               width * sizeof *space);
    }
    return to->features + (size_t)rows * width;
}

hw_status hw_example_make(hw_context *ctx, const hw_candidates *candidates, hw_text source,
                          const hw_ranker *guide, hw_example **example) {
    hw_measured *measured;
    HW_TRY(hw_measure(ctx, candidates, &measured));
    sample kept[HW_WHETHER_LISTED];
    HW_TRY(draw_rows(ctx, measured, HW_AMONG_LISTED, guide,
                     candidates->order->timed ? TIMED_LISTED : UNTIMED_LISTED,
                     &kept[HW_AMONG_LISTED]));
    HW_TRY(draw_rows(ctx, measured, HW_AMONG_UNLISTED, guide, UNLISTED, &kept[HW_AMONG_UNLISTED]));

    uint32_t row = hw_candidates_place(candidates, source);
    hw_logit_number holder = row < candidates->sharers ? HW_AMONG_LISTED : HW_AMONG_UNLISTED;
    if (holder == HW_AMONG_UNLISTED)
        row = row == HW_NO_NODE ? 0 : row - candidates->sharers + 1;
    sample *own = &kept[holder];
    own->rows[own->count] = row;
    while (own->rows[own->chosen] != row)
        own->chosen++;

    const uint32_t *width = measured->terms.width;
    size_t numbers = 0;
    for (hw_logit_number logit = 0; logit < HW_WHETHER_LISTED; logit++)
        numbers += (size_t)rows_stored(&kept[logit]) * (width[logit] + 1);
    hw_example *made = *example = hw_alloc(ctx, 1, sizeof *made + numbers * sizeof *made->numbers);
    if (!made)
        return HW_ERR_MEMORY;
    made->holder = holder;
    float *space = made->numbers;
    for (hw_logit_number logit = 0; logit < HW_WHETHER_LISTED; logit++)
        space = copy_rows(&measured->sets[logit], width[logit], &kept[logit], space,
                          &made->sets[logit]);
    return HW_OK;
}
