/* Cross-validation: cascades are read by a model that never saw them, and the blend is fitted to
 * those readings. A small history is split ten ways; a large one needs only a part held out, and
 * could not afford to be learned ten times. */
#include <math.h>
#include <string.h>

#include "base/parallel.h"
#include "base/random.h"
#include "history/folds.h"
#include "model/model.h"

#define SHARES_LEARNED 1e6 /* over all folds, unless one fold has more */
#define SHARES_SCORED 6e4

enum {
    MOST_FOLDS = 10,
    LEAST_FOLDS = 3 /* dealt; fewer may be used */
};

typedef struct example_set {
    hw_example *examples; /* their signals are from hw_alloc */
    uint32_t count;
} example_set;

typedef struct validation {
    hw_network network;
    const hw_model *whole;
    hw_folds folds;
    gsl_rng *rng;
    example_set as_recorded, thinned;
} validation;

static uint32_t example_size(const hw_history *history, uint32_t cascade) {
    uint32_t size = history->start[cascade + 1] - history->start[cascade];
    return size < HW_LONGEST_EXAMPLE ? size : HW_LONGEST_EXAMPLE;
}

/* Adds the reading of `sharers`, whose first is the source. */
static hw_status add_example(hw_context *ctx, validation *work, const hw_model *model,
                             const hw_sharer *sharers, uint32_t count, example_set *set) {
    hw_query query = hw_query_default();
    query.active = sharers;
    query.active_count = count;
    hw_answer answer = {0};
    hw_case inquiry;
    hw_forest forest;
    hw_reading reading;
    HW_TRY(hw_case_open(ctx, &work->network, work->network.graph, &query, &inquiry, &answer));
    hw_status status = hw_forest_score(ctx, &inquiry, &forest, &answer);
    if (status == HW_OK)
        status = hw_model_read(ctx, model, &inquiry, &forest, &reading, &answer.solver);
    if (status != HW_OK) /* one cascade that cannot be solved is no reason to refuse the rest */
        return status == HW_ERR_UNPROCESSABLE ? HW_OK : status;
    hw_example example = {.signals = hw_alloc(ctx, count, sizeof *example.signals),
                          .count = count,
                          .fragmented = reading.components.roots > 1,
                          .unlisted = reading.unlisted};
    if (!example.signals)
        return HW_ERR_MEMORY;
    memcpy(example.signals, reading.signals, count * sizeof *example.signals);
    while (hw_text_compare(inquiry.evidence.id[example.source], sharers[0].id) != 0)
        example.source++;
    set->examples[set->count++] = example;
    return HW_OK;
}

static hw_status read_cascade(hw_context *ctx, validation *work, const hw_model *model,
                              uint32_t cascade) {
    uint32_t count = example_size(work->whole->history, cascade), kept = 1;
    hw_sharer *sharers = hw_folds_sharers(ctx, work->whole->history, cascade, count);
    if (!sharers)
        return HW_ERR_MEMORY;
    HW_TRY(add_example(ctx, work, model, sharers, count, &work->as_recorded));
    for (uint32_t i = 1; i < count; i++)
        if (gsl_rng_uniform(work->rng) >= HW_HIDDEN_SHARE)
            sharers[kept++] = sharers[i];
    return kept > 1 ? add_example(ctx, work, model, sharers, kept, &work->thinned) : HW_OK;
}

static hw_status run_fold(hw_context *ctx, validation *work, uint32_t fold) {
    const hw_history *history = work->whole->history;
    hw_model *model;
    hw_status status =
        hw_model_without(ctx, work->network.graph, work->whole, work->folds.fold, fold, &model);
    for (uint32_t cascade = 0; status == HW_OK && cascade < history->count; cascade++) {
        if (work->folds.fold[cascade] != fold || !work->folds.scored[cascade])
            continue;
        hw_mark mark = hw_scratch_mark(ctx);
        status = read_cascade(ctx, work, model, cascade);
        hw_scratch_release(ctx, mark);
    }
    hw_model_release(model);
    return status;
}

static hw_status validate(hw_context *ctx, validation *work, hw_model *model) {
    const hw_history *history = model->history;
    work->folds.scored = hw_scratch(ctx, history->count, sizeof *work->folds.scored);
    work->as_recorded.examples = hw_scratch(ctx, HW_MOST_EXAMPLES, sizeof(hw_example));
    work->thinned.examples = hw_scratch(ctx, HW_MOST_EXAMPLES, sizeof(hw_example));
    work->rng = hw_random_create(ctx, 0, 0);
    if (!work->folds.scored || !work->as_recorded.examples || !work->thinned.examples || !work->rng)
        return HW_ERR_MEMORY;
    double eligible = 0, shares = 1;
    for (uint32_t cascade = 0; cascade < history->count; cascade++) {
        uint32_t size = example_size(history, cascade);
        bool scored = size > 1 && hw_history_starters(history, cascade) == 1;
        work->folds.scored[cascade] = scored;
        eligible += scored;
        shares += scored ? size : 0;
    }
    double affordable = SHARES_LEARNED / (history->start[history->count] + 1);
    uint32_t used = (uint32_t)fmin(fmax(affordable, 1), MOST_FOLDS);
    uint32_t dealt = used > LEAST_FOLDS ? used : LEAST_FOLDS;
    double each = fmin(ceil(SHARES_SCORED * eligible / shares), HW_MOST_EXAMPLES) / used;
    HW_TRY(hw_folds_deal(ctx, history, dealt, (uint32_t)each * dealt, 0, &work->folds));
    hw_span whole = ctx->span;
    for (uint32_t fold = 0; fold < used && fold < work->folds.dealt; fold++) {
        hw_span_begin(ctx, whole, (double)fold / used, (fold + 1.0) / used);
        HW_TRY(run_fold(ctx, work, fold));
    }
    HW_TRY(hw_blend_fit(ctx, work->as_recorded.examples, work->as_recorded.count,
                        &model->fits.as_recorded));
    return hw_blend_fit(ctx, work->thinned.examples, work->thinned.count, &model->fits.thinned);
}

static void clear_set(const example_set *set) {
    for (uint32_t i = 0; i < set->count; i++)
        hw_free(set->examples[i].signals);
}

hw_status hw_model_validate(hw_context *ctx, hw_graph *graph, hw_model *model) {
    hw_mark mark = hw_scratch_mark(ctx);
    validation work = {.network.graph = hw_graph_retain(graph), .whole = model};
    hw_status status = validate(ctx, &work, model);
    clear_set(&work.as_recorded);
    clear_set(&work.thinned);
    hw_network_clear(&work.network);
    hw_scratch_release(ctx, mark);
    return status;
}
