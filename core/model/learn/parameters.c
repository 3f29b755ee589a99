/* The parameters that all accounts share. Each pass runs em.c on a sample of the accounts, and its
 * expected counts give
 *
 *   the delays     by delay.c
 *   off_graph    = (shares along no uploaded edge + 0.5) / (shares + 5)
 *   prior_trials = the k that maximises log-likelihood(k) - 2 |log(k / 10)|
 *
 * The likelihood is a leave-one-out one, so the last is a choice by cross-validation. */
#include <math.h>

#include "base/parallel.h"
#include "model/learn/em.h"

/* Where the fit starts, and what a history of a few shares is shrunk toward. Set by hand. */
#define USUAL_PRIOR_TRIALS 10.0
#define USUAL_OFF_GRAPH 0.1
#define OFF_GRAPH_PRIOR_SHARES 5.0
/* Log-likelihood that another k must gain for each factor of e, which a few cascades cannot give.
 */
#define DEPARTURE_PENALTY 2.0

static const double PRIOR_TRIALS_TRIED[] = {1, 3, 10, 30, 100, 300};

enum {
    /* These bound the work, at about that of learning the edges from 700,000 shares. */
    SAMPLE_SHARES = 50000,
    SAMPLE_ITERATIONS = 8,
    PASSES_BEFORE = 5, /* the choice of k */
    PASSES_AFTER = 3,
    CHOICES = sizeof PRIOR_TRIALS_TRIED / sizeof *PRIOR_TRIALS_TRIED,
    PASSES = PASSES_BEFORE + CHOICES + PASSES_AFTER,
    /* The sample is dealt into parts whose counts are added in order, so that rounding does not
     * depend on the threads. */
    MOST_PARTS = 32,
    LEAST_PART_SHARES = 500
};

typedef struct fit {
    hw_em_problem problem; /* first, for hw_em_workspace_open */
    hw_em_parameters *parameters;
    uint32_t stride, parts; /* every stride-th account is in the sample */
    hw_em_counts *counts;   /* for each part; after a pass the first has the sum */
    int passes_done;
} fit;

static hw_status count_part(hw_context *ctx, void *state, void *workspace, size_t part) {
    const fit *self = state;
    size_t accounts = self->problem.activity->history->accounts.count, stride = self->stride;
    hw_mark mark = hw_scratch_mark(ctx);
    self->counts[part] = (hw_em_counts){0};
    for (size_t at = stride / 2 + part * stride; at < accounts; at += stride * self->parts) {
        hw_receiver receiver;
        HW_TRY(hw_receiver_gather(ctx, &self->problem, workspace, (uint32_t)at, &receiver));
        HW_TRY(hw_em_iterate(ctx, &receiver, &self->parameters->delay, SAMPLE_ITERATIONS,
                             &self->counts[part]));
        hw_scratch_release(ctx, mark);
    }
    return HW_OK;
}

static hw_status run_pass(hw_context *ctx, fit *self) {
    hw_loop loop = {self->parts, self, count_part, hw_em_workspace_open, .reports = false};
    HW_TRY(hw_parallel_for(ctx, &loop));
    hw_em_counts *sum = self->counts;
    for (const hw_em_counts *part = sum + 1; part < sum + self->parts; part++) {
        for (uint32_t bin = 0; bin < HW_DELAY_BINS; bin++) {
            sum->delays.arrived[bin] += part->delays.arrived[bin];
            sum->delays.pending[bin] += part->delays.pending[bin];
        }
        sum->activations += part->activations;
        sum->off_graph += part->off_graph;
        sum->log_likelihood += part->log_likelihood;
    }
    self->passes_done++;
    hw_progress(ctx, (double)self->passes_done / PASSES);
    return HW_OK;
}

static hw_status refit(hw_context *ctx, fit *self, int passes) {
    for (int pass = 0; pass < passes; pass++) {
        HW_TRY(run_pass(ctx, self));
        hw_delay_fit(&self->counts->delays, &self->parameters->delay);
        double off_graph = self->counts->off_graph + USUAL_OFF_GRAPH * OFF_GRAPH_PRIOR_SHARES;
        self->parameters->off_graph =
            fmin(off_graph / (self->counts->activations + OFF_GRAPH_PRIOR_SHARES), 1);
    }
    return HW_OK;
}

static hw_status choose_prior_trials(hw_context *ctx, fit *self) {
    double best = -INFINITY, chosen = USUAL_PRIOR_TRIALS;
    for (size_t i = 0; self->problem.graph->edge_count && i < CHOICES; i++) {
        double trials = PRIOR_TRIALS_TRIED[i];
        self->parameters->prior_trials = trials;
        HW_TRY(run_pass(ctx, self));
        double merit = self->counts->log_likelihood -
                       DEPARTURE_PENALTY * fabs(log(trials / USUAL_PRIOR_TRIALS));
        if (merit > best) {
            best = merit;
            chosen = trials;
        }
    }
    self->parameters->prior_trials = chosen;
    return HW_OK;
}

static hw_status run_fit(hw_context *ctx, const hw_graph *graph, const hw_activity *activity,
                         hw_em_parameters *parameters) {
    const hw_history *history = activity->history;
    uint32_t shares = history->start[history->count];
    uint32_t stride = shares / SAMPLE_SHARES + 1, parts = shares / LEAST_PART_SHARES + 1;
    fit self = {.parameters = parameters,
                .stride = stride < history->accounts.count ? stride : history->accounts.count,
                .parts = parts < MOST_PARTS ? parts : MOST_PARTS};
    self.problem = hw_em_problem_of(graph, activity, parameters);
    self.problem.account_of = hw_em_match_accounts(ctx, graph, &history->accounts);
    self.counts = hw_scratch(ctx, self.parts, sizeof *self.counts);
    if (!self.problem.account_of || !self.counts)
        return HW_ERR_MEMORY;
    parameters->prior_trials = USUAL_PRIOR_TRIALS;
    parameters->off_graph = USUAL_OFF_GRAPH;
    hw_delay_begin(history, activity->timed, &parameters->delay);
    HW_TRY(refit(ctx, &self, PASSES_BEFORE));
    HW_TRY(choose_prior_trials(ctx, &self));
    return refit(ctx, &self, PASSES_AFTER);
}

hw_status hw_em_fit(hw_context *ctx, const hw_graph *graph, const hw_activity *activity,
                    hw_em_parameters *parameters) {
    hw_mark mark = hw_scratch_mark(ctx);
    hw_status status = run_fit(ctx, graph, activity, parameters);
    hw_scratch_release(ctx, mark);
    return status;
}
