#include "model/ranker/training.h"

#include <gsl/gsl_sort_double.h>
#include <string.h>

#include "evidence/among.h"

/* A fit that had seen only clean cases would trust every time. These shares of the cases get each
 * fault: enough for a fit to see it, and too few to matter to a clean request. */
#define COARSE_TIMES 0.05
#define SOME_UNTIMED 0.05
#define UNTIMED_SHARE 0.15
/* A late collector missed a share of the cascade that is uniform between these. */
#define LEAST_MISSED 0.05
#define MOST_MISSED 0.25

void hw_training_case_spoil(gsl_rng *rng, double wrong_clocks, hw_training_case *drawn) {
    hw_sharer *sharers = drawn->sharers;
    double start = sharers[0].time, half = sharers[drawn->count / 2].time - start;
    if (drawn->count < 3 || !(half > 0))
        return;
    if (gsl_rng_uniform(rng) < wrong_clocks) {
        double error = 2 * half * gsl_rng_uniform_pos(rng);
        if (gsl_rng_uniform(rng) < HW_OWN_CLOCK_WRONG / HW_WRONG_CLOCKS)
            sharers[0].time += error;
        else
            sharers[1 + gsl_rng_uniform_int(rng, drawn->count - 1)].time = start - error;
    }
    if (gsl_rng_uniform(rng) < COARSE_TIMES) {
        double step = half * gsl_rng_uniform_pos(rng), zero = start - step * gsl_rng_uniform(rng);
        for (size_t i = 0; i < drawn->count; i++) {
            sharers[i].span = (float)step;
            sharers[i].time = floor((sharers[i].time - zero) / step) * sharers[i].span;
        }
    }
    if (gsl_rng_uniform(rng) < SOME_UNTIMED)
        for (size_t i = 0; i < drawn->count; i++)
            if (gsl_rng_uniform(rng) < UNTIMED_SHARE)
                sharers[i].time = NAN;
}

double hw_draw_missed(gsl_rng *rng, size_t count) {
    double share = LEAST_MISSED + (MOST_MISSED - LEAST_MISSED) * gsl_rng_uniform(rng);
    return fmax(share, 1.5 / (double)count);
}

typedef struct opened_case {
    hw_query query;
    hw_case inquiry;
    hw_order order;
} opened_case;

hw_status hw_training_case_open(hw_context *ctx, hw_network *network, const hw_training_case *drawn,
                                bool with_source, bool ongoing, hw_candidates *candidates) {
    size_t first = with_source ? 0 : 1, count = drawn->count - first;
    opened_case *opened = hw_scratch(ctx, 1, sizeof *opened);
    hw_sharer *rows = hw_scratch(ctx, count, sizeof *rows);
    if (!opened || !rows)
        return HW_ERR_MEMORY;
    for (size_t i = 0; i < count; i++) {
        rows[i] = drawn->sharers[first + i];
        if (!with_source && hw_text_compare(rows[i].via, drawn->sharers[0].id) == 0)
            rows[i].via = (hw_text){0};
    }
    opened->query = (hw_query){.active = rows,
                               .active_count = count,
                               .source_listed = NAN,
                               .ongoing = ongoing,
                               .sources = 1,
                               .completeness = drawn->stated};
    hw_answer unused = {0};
    hw_case *inquiry = &opened->inquiry;
    HW_TRY(hw_case_open_resolved(ctx, network, network->graph, &opened->query, inquiry, &unused));
    HW_TRY(hw_case_add_named(ctx, inquiry));
    if (drawn->hidden) {
        uint32_t *hidden = hw_scratch(ctx, inquiry->evidence.count, sizeof *hidden);
        if (!hidden)
            return HW_ERR_MEMORY;
        for (size_t i = first; i < drawn->count; i++)
            hidden[hw_case_find(inquiry, drawn->sharers[i].id)] = drawn->hidden[i];
        HW_TRY(hw_case_hide(ctx, inquiry, hidden));
    }
    HW_TRY(hw_order_find(ctx, inquiry, &opened->order, &unused.warnings));
    candidates->inquiry = inquiry;
    candidates->order = &opened->order;
    return hw_candidates_drop_strangers(ctx, candidates);
}

/* A logit can be fitted on a sample of its alternatives, if each that is drawn with chance q gets
 * the offset -log q (McFadden 1978). That bounds an example's size, whatever the cascade's. A quota
 * says how many of the likeliest are kept, and how many of the rest are drawn. With times, only a
 * few sharers are in the running. */
typedef struct quota {
    uint32_t best, drawn;
} quota;

static const quota TIMED_LISTED = {8, 8}, UNTIMED_LISTED = {48, 24}, UNLISTED = {32, 16};

/* The rows that an example keeps of one set. */
typedef struct sample {
    size_t *rows;
    uint32_t best, count; /* those from `best` on stand for others too */
    float offset;
    uint32_t chosen; /* the source's place among the rows */
} sample;

static hw_status draw_rows(hw_context *ctx, const hw_measured *measured, hw_logit_number logit,
                           const hw_ranker *guide, quota wanted, sample *kept) {
    const hw_choice_set *set = &measured->choices.sets[logit];
    *kept = (sample){hw_scratch(ctx, (size_t)set->count + 1, sizeof *kept->rows), set->count,
                     .count = set->count};
    double *chance = hw_scratch(ctx, set->count, sizeof *chance);
    if (!kept->rows || !chance)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < set->count; i++)
        kept->rows[i] = i;
    if (!guide || set->count <= wanted.best + wanted.drawn)
        return HW_OK;
    hw_ranker_choose(guide, &measured->terms, logit, set, chance);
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
                          bool with_source, const hw_ranker *guide, hw_example **example) {
    hw_measured *measured;
    HW_TRY(hw_measure(ctx, candidates, &measured));
    sample kept[HW_NESTS];
    HW_TRY(draw_rows(ctx, measured, HW_AMONG_LISTED, guide,
                     candidates->order->timed ? TIMED_LISTED : UNTIMED_LISTED,
                     &kept[HW_AMONG_LISTED]));
    HW_TRY(draw_rows(ctx, measured, HW_AMONG_UNLISTED, guide, UNLISTED, &kept[HW_AMONG_UNLISTED]));

    uint32_t row = hw_candidates_place(candidates, source);
    hw_source_place place = HW_SOURCE_UNLISTED;
    if (with_source)
        place = row < candidates->sharers ? HW_SOURCE_LISTED : HW_SOURCE_STRANGER;
    else
        row = row == HW_NO_NODE ? 0 : row - candidates->sharers + 1;
    if (place != HW_SOURCE_STRANGER) {
        sample *own = &kept[place];
        own->rows[own->count] = row;
        while (own->rows[own->chosen] != row)
            own->chosen++;
    }

    const uint32_t *width = measured->terms.width;
    size_t numbers = 0;
    for (hw_logit_number logit = 0; logit < HW_NESTS; logit++)
        numbers += (size_t)rows_stored(&kept[logit]) * (width[logit] + 1);
    hw_example *made = *example = hw_alloc(ctx, 1, sizeof *made + numbers * sizeof *made->numbers);
    if (!made)
        return HW_ERR_MEMORY;
    made->choices = measured->choices;
    made->source = place;
    made->complete = true;
    float *space = made->numbers;
    for (hw_logit_number logit = 0; logit < HW_NESTS; logit++)
        space = copy_rows(&measured->choices.sets[logit], width[logit], &kept[logit], space,
                          &made->choices.sets[logit]);
    return HW_OK;
}
