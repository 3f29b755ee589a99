/* Fits the ranker to a history, on cascades that are put to a model which never saw them.
 *
 * Requests are mostly about messages that come after the history, when other accounts may have
 * taken to starting them. So the latest cascades are split into runs, each up to a quarter of the
 * history, and a run is put to a model of only the cascades before it. A small history cannot spare
 * so much. It is shuffled and split ten ways, and each run is put to a model of all the others. */
#include <gsl/gsl_randist.h>
#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>

#include "base/parallel.h"
#include "history/folds.h"
#include "model/model.h"
#include "model/ranker/real_cases.h"

/* These bound the work, however large the history. */
#define SHARES_LEARNED 1e6 /* over all folds, unless one fold has more */
#define SHARES_SCORED 1.2e5
#define MOST_SCORED 600.0 /* cascades */
/* The longest run, as a share of the history. */
#define LONGEST_RUN 0.25
/* The share of this stage's time that has passed when the fits begin. It only paces the progress.
 */
#define AFTER_FOLDS 0.8

enum {
    MOST_FOLDS = 10,
    LEAST_BY_TIME = 800 /* cascades: the most that are scored, and some to come before them */
};

typedef struct validation {
    hw_network *network;
    const hw_model *whole;
    hw_folds copies;                /* each `fold` is a cascade and its copies */
    size_t *by_time;                /* all the cascades, oldest first */
    uint32_t *scored;               /* places in `by_time`, ascending */
    uint32_t used;                  /* folds */
    uint32_t first[MOST_FOLDS + 1]; /* each fold's places in `scored` and `cases` */
    bool shuffled;                  /* `by_time` is in a random order instead */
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
                             (uint32_t)job->work->by_time[job->work->scored[place]]);
}

/* Marks with a 1 the cascades that a run's model must not see, or returns NULL. */
static uint32_t *mark_unseen(hw_context *ctx, const validation *work, size_t fold) {
    uint32_t count = work->whole->history->count, begin = work->scored[work->first[fold]];
    uint32_t *unseen = hw_scratch_zero(ctx, count, sizeof *unseen);
    bool *in_run = hw_scratch_zero(ctx, work->copies.dealt, sizeof *in_run);
    if (!unseen || !in_run)
        return NULL;
    for (uint32_t i = work->first[fold]; i < work->first[fold + 1]; i++)
        in_run[work->copies.fold[work->by_time[work->scored[i]]]] = true;
    for (uint32_t place = 0; place < count; place++) {
        uint32_t copy = work->copies.fold[work->by_time[place]];
        unseen[work->by_time[place]] =
            (!work->shuffled && place >= begin) || (copy != HW_NO_NODE && in_run[copy]);
    }
    return unseen;
}

static hw_status run_fold(hw_context *ctx, void *state, void *workspace, size_t fold) {
    (void)workspace;
    validation *work = state;
    hw_span whole = ctx->span;
    hw_model *rest;
    const uint32_t *unseen = mark_unseen(ctx, work, fold);
    if (!unseen)
        return HW_ERR_MEMORY;
    hw_span_begin(ctx, whole, 0, 0.5);
    hw_status status = hw_model_without(ctx, work->network->graph, work->whole, unseen, 1, &rest);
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

/* Orders the cascades by when they began. If their starts lie closer together than one of them
 * lasts, as when each is timed from its own first post, the order of uploading says more. */
static hw_status order_by_time(hw_context *ctx, const hw_history *history, size_t *by_time) {
    uint32_t count = history->count;
    double *start = hw_scratch(ctx, count, sizeof *start);
    double *length = hw_scratch(ctx, count, sizeof *length);
    if (!start || !length)
        return HW_ERR_MEMORY;
    bool dated = history->time;
    for (uint32_t cascade = 0; dated && cascade < count; cascade++) {
        double first = NAN, last = NAN;
        for (uint32_t i = history->start[cascade]; i < history->start[cascade + 1]; i++) {
            first = fmin(first, history->time[i]);
            last = fmax(last, history->time[i]);
        }
        start[cascade] = first;
        length[cascade] = last - first;
        dated = !isnan(first);
    }
    if (dated) {
        gsl_sort_index(by_time, start, 1, count);
        dated = start[by_time[count - 1 - count / 4]] - start[by_time[count / 4]] >
                gsl_stats_median(length, 1, count);
    }
    for (uint32_t cascade = 0; !dated && cascade < count; cascade++)
        by_time[cascade] = cascade;
    return HW_OK;
}

static hw_status shuffle(hw_context *ctx, uint32_t count, size_t *order) {
    gsl_rng *rng = hw_random_create(ctx, 0, 0);
    if (!rng)
        return HW_ERR_MEMORY;
    for (uint32_t cascade = 0; cascade < count; cascade++)
        order[cascade] = cascade;
    gsl_ran_shuffle(rng, order, count, sizeof *order);
    return HW_OK;
}

static hw_status choose_cascades(hw_context *ctx, validation *work) {
    const hw_history *history = work->whole->history;
    bool *usable = work->copies.scored = hw_scratch(ctx, history->count, sizeof *usable);
    work->by_time = hw_scratch(ctx, history->count, sizeof *work->by_time);
    work->scored = hw_scratch(ctx, history->count, sizeof *work->scored);
    if (!usable || !work->by_time || !work->scored)
        return HW_ERR_MEMORY;
    for (uint32_t cascade = 0; cascade < history->count; cascade++)
        usable[cascade] = hw_real_case_is_usable(history, cascade);
    HW_TRY(hw_folds_deal(ctx, history, UINT32_MAX, UINT32_MAX, 0, &work->copies));
    if (!work->copies.dealt)
        return HW_OK;
    work->shuffled = history->count < LEAST_BY_TIME;
    HW_TRY(work->shuffled ? shuffle(ctx, history->count, work->by_time)
                          : order_by_time(ctx, history, work->by_time));
    double affordable = SHARES_LEARNED / (history->start[history->count] + 1), shares = 0;
    uint32_t runs = (uint32_t)fmin(fmax(affordable, 1), MOST_FOLDS), count = 0;
    if (!work->shuffled)
        runs = (uint32_t)fmin(runs, ceil(MOST_SCORED / (LONGEST_RUN * history->count)));
    double most = fmin(MOST_SCORED, ceil(runs * LONGEST_RUN * history->count));
    work->scored += history->count;
    for (uint32_t place = history->count; place-- > 0 && count < most && shares < SHARES_SCORED;) {
        uint32_t cascade = (uint32_t)work->by_time[place];
        if (usable[cascade]) {
            *--work->scored = place;
            count++;
            shares += fmin(hw_history_size(history, cascade), HW_LONGEST_TRAINING_CASE);
        }
    }
    work->used = runs < count ? runs : count;
    for (uint32_t run = 1; run <= work->used; run++)
        work->first[run] = count * run / work->used;
    return HW_OK;
}

/* What the fits are shrunk toward. */
static void set_priors(hw_history_fits *fits) {
    for (int kind = 0; kind < HW_HISTORY_FITS; kind++) {
        hw_ranker *ranker = &fits->ranker[kind];
        const hw_ranker *shipped = &hw_public_fits()->ranker[kind];
        hw_ranker_usual(ranker);
        const hw_signal *signal;
        for (uint32_t number = 0; hw_column_at(number, &signal); number++)
            for (int logit = 0; logit < HW_NESTS; logit++)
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
