/* What signals share. */
#include "model/signals/signal.h"

#include <gsl/gsl_sort_double.h>
#include <stdarg.h>
#include <stdio.h>

/* The part of a score that is spread evenly. With less, one wrong edge could outvote all else. */
#define EVEN_PART 1e-3
/* Log odds beyond this tell a linear ranker nothing more. */
#define MOST_LOG_ODDS 10.0
/* Sizes are taken against this, so that a coefficient by size is 0 for a list of usual length. */
#define USUAL_SIZE 20.0

/* The constants of hw_graph_relevance, chosen on the training cascades of the public sets. */
#define SCARCE_FOLLOWERS 1.5
#define CLOSE_KNIT 3.0
#define WITH_HISTORY 0.5

enum {
    REASON_BYTES = 160
};

void hw_reason_add(hw_reasons *reasons, const char *code, const char *format, ...) {
    if (reasons->count == HW_MOST_REASONS || reasons->failed)
        return;
    char *message = hw_scratch(reasons->ctx, REASON_BYTES, 1);
    reasons->failed = !message;
    if (!message)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, REASON_BYTES, format, arguments);
    va_end(arguments);
    reasons->items[reasons->count++] = (hw_reason){code, message};
}

void hw_log_shares(double *values, uint32_t first, uint32_t end) {
    double total = 0;
    for (uint32_t i = first; i < end; i++)
        total += values[i];
    for (uint32_t i = first; i < end; i++)
        values[i] = log((total > 0 ? values[i] / total : 0) + EVEN_PART / (end - first));
}

double hw_log_shares_of_logs(double *values, uint32_t first, uint32_t end) {
    double most = -INFINITY, total = 0;
    for (uint32_t i = first; i < end; i++)
        most = values[i] > most ? values[i] : most;
    for (uint32_t i = first; i < end; i++) {
        values[i] = exp(values[i] - most);
        total += values[i];
    }
    hw_log_shares(values, first, end);
    return most + log(total);
}

double hw_bounded_odds(double log_odds) {
    return fmin(fmax(log_odds, -MOST_LOG_ODDS), MOST_LOG_ODDS);
}

hw_status hw_candidates_add_best(hw_context *ctx, hw_candidates *candidates, hw_proposals proposed,
                                 uint32_t most) {
    size_t count = proposed.count < most ? proposed.count : most;
    size_t *best = hw_scratch(ctx, count, sizeof *best);
    if (!best)
        return HW_ERR_MEMORY;
    gsl_sort_largest_index(best, count, proposed.merit, 1, proposed.count);
    for (size_t i = 0; i < count && proposed.merit[best[i]] > 0; i++)
        hw_candidates_add(candidates, proposed.node ? proposed.node[best[i]] : HW_NO_NODE,
                          proposed.account ? proposed.account[best[i]] : HW_NO_NODE);
    return HW_OK;
}

void hw_reason_add_reached(hw_reasons *reasons, uint32_t reached, uint32_t sharers) {
    if (reached)
        hw_reason_add(reasons, "reaches_sharers",
                      "The message could have passed from it, sharer to sharer, to %u of the "
                      "other %u.",
                      reached, sharers - 1);
}

void hw_reason_add_followers(hw_reasons *reasons, uint32_t followers, uint32_t sharers) {
    if (followers)
        hw_reason_add(reasons, "followed_by_sharers", "%u of the %u sharers %s it.", followers,
                      sharers, followers == 1 ? "follows" : "follow");
}

double hw_relative_size(const hw_candidates *candidates) {
    return log(fmin(candidates->sharers, HW_LONGEST_TRAINING_CASE) / USUAL_SIZE);
}

double hw_graph_relevance(const hw_candidates *candidates) {
    const hw_case *inquiry = candidates->inquiry;
    const hw_graph *graph = inquiry->graph;
    if (candidates->activity)
        return WITH_HISTORY;
    if (inquiry->query->ongoing || hw_has_probabilities(graph))
        return 1;
    double followers = 0, followees = 0, to_itself = 0, mean = 0;
    for (uint32_t i = 0; i < candidates->sharers; i++) {
        double out = hw_out_degree(graph, candidates->node[i]);
        double in = hw_in_degree(graph, candidates->node[i]);
        followers += out;
        followees += in;
        to_itself += out * in;
        mean += log1p(out) / candidates->sharers;
    }
    double expected = (followers * followees - to_itself) / fmax(graph->edge_count, 1);
    double affinity = log1p(inquiry->active.start[candidates->sharers]) - log1p(expected);
    return fmin(fmax(exp(SCARCE_FOLLOWERS - mean), affinity / CLOSE_KNIT), 1);
}
