/* Trials on simulated cascades. They spread on the whole graph, and the methods see a network of
 * their own when edges are hidden, so that nothing, calibration included, can use what they lack.
 */
#include <inttypes.h>
#include <math.h>

#include "evaluate/tally.h"
#include "spread/hide.h"
#include "spread/thin.h"

/* The hidden edges are drawn afresh a few times, so that one unlucky draw does not colour the whole
 * result. Each draw costs a copy of the graph and a calibration, which enough trials must share. */
enum {
    MOST_THINNINGS = 8,
    LEAST_TRIALS_PER_THINNING = 125,
    EDGES_PER_TRIAL = 1000
};

typedef struct trials {
    const hw_evaluation *evaluation;
    hw_report *report;
    hw_spreader spreader;
    hw_network own; /* what the methods see, when that is not the resident network */
} trials;

/* Whether the source is the only candidate, which is when no other sharer has an edge to it. */
static bool is_certain(const hw_spreader *spreader) {
    uint32_t source = spreader->shares[0].node;
    for (uint32_t i = 1; i < spreader->size; i++)
        if (hw_graph_find_edge(spreader->graph, spreader->shares[i].node, source) != HW_NO_EDGE)
            return false;
    return true;
}

static hw_status draw(hw_context *ctx, trials *run) {
    const hw_evaluation *evaluation = run->evaluation;
    hw_spreader *spreader = &run->spreader;
    bool keep_certain = evaluation->keep_certain || evaluation->completeness.sharers < 1 ||
                        evaluation->completeness.edges < 1 || evaluation->source_hidden > 0 ||
                        evaluation->late_start > 0;
    for (uint64_t began = spreader->work; spreader->work - began < HW_SPREAD_PATIENCE;) {
        HW_TRY(hw_spreader_draw(ctx, spreader, HW_NO_NODE, evaluation->min_size,
                                evaluation->max_size, HW_SPREAD_PATIENCE));
        if (keep_certain || !is_certain(spreader))
            return HW_OK;
        run->report->certain++;
    }
    return hw_fail_field(ctx, HW_ERR_UNPROCESSABLE, "no_cascade", "keep_certain",
                         "All %" PRIu64 " simulated cascades of that size had just one possible "
                         "source, as on a graph without cycles. Set keep_certain to count them, or "
                         "a completeness below 1 to make them harder.",
                         run->report->certain);
}

static hw_status put_to_methods(hw_context *ctx, const hw_spreader *spreader, hw_tally *tally,
                                hw_network *network) {
    hw_mark mark = hw_scratch_mark(ctx);
    hw_sharer *active = hw_spreader_sharers(ctx, spreader);
    if (!active)
        return HW_ERR_MEMORY;
    HW_TRY(hw_tally_trial(ctx, tally, network, active, spreader->size, spreader->stopped));
    hw_scratch_release(ctx, mark);
    return HW_OK;
}

static uint32_t trials_per_thinning(const hw_graph *graph, uint32_t count) {
    return (uint32_t)fmax(fmax(LEAST_TRIALS_PER_THINNING, ceil((double)count / MOST_THINNINGS)),
                          ((double)graph->edge_count + graph->ids.count) / EDGES_PER_TRIAL);
}

static hw_status run_trials(hw_context *ctx, trials *run, hw_network *network, hw_tally *tally) {
    const hw_evaluation *evaluation = run->evaluation;
    gsl_rng *rng = hw_random_create(ctx, evaluation->seed, HW_STREAM_EDGES);
    run->spreader.rng = hw_random_create(ctx, evaluation->seed, HW_STREAM_CASCADES);
    if (!rng || !run->spreader.rng)
        return HW_ERR_MEMORY;
    uint32_t period = trials_per_thinning(network->graph, evaluation->trials);
    for (uint32_t trial = 0; trial < evaluation->trials; trial++) {
        hw_status status = draw(ctx, run);
        if (status == HW_ERR_UNPROCESSABLE && trial > 0) {
            hw_warn(&run->report->warnings, "few_cascades",
                    "Suitable cascades are so rare on this graph that only %u of the %u trials "
                    "were run. Widen min_size and max_size, or set keep_certain.",
                    trial, evaluation->trials);
            break;
        }
        HW_TRY(status);
        if (evaluation->completeness.edges < 1 && trial % period == 0) {
            hw_network_clear(&run->own);
            HW_TRY(hw_graph_thin(ctx, network->graph, evaluation->completeness.edges, rng,
                                 &run->own.graph));
        }
        HW_TRY(put_to_methods(ctx, &run->spreader, tally, run->own.graph ? &run->own : network));
        if (evaluation->progress)
            evaluation->progress(evaluation->progress_state, (trial + 1.0) / evaluation->trials);
    }
    return HW_OK;
}

hw_status hw_trials_simulated(hw_context *ctx, hw_network *network, const hw_evaluation *evaluation,
                              hw_tally *tally, hw_report *report) {
    trials run = {.evaluation = evaluation,
                  .report = report,
                  .spreader = {.graph = network->graph,
                               .model = evaluation->model,
                               .delay = evaluation->delay,
                               .recovery = evaluation->recovery,
                               .stop_at = evaluation->stop_at}};
    if (network->history) {
        run.own.graph = hw_graph_retain(network->graph);
        hw_warn(&report->warnings, "history_ignored",
                "Simulated cascades owe nothing to the graph's past ones, so the methods ran "
                "without what was learned from those. Use `\"on\": \"history\"` to measure that.");
    }
    hw_status status = run_trials(ctx, &run, network, tally);
    report->truths[HW_TRUTH_SIMULATED] = report->trials;
    report->too_small = run.spreader.too_small;
    report->too_large = run.spreader.too_large;
    hw_spreader_clear(&run.spreader);
    hw_network_clear(&run.own);
    return status;
}
