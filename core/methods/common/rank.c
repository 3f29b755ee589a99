/* From scores to a ranking. Only the listed candidates are sorted: where the list and the credible
 * set end is found by selection. Scores that differ by rounding alone count as equal throughout. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "methods/common/method.h"

typedef struct entry {
    double score;
    const hw_text *id;
} entry;

static void normalise(double *values, uint32_t count) {
    double most = 0, sum = 0;
    for (uint32_t i = 0; i < count; i++)
        most = values[i] > most ? values[i] : most;
    for (uint32_t i = 0; i < count; i++) {
        values[i] = most > 0 ? values[i] / most : 1;
        sum += values[i];
    }
    for (uint32_t i = 0; i < count; i++)
        values[i] /= sum;
}

/* Moves the values above `bound` to the front, and counts them. */
static uint32_t partition(double *values, uint32_t count, double bound) {
    uint32_t above = 0;
    for (uint32_t i = 0; i < count; i++) {
        double value = values[i];
        values[i] = values[above];
        values[above] = value;
        above += value > bound;
    }
    return above;
}

static double measure(const double *values, uint32_t count, bool by_mass) {
    double sum = by_mass ? 0 : count;
    for (uint32_t i = 0; by_mass && i < count; i++)
        sum += values[i];
    return sum;
}

/* Going down from the largest, the value at which their number, or their sum, reaches `goal`. */
static double cutoff(double *values, uint32_t count, double goal, bool by_mass) {
    for (uint32_t draw = count;;) {
        draw = draw * 1664525U + 1013904223U;
        double pivot = values[(uint64_t)draw * count >> 32];
        uint32_t above = partition(values, count, pivot);
        double reached = measure(values, above, by_mass);
        if (above && reached >= goal) {
            count = above;
            continue;
        }
        uint32_t equal = partition(values + above, count - above, nextafter(pivot, -1));
        goal -= reached + measure(values + above, equal, by_mass);
        values += above + equal;
        count -= above + equal;
        if (goal <= 0 || !count)
            return pivot;
    }
}

static uint32_t count_reaching(const hw_scores *scores, double value) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < scores->count; i++)
        count += scores->score[i] >= value * HW_TIE_RATIO;
    return count;
}

static double sum_reaching(const hw_scores *scores, double value) {
    double sum = 0;
    for (uint32_t i = 0; i < scores->count; i++)
        sum += scores->score[i] >= value * HW_TIE_RATIO ? scores->score[i] : 0;
    return fmin(sum, 1);
}

static int by_score(const void *left, const void *right) {
    double one = ((const entry *)left)->score, other = ((const entry *)right)->score;
    return (one < other) - (one > other);
}

static int by_id(const void *left, const void *right) {
    return hw_text_compare(*((const entry *)left)->id, *((const entry *)right)->id);
}

/* Sorts the entries, and gives those that tie their mean score. Returns how many tie for first. */
static uint32_t sort_entries(entry *entries, uint32_t count) {
    uint32_t leaders = 0;
    qsort(entries, count, sizeof *entries, by_score);
    for (uint32_t first = 0, end = 0; first < count; first = end) {
        double top = entries[first].score, shortfall = 0;
        for (; end < count && entries[end].score >= top * HW_TIE_RATIO; end++)
            shortfall += top - entries[end].score;
        if (end - first > 1)
            qsort(entries + first, end - first, sizeof *entries, by_id);
        for (uint32_t i = first; i < end; i++)
            entries[i].score = top - shortfall / (end - first);
        leaders = first ? leaders : end;
    }
    return leaders;
}

static double optional(const double *values, size_t index) {
    return values ? values[index] : NAN;
}

static hw_candidate describe(const hw_scores *scores, entry chosen) {
    size_t index = (size_t)(chosen.id - scores->id);
    return (hw_candidate){.id = *chosen.id,
                          .score = chosen.score,
                          .stationary = optional(scores->stationary, index),
                          .in_weight = optional(scores->in_weight, index),
                          .pattern = optional(scores->pattern, index),
                          .past = optional(scores->past, index),
                          .observed = !scores->unlisted || !scores->unlisted[index]};
}

/* Whether each node's weights in and out have the same sum, which makes all tree sums equal. */
static hw_status check_balance(hw_context *ctx, const hw_digraph *graph, bool *balanced) {
    const double *in = hw_digraph_in_weights(ctx, graph);
    if (!in)
        return HW_ERR_MEMORY;
    *balanced = graph->start[graph->count] > 0;
    for (uint32_t node = 0; *balanced && node < graph->count; node++) {
        double out = 0;
        for (uint32_t edge = graph->start[node]; edge < graph->start[node + 1]; edge++)
            out += graph->weight[edge];
        *balanced = out >= in[node] * HW_TIE_RATIO && in[node] >= out * HW_TIE_RATIO;
    }
    return HW_OK;
}

static hw_status warn_of_tie(hw_context *ctx, const hw_scores *scores, uint32_t leaders,
                             hw_warnings *warnings) {
    bool balanced = false;
    if (scores->graph && leaders == scores->count)
        HW_TRY(check_balance(ctx, scores->graph, &balanced));
    hw_warn(warnings, "tied",
            "%u candidates share the top score and are listed by id, because %s. Sharing times, a "
            "prior or measured edge probabilities may tell them apart.",
            leaders,
            balanced ? "the weights among them are symmetric, or balanced: each passes messages on "
                       "exactly as readily as it receives them"
                     : "nothing that this method uses sets one above another");
    return HW_OK;
}

hw_status hw_rank(hw_context *ctx, hw_scores *scores, uint32_t top_k, double level,
                  hw_answer *answer, uint32_t *best) {
    uint32_t count = scores->count, listed = top_k && top_k < count ? top_k : count;
    hw_candidate *candidates = hw_scratch(ctx, listed, sizeof *candidates);
    hw_mark mark = hw_scratch_mark(ctx);
    double *values = hw_scratch(ctx, count, sizeof *values);
    if (!candidates || !values)
        return HW_ERR_MEMORY;
    normalise(scores->score, count);
    memcpy(values, scores->score, count * sizeof *values);
    double last = listed < count ? cutoff(values, count, listed, false) : 0;
    uint32_t contenders = count_reaching(scores, last);
    entry *entries = hw_scratch(ctx, (size_t)contenders + 1, sizeof *entries);
    if (!entries)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0, made = 0; i < count; i++) {
        entries[made] = (entry){scores->score[i], &scores->id[i]};
        made += scores->score[i] >= last * HW_TIE_RATIO;
    }
    uint32_t leaders = sort_entries(entries, contenders);
    for (uint32_t i = 0; i < listed; i++)
        candidates[i] = describe(scores, entries[i]);
    *best = (uint32_t)(entries[0].id - scores->id);
    answer->candidates = candidates;
    answer->listed = listed;
    answer->candidate_count = count;
    answer->leaders = leaders;
    double least = cutoff(values, count, level * HW_TIE_RATIO, true);
    answer->credible_size = count_reaching(scores, least);
    if (!isnan(answer->source.unknown))
        answer->credible_probability = sum_reaching(scores, least) * (1 - answer->source.unknown);
    answer->verdict = leaders > 1 ? HW_TIED : HW_RANKED;
    if (count == 1)
        answer->verdict = HW_CERTAIN;
    if (leaders > 1)
        HW_TRY(warn_of_tie(ctx, scores, leaders, &answer->warnings));
    hw_scratch_release(ctx, mark);
    return HW_OK;
}
