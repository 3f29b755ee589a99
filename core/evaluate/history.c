/* Trials on the network's past cascades. They are dealt into folds, and
 * each fold is put to a network that has learned everything afresh without it, calibration
 * included. The resident model has seen them all, and is never used. */
#include "evaluate/tally.h"
#include "history/folds.h"
#include "spread/thin.h"

enum {
    FOLDS = 5,
    /* Trials that take no more than one in this many cascades are held out all at once. */
    SMALL_PART = 10
};

typedef struct trials {
    const hw_evaluation *evaluation;
    const hw_history *history;
    hw_tally *tally;
    hw_report *report;
    hw_folds folds;
    bool recalls, learns; /* some method would use the other cascades, or a model of them */
    hw_network own;       /* what the methods see */
} trials;

/* Marks in `scored`, unless that is NULL, the cascades that can be trials, and counts them. */
static uint32_t count_usable(const hw_history *history, const hw_evaluation *evaluation,
                             bool *scored, hw_report *report) {
    uint32_t count = 0;
    for (uint32_t cascade = 0; cascade < history->count; cascade++) {
        uint32_t size = hw_history_size(history, cascade);
        bool small = size < evaluation->min_size || size < 2;
        bool large = !small && evaluation->max_size && size > evaluation->max_size;
        bool fit = !small && !large && hw_history_starters(history, cascade) == 1;
        report->too_small += small;
        report->too_large += large;
        count += fit;
        if (scored)
            scored[cascade] = fit;
    }
    return count;
}

hw_status hw_trials_history_check(hw_context *ctx, const hw_network *network,
                                  const hw_evaluation *evaluation) {
    hw_report report = {0};
    if (!hw_history_count(network->history))
        return hw_fail_field(ctx, HW_ERR_UNPROCESSABLE, "no_history", "on",
                             "The graph has no past cascades to evaluate on. Upload some, or use "
                             "`\"on\": \"simulated\"`.");
    if (evaluation->times && !network->history->time)
        return hw_fail_field(ctx, HW_ERR_UNPROCESSABLE, "no_times", "times",
                             "The graph's past cascades have no times. Upload them with times, or "
                             "leave out `times`.");
    if (!count_usable(network->history, evaluation, NULL, &report))
        return hw_fail_field(ctx, HW_ERR_UNPROCESSABLE, "no_cascade", "min_size",
                             "None of the %u past cascades has one clear source, two sharers or "
                             "more, and a size within min_size and max_size. Widen those, or "
                             "upload more.",
                             network->history->count);
    return HW_OK;
}

static hw_status put_to_methods(hw_context *ctx, trials *run, uint32_t cascade) {
    static const hw_truth truths[] = {[HW_ORIGIN_GIVEN] = HW_TRUTH_STATED,
                                      [HW_ORIGIN_RECORDED] = HW_TRUTH_RECORDED,
                                      [HW_ORIGIN_GROUPED] = HW_TRUTH_EARLIEST};
    const hw_evaluation *evaluation = run->evaluation;
    uint32_t size = hw_history_size(run->history, cascade);
    bool ongoing = evaluation->stop_at && size > evaluation->stop_at;
    if (ongoing)
        size = evaluation->stop_at;
    hw_mark mark = hw_scratch_mark(ctx);
    hw_sharer *active = hw_history_sharers(ctx, run->history, cascade);
    if (!active)
        return HW_ERR_MEMORY;
    HW_TRY(hw_tally_trial(ctx, run->tally, &run->own, active, size, ongoing));
    hw_scratch_release(ctx, mark);
    run->report->truths[truths[run->history->origin[cascade]]]++;
    if (evaluation->progress)
        evaluation->progress(evaluation->progress_state,
                             (double)run->report->trials / run->folds.dealt);
    return HW_OK;
}

static hw_status run_fold(hw_context *ctx, trials *run, uint32_t fold) {
    hw_network *own = &run->own;
    hw_model_release(own->model);
    hw_history_release(own->history);
    own->model = NULL;
    own->history = NULL;
    if (run->recalls)
        HW_TRY(hw_history_without(ctx, run->history, run->folds.fold, fold, &own->history));
    if (run->learns && hw_history_count(own->history))
        HW_TRY(hw_model_learn(ctx, own->graph, own->history, &own->model));
    for (uint32_t cascade = 0; cascade < run->history->count; cascade++)
        if (run->folds.fold[cascade] == fold && run->folds.scored[cascade])
            HW_TRY(put_to_methods(ctx, run, cascade));
    return HW_OK;
}

static hw_status run_trials(hw_context *ctx, trials *run, hw_graph *graph) {
    const hw_evaluation *evaluation = run->evaluation;
    const hw_history *history = run->history;
    gsl_rng *rng = hw_random_create(ctx, evaluation->seed, HW_STREAM_EDGES);
    run->folds.scored = hw_scratch(ctx, history->count, sizeof *run->folds.scored);
    if (!rng || !run->folds.scored)
        return HW_ERR_MEMORY;
    uint32_t fit = count_usable(history, evaluation, run->folds.scored, run->report);
    uint32_t wanted = fit < evaluation->trials ? fit : evaluation->trials;
    uint32_t count = wanted <= history->count / SMALL_PART ? 1 : FOLDS;
    HW_TRY(hw_folds_deal(ctx, history, count, wanted, evaluation->seed, &run->folds));
    if (run->folds.dealt < evaluation->trials)
        hw_warn(&run->report->warnings, "few_cascades",
                "Only %u of the %u trials were run: each past cascade is scored once, and only if "
                "it has one clear source and a size within min_size and max_size.",
                run->folds.dealt, evaluation->trials);
    if (evaluation->completeness.edges < 1)
        HW_TRY(hw_graph_thin(ctx, graph, evaluation->completeness.edges, rng, &run->own.graph));
    else
        run->own.graph = hw_graph_retain(graph);
    for (uint32_t fold = 0; fold < count && fold < run->folds.dealt; fold++)
        HW_TRY(run_fold(ctx, run, fold));
    return HW_OK;
}

hw_status hw_trials_history(hw_context *ctx, hw_network *network, const hw_evaluation *evaluation,
                            hw_tally *tally, hw_report *report) {
    hw_history *history = NULL;
    HW_TRY(hw_history_fold(ctx, network->history, &history));
    trials run = {.evaluation = evaluation, .history = history, .tally = tally, .report = report};
    for (size_t i = 0; i < evaluation->contender_count; i++) {
        const hw_method *method = evaluation->contenders[i].method;
        hw_method_summary summary = hw_method_summarise(method);
        run.learns |=
            method == hw_query_default().method || (summary.needs_history && summary.probabilistic);
        run.recalls |= run.learns || summary.needs_history;
    }
    hw_status status = run_trials(ctx, &run, network->graph);
    hw_network_clear(&run.own);
    hw_history_release(history);
    return status;
}
