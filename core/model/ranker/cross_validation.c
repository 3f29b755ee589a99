/* Fits the ranker to a history. Each cascade that it uses is put to a model that never saw it. A
 * small history is split ten ways; a large one needs only a part held out, and could not afford to
 * be learned ten times. */
#include "base/parallel.h"
#include "history/folds.h"
#include "model/model.h"
#include "model/ranker/real_cases.h"

/* These bound the work, however large the history. */
#define SHARES_LEARNED 1e6 /* over all folds, unless one fold has more */
#define SHARES_SCORED 1.2e5
#define MOST_SCORED 600.0 /* cascades */
/* The share of this stage's time that has passed when the fits begin. It only paces the progress.
 */
#define AFTER_FOLDS 0.8

enum {
    MOST_FOLDS = 10,
    LEAST_FOLDS = 3 /* dealt; fewer may be used */
};

typedef struct validation {
    hw_network *network;
    const hw_model *whole;
    hw_folds folds;
    uint32_t used;                  /* folds */
    uint32_t first[MOST_FOLDS + 1]; /* each fold's places in `scored` and `cases` */
    uint32_t *scored;
    hw_real_cases cases;
} validation;

typedef struct fold_job {
    validation *work;
    hw_case_reader reader;
    uint32_t first;
} fold_job;

static hw_status read_cascade(hw_context *ctx, void *state, void *workspace, size_t item) {
    (void)workspace;
    const fold_job *job = state;
    size_t place = job->first + item;
    return hw_real_cases_add(ctx, &job->work->cases, place, job->reader, job->work->whole->history,
                             job->work->scored[place]);
}

static hw_status run_fold(hw_context *ctx, void *state, void *workspace, size_t fold) {
    (void)workspace;
    validation *work = state;
    hw_span whole = ctx->span;
    hw_model *rest;
    hw_span_begin(ctx, whole, 0, 0.5);
    hw_status status = hw_model_without(ctx, work->network->graph, work->whole, work->folds.fold,
                                        (uint32_t)fold, &rest);
    fold_job job = {work, {work->network, rest, &work->whole->fits}, work->first[fold]};
    hw_span_begin(ctx, whole, 0.5, 1);
    if (status == HW_OK)
        status = hw_parallel_for(ctx, &(hw_loop){.count = work->first[fold + 1] - job.first,
                                                 .state = &job,
                                                 .step = read_cascade,
                                                 .reports = true});
    ctx->span = whole;
    hw_model_release(rest);
    return status;
}

static hw_status choose_cascades(hw_context *ctx, validation *work) {
    const hw_history *history = work->whole->history;
    work->folds.scored = hw_scratch(ctx, history->count, sizeof *work->folds.scored);
    work->scored = hw_scratch(ctx, history->count, sizeof *work->scored);
    if (!work->folds.scored || !work->scored)
        return HW_ERR_MEMORY;
    double usable = 0, shares = 1;
    for (uint32_t cascade = 0; cascade < history->count; cascade++) {
        work->folds.scored[cascade] = hw_real_case_is_usable(history, cascade);
        if (work->folds.scored[cascade]) {
            usable++;
            shares += fmin(hw_history_size(history, cascade), HW_LONGEST_TRAINING_CASE);
        }
    }
    double affordable = SHARES_LEARNED / (history->start[history->count] + 1);
    uint32_t used = (uint32_t)fmin(fmax(affordable, 1), MOST_FOLDS);
    uint32_t dealt = used > LEAST_FOLDS ? used : LEAST_FOLDS;
    double each = ceil(fmin(SHARES_SCORED * usable / shares, MOST_SCORED) / used);
    HW_TRY(hw_folds_deal(ctx, history, dealt, (uint32_t)each * dealt, 0, &work->folds));
    work->used = used < work->folds.dealt ? used : work->folds.dealt;
    for (uint32_t fold = 0, count = 0; fold < work->used; fold++) {
        for (uint32_t cascade = 0; cascade < history->count; cascade++)
            if (work->folds.fold[cascade] == fold && work->folds.scored[cascade])
                work->scored[count++] = cascade;
        work->first[fold + 1] = count;
    }
    return HW_OK;
}

/* What the fits are shrunk toward. */
static void set_priors(hw_history_fits *fits) {
    for (int kind = 0; kind < 4; kind++) {
        hw_ranker *ranker = &fits->ranker[kind / 2][kind % 2];
        const hw_ranker *shipped = &hw_public_fits()->ranker[kind / 2][kind % 2];
        hw_ranker_usual(ranker);
        const hw_signal *signal;
        for (uint32_t number = 0; hw_column_at(number, &signal); number++)
            for (int logit = 0; logit < HW_WHETHER_LISTED; logit++)
                if (signal && !(signal->needs & HW_HAS_HISTORY))
                    ranker->coefficient[logit][number] = shipped->coefficient[logit][number];
    }
}

static hw_status validate(hw_context *ctx, validation *work, hw_model *model) {
    hw_span whole = ctx->span;
    set_priors(&model->fits);
    HW_TRY(choose_cascades(ctx, work));
    HW_TRY(hw_real_cases_create(ctx, work->first[work->used], &work->cases));
    hw_span_begin(ctx, whole, 0, AFTER_FOLDS);
    HW_TRY(hw_parallel_for(
        ctx, &(hw_loop){.count = work->used, .state = work, .step = run_fold, .reports = true}));
    hw_span_begin(ctx, whole, AFTER_FOLDS, 1);
    return hw_real_cases_fit(ctx, &work->cases, NULL, true, &model->fits);
}

hw_status hw_model_fit_ranker(hw_context *ctx, hw_graph *graph, hw_model *model) {
    hw_mark mark = hw_scratch_mark(ctx);
    hw_network network = {.graph = graph};
    validation work = {.network = &network, .whole = model};
    hw_status status = validate(ctx, &work, model);
    hw_real_cases_clear(&work.cases);
    hw_scratch_release(ctx, mark);
    return status;
}
