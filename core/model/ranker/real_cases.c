#include "model/ranker/real_cases.h"

#include <assert.h>
#include <string.h>

#include "base/parallel.h"
#include "model/model.h"
#include "model/ranker/ranker.h"
#include "spread/hide.h"

/* A partial cut keeps a share of the sharers that is uniform between these. */
#define LEAST_KEPT 0.15
#define MOST_KEPT 0.8
/* So many partial cuts instead begin late, and miss up to this share of the cascade. */
#define LATE_STARTS 0.3
#define MOST_MISSED 0.3
/* What a partial cut counts for, against a whole one, when a request does not say which it is. */
#define PARTIAL_WEIGHT 0.5F

hw_status hw_real_cases_create(hw_context *ctx, size_t cascades, hw_real_cases *cases) {
    *cases = (hw_real_cases){.cascades = cascades};
    for (int timed = 0; timed < 2; timed++) {
        cases->examples[timed] = hw_alloc_zero(ctx, cascades * HW_CUTS, sizeof(hw_example *));
        if (!cases->examples[timed])
            return HW_ERR_MEMORY;
    }
    return HW_OK;
}

void hw_real_cases_clear(hw_real_cases *cases) {
    for (int timed = 0; timed < 2; timed++) {
        for (size_t i = 0; cases->examples[timed] && i < cases->cascades * HW_CUTS; i++)
            hw_free(cases->examples[timed][i]);
        hw_free(cases->examples[timed]);
    }
    *cases = (hw_real_cases){0};
}

bool hw_real_case_is_usable(const hw_history *history, uint32_t cascade) {
    return hw_history_size(history, cascade) > 1 && hw_history_starters(history, cascade) == 1;
}

/* A cascade's first sharers with no `via`, and a time for each. The source is put just ahead of the
 * rest if need be, and if any other has no time their places serve instead. */
static hw_sharer *list_in_order(hw_context *ctx, const hw_history *history, uint32_t cascade,
                                uint32_t count) {
    hw_sharer *sharers = hw_scratch(ctx, count, sizeof *sharers);
    if (!sharers)
        return NULL;
    uint32_t first = history->start[cascade];
    bool timed = history->time;
    for (uint32_t i = 1; timed && i < count; i++)
        timed = !isnan(history->time[first + i]);
    for (uint32_t i = 0; i < count; i++)
        sharers[i] = (hw_sharer){.id = hw_ids_text(&history->accounts, history->account[first + i]),
                                 .time = timed ? history->time[first + i] : i};
    if (!(sharers[0].time < sharers[1].time))
        sharers[0].time = sharers[1].time - 1;
    return sharers;
}

static hw_status ask(hw_context *ctx, hw_case_reader reader, const hw_training_case *drawn,
                     bool timed, bool with_source, hw_example **example) {
    hw_opened_case opened;
    HW_TRY(hw_training_case_open(ctx, reader.network, drawn, with_source, false, &opened));
    if (opened.order.timed != timed)
        return HW_OK;
    hw_candidates candidates = {.inquiry = &opened.inquiry, .order = &opened.order};
    if (reader.model) {
        candidates.activity = &reader.model->activity;
        candidates.edges = &reader.model->edges;
    }
    HW_TRY(hw_candidates_find(ctx, &candidates));
    return hw_example_make(ctx, &candidates, opened.source,
                           reader.guide ? &reader.guide->ranker[timed][0] : NULL, example);
}

static hw_hiding draw_hiding(gsl_rng *rng) {
    if (gsl_rng_uniform(rng) < LATE_STARTS)
        return (hw_hiding){.early = MOST_MISSED * gsl_rng_uniform(rng)};
    return (hw_hiding){.sharers = 1 - LEAST_KEPT - (MOST_KEPT - LEAST_KEPT) * gsl_rng_uniform(rng)};
}

hw_status hw_real_cases_add(hw_context *ctx, hw_real_cases *cases, size_t place,
                            hw_case_reader reader, const hw_history *history, uint32_t cascade) {
    assert(place < cases->cascades && hw_real_case_is_usable(history, cascade));
    uint32_t count = (uint32_t)fmin(hw_history_size(history, cascade), HW_LONGEST_TRAINING_CASE);
    const hw_sharer *whole = list_in_order(ctx, history, cascade, count);
    hw_sharer *sharers = hw_scratch(ctx, count, sizeof *sharers);
    gsl_rng *rng = hw_random_create(ctx, 0, place);
    if (!whole || !sharers || !rng)
        return HW_ERR_MEMORY;
    for (int form = 0; form < 4; form++) {
        bool timed = form / 2, partial = form % 2;
        hw_hiding hiding = partial ? draw_hiding(rng) : (hw_hiding){0};
        hiding.times = !timed;
        memcpy(sharers, whole, count * sizeof *sharers);
        hw_training_case drawn = {sharers, hw_hide(rng, hiding, sharers, count),
                                  .stated = {NAN, NAN}};
        hw_training_case_spoil(rng, HW_WRONG_CLOCKS, &drawn);
        hw_example **pair = cases->examples[timed] + place * HW_CUTS + (partial ? 2 : 0);
        for (int with_source = 0; drawn.count > 1 && with_source < 2; with_source++) {
            hw_mark mark = hw_scratch_mark(ctx);
            hw_status status = ask(ctx, reader, &drawn, timed, with_source, &pair[with_source]);
            /* One case that cannot be solved is no reason to refuse the rest. */
            if (status != HW_OK && status != HW_ERR_UNPROCESSABLE)
                return status;
            hw_scratch_release(ctx, mark);
        }
    }
    return HW_OK;
}

typedef struct fitting {
    const hw_real_cases *cases;
    const float *weights;
    unsigned has;
    hw_history_fits *fits;
} fitting;

static hw_status fit_one(hw_context *ctx, void *state, void *workspace, size_t item) {
    (void)workspace;
    const fitting *job = state;
    bool timed = item / 2, sparse = item % 2;
    size_t count = job->cases->cascades * HW_CUTS;
    float *weights = hw_scratch(ctx, count, sizeof *weights);
    if (!weights)
        return HW_ERR_MEMORY;
    for (size_t i = 0; i < count; i++) {
        bool partial = i % HW_CUTS >= 2;
        weights[i] = job->weights ? job->weights[i / HW_CUTS] : 1;
        if (sparse)
            weights[i] *= partial ? 1.0F : 0.0F;
        else
            weights[i] *= (partial ? PARTIAL_WEIGHT : 1) / (1 + PARTIAL_WEIGHT);
    }
    hw_ranker *ranker = &job->fits->ranker[timed][sparse];
    HW_TRY(hw_ranker_fit(ctx, job->cases->examples[timed], weights, count,
                         job->has | (timed ? HW_HAS_TIMES : HW_HAS_NO_TIMES), ranker));
    ranker->cascades = (uint32_t)job->cases->cascades;
    return HW_OK;
}

hw_status hw_real_cases_fit(hw_context *ctx, const hw_real_cases *cases, const float *weights,
                            bool with_history, hw_history_fits *fits) {
    fitting job = {cases, weights, HW_HAS_FINISHED | (with_history ? HW_HAS_HISTORY : 0), fits};
    fits->cascades = (uint32_t)cases->cascades;
    return hw_parallel_for(ctx,
                           &(hw_loop){.count = 4, .state = &job, .step = fit_one, .reports = true});
}
