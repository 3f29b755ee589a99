/* A tie is scored as the mean over every way of breaking it, so that the order of ids, which breaks
 * ties in an answer, earns nothing. */
#include "evaluate/tally.h"

#include <gsl/gsl_randist.h>
#include <math.h>

#include "base/random.h"
#include "evaluate/hops.h"
#include "evaluate/mean.h"
#include "spread/hide.h"

enum {
    MOST_LEADERS = 8 /* hops are measured to a random sample of a larger tie */
};

/* The share of a cascade that a late start misses. */
#define LATE_SHARE 0.1

/* From this probability on, a wrong name is a confident error. */
static const double confident = 0.9;

typedef struct record {
    hw_mean top1, top3, top10, reciprocal_rank, hops;
    hw_mean coverage, credible_size, top_score, milliseconds;
    hw_mean top_probability, credible_probability, confident_errors;
    hw_mean claimed[HW_CALIBRATION_BINS], actual[HW_CALIBRATION_BINS];
    const char *refusal; /* the code of the first */
} record;

struct hw_tally {
    const hw_evaluation *evaluation;
    hw_report *report;
    gsl_rng *rng;
    hw_hops hops;
    record *records;
    hw_answer answer;
};

/* The `size` candidates of one score, which come after `ahead` others. */
typedef struct tie {
    uint32_t ahead, size;
} tie;

hw_status hw_tally_create(hw_context *ctx, const hw_graph *graph, const hw_evaluation *evaluation,
                          hw_report *report, hw_tally **tally) {
    size_t count = evaluation->contender_count;
    hw_tally *made = *tally = hw_scratch(ctx, 1, sizeof *made);
    if (!made)
        return HW_ERR_MEMORY;
    *report = (hw_report){.accuracy = hw_scratch(ctx, count, sizeof *report->accuracy)};
    made->evaluation = evaluation;
    made->report = report;
    made->rng = hw_random_create(ctx, evaluation->seed, HW_STREAM_TALLY);
    made->records = hw_scratch_zero(ctx, count, sizeof *made->records);
    if (!report->accuracy || !made->rng || !made->records)
        return HW_ERR_MEMORY;
    return hw_hops_create(ctx, graph, &made->hops);
}

/* Empty when `id` is not a candidate. */
static tie find_tie(const hw_answer *answer, hw_text id) {
    const hw_candidate *candidates = answer->candidates;
    for (uint32_t first = 0, end = 0; first < answer->listed; first = end) {
        bool found = false;
        for (; end < answer->listed && candidates[end].score == candidates[first].score; end++)
            found |= hw_text_compare(candidates[end].id, id) == 0;
        if (found)
            return (tie){first, end - first};
    }
    return (tie){0, 0};
}

static double share_within(tie place, uint32_t places) {
    return place.size && places > place.ahead ? fmin(1, (double)(places - place.ahead) / place.size)
                                              : 0;
}

static void add_place(record *kept, tie place) {
    double reciprocal = 0;
    for (uint32_t i = 1; i <= place.size; i++)
        reciprocal += 1.0 / (place.ahead + i) / place.size;
    hw_mean_add(&kept->top1, share_within(place, 1));
    hw_mean_add(&kept->top3, share_within(place, 3));
    hw_mean_add(&kept->top10, share_within(place, 10));
    hw_mean_add(&kept->reciprocal_rank, reciprocal);
}

static void add_claims(record *kept, const hw_answer *answer, tie place) {
    double top = answer->listed ? answer->candidates[0].score : 0;
    double claimed = top * (1 - answer->source.unknown), actual = share_within(place, 1);
    hw_mean_add(&kept->top_score, top);
    if (isnan(claimed))
        return;
    hw_mean_add(&kept->top_probability, claimed);
    hw_mean_add(&kept->credible_probability, answer->credible_probability);
    hw_mean_add(&kept->confident_errors, claimed >= confident ? 1 - actual : 0);
    size_t bin = (size_t)fmin(fmax(claimed, 0) * HW_CALIBRATION_BINS, HW_CALIBRATION_BINS - 1);
    hw_mean_add(&kept->claimed[bin], claimed);
    hw_mean_add(&kept->actual[bin], actual);
}

static hw_status add_hops(hw_context *ctx, hw_tally *tally, record *kept, hw_text source,
                          uint64_t seed) {
    const hw_answer *answer = &tally->answer;
    const hw_ids *ids = &tally->hops.graph->ids;
    uint64_t leaders = find_tie(answer, answer->candidates[0].id).size;
    uint64_t sample = leaders < MOST_LEADERS ? leaders : MOST_LEADERS;
    uint32_t from = hw_ids_find(ids, source);
    hw_mean mean = {0};
    for (uint64_t i = 0; i < sample; i++) {
        hw_text leader = answer->candidates[(seed + i * leaders / sample) % leaders].id;
        uint32_t to = hw_ids_find(ids, leader);
        double hops = hw_text_compare(leader, source) == 0 ? 0 : NAN;
        if (from != HW_NO_NODE && to != HW_NO_NODE)
            HW_TRY(hw_hops_between(ctx, &tally->hops, from, to, &hops));
        hw_mean_add(&mean, hops);
    }
    if (mean.count > 0)
        hw_mean_add(&kept->hops, mean.mean);
    return HW_OK;
}

static hw_status ask(hw_context *ctx, hw_tally *tally, hw_network *network, const hw_query *query,
                     hw_text source, record *kept) {
    const hw_answer *answer = &tally->answer;
    double deadline = ctx->deadline, started = hw_clock(), limit = tally->evaluation->trial_seconds;
    if (limit > 0 && (deadline == 0 || started + limit < deadline))
        ctx->deadline = started + limit;
    hw_status status = hw_detect(ctx, network, query, &tally->answer);
    ctx->deadline = deadline;
    hw_mean_add(&kept->milliseconds, (hw_clock() - started) * 1000);
    if (status == HW_ERR_UNPROCESSABLE || status == HW_ERR_DEADLINE) {
        kept->refusal = kept->refusal ? kept->refusal : ctx->error.code;
        add_place(kept, (tie){0, 0});
        return HW_OK;
    }
    HW_TRY(status);
    tie place = find_tie(answer, source);
    add_place(kept, place);
    hw_mean_add(&kept->coverage, share_within(place, answer->credible_size));
    hw_mean_add(&kept->credible_size, answer->credible_size);
    add_claims(kept, answer, place);
    return answer->listed ? add_hops(ctx, tally, kept, source, query->seed) : HW_OK;
}

hw_status hw_tally_trial(hw_context *ctx, hw_tally *tally, hw_network *network, hw_sharer *active,
                         size_t count, bool ongoing) {
    const hw_evaluation *evaluation = tally->evaluation;
    hw_text source = active[0].id;
    double known = evaluation->completeness.sharers;
    bool late = evaluation->late_start > 0 && gsl_rng_uniform(tally->rng) < evaluation->late_start;
    hw_hiding hiding = {.source = late ? 1 : evaluation->source_hidden,
                        .sharers = isnan(known) ? 0 : 1 - known,
                        .early = late ? fmax(LATE_SHARE, 1.5 / (double)count) : 0,
                        .times = !evaluation->times,
                        .keep_via = evaluation->via};
    hw_query query = hw_query_default();
    query.active_count = hw_hide(tally->rng, hiding, active, count);
    if (!evaluation->untold) {
        query.source_listed = 1 - hiding.source;
        query.late_start = late;
        query.completeness = evaluation->completeness;
    }
    query.ongoing = ongoing;
    if (query.active_count > 1)
        gsl_ran_shuffle(tally->rng, active, query.active_count, sizeof *active);
    query.active = active;
    query.top_k = 0;
    query.confidence = evaluation->confidence;
    query.seed = gsl_rng_get(tally->rng);
    for (size_t i = 0; i < evaluation->contender_count; i++) {
        query.method = evaluation->contenders[i].method;
        query.steps = evaluation->contenders[i].steps;
        hw_mark mark = hw_scratch_mark(ctx);
        hw_status status = ask(ctx, tally, network, &query, source, &tally->records[i]);
        hw_scratch_release(ctx, mark);
        HW_TRY(status);
        HW_TRY(hw_check(ctx));
    }
    tally->report->trials++;
    return HW_OK;
}

static hw_accuracy summarise(const record *kept) {
    hw_accuracy accuracy = {.answered = (uint32_t)kept->coverage.count,
                            .mostly_refused = kept->coverage.count < kept->top1.count / 2,
                            .top1 = hw_mean_of_shares(&kept->top1),
                            .top3 = hw_mean_of_shares(&kept->top3),
                            .top10 = hw_mean_of_shares(&kept->top10),
                            .reciprocal_rank = hw_mean_of_shares(&kept->reciprocal_rank),
                            .hops = hw_mean_of_amounts(&kept->hops, INFINITY),
                            .coverage = hw_mean_of_shares(&kept->coverage),
                            .credible_size = hw_mean_of_amounts(&kept->credible_size, INFINITY),
                            .top_score = hw_mean_of_amounts(&kept->top_score, 1),
                            .top_probability = hw_mean_of_amounts(&kept->top_probability, 1),
                            .credible_probability =
                                hw_mean_of_amounts(&kept->credible_probability, 1),
                            .confident_errors = hw_mean_of_shares(&kept->confident_errors),
                            .milliseconds = hw_mean_of_amounts(&kept->milliseconds, INFINITY)};
    for (size_t bin = 0; bin < HW_CALIBRATION_BINS; bin++)
        accuracy.calibration[bin] = (hw_calibration_bin){
            (uint32_t)kept->claimed[bin].count, kept->claimed[bin].mean, kept->actual[bin].mean};
    return accuracy;
}

void hw_tally_finish(const hw_tally *tally) {
    hw_report *report = tally->report;
    for (size_t i = 0; i < tally->evaluation->contender_count; i++) {
        const record *kept = &tally->records[i];
        report->accuracy[i] = summarise(kept);
        if (kept->refusal)
            hw_warn(&report->warnings, "unanswered_trials",
                    "`%s` gave no answer in %u of %u trials, the first time with `%s`. Such trials "
                    "count as misses; see `answered` for each method.",
                    hw_method_name(tally->evaluation->contenders[i].method),
                    report->trials - report->accuracy[i].answered, report->trials, kept->refusal);
    }
}
