#include "model/ranker/real_cases.h"

#include <assert.h>
#include <string.h>

#include "base/parallel.h"
#include "model/model.h"
#include "spread/hide.h"

/* A partial cut keeps a share of the sharers that is uniform between these. */
#define LEAST_KEPT 0.15
#define MOST_KEPT 0.8
/* So many partial cuts instead begin late, though the request does not say so. */
#define LATE_STARTS 0.3
/* The share of the whole timed lists that keep their `via`, as a stored message does. */
#define WITH_VIA 0.5
/* The share of the lists that get a mistyped id, as requests do and histories do not. */
#define MISTYPED 0.2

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

/* A cascade's first sharers, with a time for each. The source is put just ahead of the rest if need
 * be, and if any other has no time their places serve instead. */
static hw_sharer *list_in_order(hw_context *ctx, const hw_history *history, uint32_t cascade,
                                uint32_t count) {
    hw_sharer *sharers = hw_history_sharers(ctx, history, cascade);
    if (!sharers)
        return NULL;
    bool timed = true;
    for (uint32_t i = 1; i < count; i++)
        timed &= !isnan(sharers[i].time);
    for (uint32_t i = 0; i < count; i++)
        sharers[i] = (hw_sharer){
            .id = sharers[i].id, .time = timed ? sharers[i].time : i, .via = sharers[i].via};
    if (!(sharers[0].time < sharers[1].time))
        sharers[0].time = sharers[1].time - 1;
    return sharers;
}

/* Leaves `*example` NULL for a case that has nothing to teach the ranker in hand. */
static hw_status ask(hw_context *ctx, hw_case_reader reader, const hw_training_case *drawn,
                     bool timed, bool with_source, hw_example **example) {
    hw_candidates candidates = {.activity = reader.model ? &reader.model->activity : NULL,
                                .edges = reader.model ? &reader.model->edges : NULL};
    HW_TRY(hw_training_case_open(ctx, reader.network, drawn, with_source, false, &candidates));
    if (!candidates.order || candidates.order->timed != timed)
        return HW_OK;
    HW_TRY(hw_candidates_find(ctx, &candidates));
    const hw_ranker *guide = reader.guide ? &reader.guide->ranker[timed ? HW_LIST_KINDS : 0] : NULL;
    return hw_example_make(ctx, &candidates, drawn->sharers[0].id, with_source, guide, example);
}

/* What is hidden in a cut that lacks the source, and in the one after it that has the source. */
static hw_hiding draw_hiding(gsl_rng *rng, int cut, bool timed, size_t count) {
    hw_hiding hiding = {.times = !timed};
    double lot = gsl_rng_uniform(rng);
    if (cut == HW_WHOLE_WITHOUT_SOURCE)
        hiding.keep_via = timed && lot < WITH_VIA;
    else if (cut == HW_BEGUN_LATE || lot < LATE_STARTS)
        hiding.early = hw_draw_missed(rng, count);
    else
        hiding.sharers = 1 - LEAST_KEPT - (MOST_KEPT - LEAST_KEPT) * gsl_rng_uniform(rng);
    return hiding;
}

static void mistype(gsl_rng *rng, hw_training_case *drawn) {
    static const hw_text nobody = {" ", 1}; /* ids are trimmed, so no account has this one */
    if (drawn->count < 3 || gsl_rng_uniform(rng) >= MISTYPED)
        return;
    hw_sharer *sharer = &drawn->sharers[1 + gsl_rng_uniform_int(rng, drawn->count - 1)];
    *sharer = (hw_sharer){.id = nobody, .time = sharer->time, .span = sharer->span};
}

/* Marks the examples that can teach whether the source is listed. None can where the first sharer
 * is only the earliest that was collected. And several trees of reshares must not come to mean that
 * the source is missing, since the posts of a link look the same. */
static void mark_complete(hw_example **cuts, bool grouped) {
    for (int cut = 0; cut < HW_CUTS; cut++)
        if (cuts[cut])
            cuts[cut]->complete = !grouped && cut != HW_BEGUN_LATE;
    hw_example *with = cuts[HW_WHOLE], *without = cuts[HW_WHOLE_WITHOUT_SOURCE];
    if (with && without && with->choices.tree && !without->choices.tree)
        without->complete = false;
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
    for (int timed = 0; timed < 2; timed++) {
        hw_example **cuts = cases->examples[timed] + place * HW_CUTS;
        hw_training_case drawn = {sharers, .stated = {NAN, NAN}};
        for (int cut = 0; cut < HW_CUTS; cut++) {
            bool with_source = cut == HW_WHOLE || cut == HW_PART;
            if (!with_source) {
                memcpy(sharers, whole, count * sizeof *sharers);
                drawn.count = hw_hide(rng, draw_hiding(rng, cut, timed, count), sharers, count);
                hw_training_case_spoil(rng, HW_WRONG_CLOCKS, &drawn);
                mistype(rng, &drawn);
            }
            hw_mark mark = hw_scratch_mark(ctx);
            hw_status status =
                drawn.count > 1 ? ask(ctx, reader, &drawn, timed, with_source, &cuts[cut]) : HW_OK;
            /* One case that cannot be solved is no reason to refuse the rest. */
            if (status != HW_OK && status != HW_ERR_UNPROCESSABLE)
                return status;
            hw_scratch_release(ctx, mark);
        }
        mark_complete(cuts, history->origin[cascade] == HW_ORIGIN_GROUPED);
    }
    return HW_OK;
}

typedef struct fitting {
    const hw_real_cases *cases;
    const float *weights;
    unsigned has;
    hw_history_fits *fits;
} fitting;

/* What each cut counts for in the fit for each kind of list. */
static const float CUT_WEIGHTS[HW_LIST_KINDS][HW_CUTS] = {
    [HW_LIST_USUAL] = {2 / 3.0F, 2 / 3.0F, 1 / 3.0F, 1 / 3.0F, 0},
    [HW_LIST_SPARSE] = {0, 0, 1, 1, 0},
    [HW_LIST_LATE] = {0, 0, 0, 0, 1}};

static void count_cascades(const hw_real_cases *cases, bool timed, hw_ranker *ranker) {
    ranker->cascades = (uint32_t)cases->cascades;
    ranker->complete = ranker->trees = 0;
    for (size_t i = 0; i < cases->cascades; i++) {
        const hw_example *whole = cases->examples[timed][i * HW_CUTS + HW_WHOLE];
        ranker->complete += whole && whole->complete;
        ranker->trees += whole && whole->complete && whole->choices.tree;
    }
}

static hw_status fit_kind(hw_context *ctx, const fitting *job, bool timed, hw_list_kind kind,
                          hw_ranker *ranker) {
    size_t count = job->cases->cascades * HW_CUTS;
    float *weights = hw_scratch(ctx, count, sizeof *weights);
    if (!weights)
        return HW_ERR_MEMORY;
    for (size_t i = 0; i < count; i++)
        weights[i] =
            (job->weights ? job->weights[i / HW_CUTS] : 1) * CUT_WEIGHTS[kind][i % HW_CUTS];
    count_cascades(job->cases, timed, ranker);
    hw_examples examples = {job->cases->examples[timed], weights, count,
                            .has = job->has | (timed ? HW_HAS_TIMES : HW_HAS_NO_TIMES)};
    return hw_ranker_fit(ctx, &examples, ranker);
}

/* A late start is a kind of sparse list, so its fit begins from that one. */
static hw_status fit_one(hw_context *ctx, void *state, void *workspace, size_t item) {
    (void)workspace;
    const fitting *job = state;
    bool timed = item / 2, sparse = item % 2;
    hw_ranker *rankers = job->fits->ranker + (timed ? HW_LIST_KINDS : 0);
    if (!sparse)
        return fit_kind(ctx, job, timed, HW_LIST_USUAL, &rankers[HW_LIST_USUAL]);
    HW_TRY(fit_kind(ctx, job, timed, HW_LIST_SPARSE, &rankers[HW_LIST_SPARSE]));
    rankers[HW_LIST_LATE] = rankers[HW_LIST_SPARSE];
    return fit_kind(ctx, job, timed, HW_LIST_LATE, &rankers[HW_LIST_LATE]);
}

hw_status hw_real_cases_fit(hw_context *ctx, const hw_real_cases *cases, const float *weights,
                            bool with_history, hw_history_fits *fits) {
    fitting job = {cases, weights, HW_HAS_FINISHED | (with_history ? HW_HAS_HISTORY : 0), fits};
    fits->cascades = (uint32_t)cases->cascades;
    return hw_parallel_for(ctx,
                           &(hw_loop){.count = 4, .state = &job, .step = fit_one, .reports = true});
}
