/* From drawn explanations (sampler.c) to a set of starters. An account's probability is the share
 * of the draws in which it is a starter. */
#include "model/starters/starters.h"

#include <gsl/gsl_statistics_double.h>
#include <stdlib.h>

#include "model/starters/sampler.h"

/* To say that several started it is to allege coordination. So most draws must have several, and
 * each further account must be a starter in this share of them. It was chosen on the benchmark's
 * training seeds: less names more wrong accounts, and more misses the count. */
#define FURTHER_STARTER 0.25

static const uint32_t *row_of(const hw_draws *draws, uint32_t draw) {
    return draws->starter + (size_t)draw * draws->nodes;
}

static bool most_have_several(const hw_draws *draws) {
    uint32_t several = 0;
    for (uint32_t draw = 0; draw < draws->count; draw++) {
        uint32_t starters = 0;
        for (uint32_t node = 0; node < draws->nodes; node++)
            starters += row_of(draws, draw)[node] == node;
        several += starters > 1;
    }
    return 2 * several > draws->count;
}

/* Counts the draws in which each node is a starter. */
static void count_starts(const hw_draws *draws, double *count) {
    for (uint32_t node = 0; node < draws->nodes; node++)
        count[node] = 0;
    for (uint32_t draw = 0; draw < draws->count; draw++)
        for (uint32_t node = 0; node < draws->nodes; node++)
            count[node] += row_of(draws, draw)[node] == node;
}

/* Strikes from each draw the starter of the tree that holds `node`, so that its rivals for the same
 * group are not taken for further starters. */
static void strike_group(hw_draws *draws, uint32_t node) {
    for (size_t draw = 0; draw < draws->count; draw++) {
        uint32_t *row = draws->starter + draw * draws->nodes;
        if (row[node] != HW_NO_NODE)
            row[row[node]] = HW_NO_NODE;
    }
}

static int likeliest_first(const void *left, const void *right) {
    const hw_starter *one = left, *other = right;
    if (one->probability != other->probability)
        return one->probability > other->probability ? -1 : 1;
    return hw_text_compare(one->id, other->id);
}

/* Names up to `number` starters, each the likeliest of those for a group that has none yet. */
static hw_status choose(hw_context *ctx, const hw_candidates *candidates, hw_draws *draws,
                        uint32_t number, hw_answer *answer) {
    double *starts = hw_scratch(ctx, draws->nodes, 2 * sizeof *starts);
    if (!starts)
        return HW_ERR_MEMORY;
    double *left = starts + draws->nodes;
    bool inferred = candidates->inquiry->query->sources == HW_SOURCES_AUTO;
    count_starts(draws, starts);
    while (answer->starter_count < number) {
        count_starts(draws, left);
        uint32_t best = (uint32_t)gsl_stats_max_index(left, 1, draws->nodes);
        bool doubtful = answer->starter_count && left[best] < FURTHER_STARTER * draws->count;
        if (left[best] == 0 || (inferred && doubtful))
            break;
        /* Laplace's rule: so few draws cannot show certainty. */
        answer->starters[answer->starter_count++] =
            (hw_starter){candidates->id[best], (starts[best] + 1) / (draws->count + 2)};
        strike_group(draws, best);
        HW_TRY(hw_check(ctx));
    }
    qsort(answer->starters, answer->starter_count, sizeof *answer->starters, likeliest_first);
    return HW_OK;
}

hw_status hw_starters_find(hw_context *ctx, const hw_candidates *candidates,
                           const double *probability, hw_answer *answer) {
    const hw_query *query = candidates->inquiry->query;
    assert(query->sources != 1);
    hw_causes causes;
    hw_draws draws;
    HW_TRY(hw_causes_weigh(ctx, candidates, probability, answer->source_listed, &causes));
    HW_TRY(hw_causes_sample(ctx, &causes, query->seed, &draws));
    uint32_t number = query->sources;
    if (number == HW_SOURCES_AUTO)
        number = most_have_several(&draws) ? HW_MOST_SOURCES : 1;
    number = number < candidates->count ? number : candidates->count;
    answer->starter_count = 0;
    answer->starters = hw_scratch(ctx, number, sizeof *answer->starters);
    if (!answer->starters)
        return HW_ERR_MEMORY;
    if (number > 1) {
        HW_TRY(choose(ctx, candidates, &draws, number, answer));
        if (answer->starter_count > 1 || query->sources != HW_SOURCES_AUTO) {
            if (answer->verdict == HW_CERTAIN)
                answer->verdict = HW_RANKED;
            return HW_OK;
        }
        answer->starter_count = 0;
    }
    /* For one source the ranker knows better, and the two must not disagree. */
    if (answer->listed)
        answer->starters[answer->starter_count++] = (hw_starter){
            answer->candidates[0].id, answer->candidates[0].score * (1 - answer->source.unknown)};
    return HW_OK;
}
