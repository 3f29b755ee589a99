/* Evaluation, on graphs so small that every figure has a closed form. */
#include <math.h>

#include "headwater/spread.h"
#include "support.h"

static const test_edge ring[] = {{0, 1, 1}, {1, 2, 1}, {2, 3, 1}, {3, 4, 1}, {4, 0, 1}};
/* Of cascades that reach both of 0 and 1, four in five start at 0. Those from 2 are certain. */
static const test_edge pairs[] = {{0, 1, 0.8}, {1, 0, 0.2}, {2, 3, 1}};

typedef struct bench {
    hw_network network;
    hw_contender contenders[2];
    hw_evaluation evaluation;
    hw_report report;
} bench;

static void set_up(bench *run, hw_graph *graph, uint32_t trials, const char *first,
                   const char *second) {
    *run = (bench){.network.graph = graph,
                   .contenders = {{.method = hw_method_find(hw_text_of(first))},
                                  {.method = hw_method_find(hw_text_of(second))}},
                   .evaluation = {.contenders = run->contenders,
                                  .contender_count = 2,
                                  .trials = trials,
                                  .min_size = 2,
                                  .completeness = {NAN, NAN},
                                  .confidence = 0.9}};
}

static hw_status evaluate(hw_context *ctx, void *state) {
    bench *run = state;
    return hw_evaluate(ctx, &run->network, &run->evaluation, &run->report);
}

static void ties_share_credit(void **state) {
    bench run;
    set_up(&run, make_graph(*state, 5, ring, 5, HW_WEIGHTS_PROBABILITY), 100, "no-loops", "jordan");
    assert_ok(*state, evaluate(*state, &run));
    for (size_t i = 0; i < 2; i++) {
        const hw_accuracy *got = &run.report.accuracy[i];
        assert_int_equal(got->answered, 100);
        assert_near(got->top1.mean, 0.2, 1e-12);
        assert_near(got->top3.mean, 0.6, 1e-12);
        assert_near(got->top10.mean, 1, 0);
        assert_near(got->reciprocal_rank.mean, 137.0 / 60 / 5, 1e-12);
        assert_near(got->hops.mean, (0 + 1 + 1 + 2 + 2) / 5.0, 1e-12);
        assert_near(got->coverage.mean, 1, 0);
        assert_near(got->credible_size.mean, 5, 0);
        assert_near(got->top_score.mean, 0.2, 1e-12);
        assert_true(got->milliseconds.mean > 0);
        /* Wilson's intervals for 20 and for 100 of 100, as SciPy gives them. */
        assert_near(got->top1.low, 0.133367, 1e-6);
        assert_near(got->top1.high, 0.288829, 1e-6);
        assert_near(got->top10.low, 0.963007, 1e-6);
        assert_near(got->top10.high, 1, 0);
    }
    hw_network_clear(&run.network);
}

static void hits_and_discards_follow_their_chances(void **state) {
    bench run;
    set_up(&run, make_graph(*state, 4, pairs, 3, HW_WEIGHTS_PROBABILITY), 10000, "no-loops",
           "random");
    run.evaluation.confidence = 0.75;
    assert_ok(*state, evaluate(*state, &run));
    const hw_accuracy *got = run.report.accuracy;
    double hits = got[0].top1.mean;
    assert_near(hits, 0.8, 0.016);
    assert_near(got[0].coverage.mean, hits, 1e-12);
    assert_near(got[0].hops.mean, 1 - hits, 1e-12);
    assert_near(got[0].hops.high - got[0].hops.mean, 1.9602 * sqrt(hits * (1 - hits) / 9999), 1e-6);
    assert_near(got[1].top1.mean, 0.5, 0.02);
    assert_near((double)run.report.certain / 10000, 1, 0.06);
    assert_near((double)run.report.too_small / 10000, 2, 0.1);

    run.contenders[1] = run.contenders[0];
    assert_ok(*state, evaluate(*state, &run));
    assert_near(run.report.accuracy[1].top1.mean, hits, 0);

    run.evaluation.keep_certain = true;
    assert_ok(*state, evaluate(*state, &run));
    assert_near(run.report.accuracy[0].top1.mean, 0.9, 0.012);
    assert_int_equal(run.report.certain, 0);

    run.evaluation.min_size = run.evaluation.max_size = 1;
    assert_ok(*state, evaluate(*state, &run));
    assert_near((double)run.report.too_large / 10000, 1, 0.06);
    hw_network_clear(&run.network);
}

/* On the ring, the listed sharers have a single source only if they form one unbroken arc. */
static void hidden_evidence_makes_strict_methods_miss(void **state) {
    bench run;
    set_up(&run, make_graph(*state, 5, ring, 5, HW_WEIGHTS_PROBABILITY), 10000, "no-loops",
           "jordan");
    run.evaluation.completeness.sharers = 0.5;
    assert_ok(*state, evaluate(*state, &run));
    const hw_accuracy *got = run.report.accuracy;
    assert_near(got[0].answered / 10000.0, (1 + 2 + 3 + 4 + 1) / 16.0, 0.02);
    assert_near(got[0].top1.mean, (4 + 0.2) / 16, 0.02);
    assert_int_equal(got[1].answered, 10000);
    assert_true(has_warning(&run.report.warnings, "unanswered_trials"));

    run.evaluation.completeness = (hw_completeness){1, 1e-12};
    assert_ok(*state, evaluate(*state, &run));
    got = run.report.accuracy;
    assert_int_equal(got[0].answered, 0);
    assert_true(got[0].top10.mean == 0 && got[0].top10.low == 0 && isnan(got[0].hops.mean));
    assert_near(got[1].top1.mean, 0.2, 1e-12);
    assert_near(got[1].hops.mean, 1.2, 1e-12);
    hw_network_clear(&run.network);
}

typedef struct watcher {
    double share;
    atomic_bool cancel;
} watcher;

static void cancel_half_way(void *state, double share) {
    watcher *watch = state;
    assert_true(share > watch->share);
    watch->share = share;
    watch->cancel = share >= 0.5;
}

static void it_can_be_watched_and_stopped(void **state) {
    hw_context *ctx = *state;
    bench run;
    set_up(&run, make_graph(ctx, 5, ring, 5, HW_WEIGHTS_PROBABILITY), 4, "mcmc", "no-loops");
    run.contenders[0].steps = UINT64_MAX;
    run.evaluation.trial_seconds = 0.01;
    assert_ok(ctx, evaluate(ctx, &run));
    assert_int_equal(run.report.accuracy[0].answered, 0);
    assert_true(run.report.trials == 4 && ctx->deadline == 0);

    watcher watch = {0};
    ctx->cancel = &watch.cancel;
    run.evaluation.progress = cancel_half_way;
    run.evaluation.progress_state = &watch;
    assert_fails(ctx, evaluate(ctx, &run), "cancelled");
    assert_near(watch.share, 0.5, 0);

    ctx->cancel = NULL;
    ctx->deadline = hw_clock() + 0.01;
    run.evaluation.trial_seconds = 0;
    assert_fails(ctx, evaluate(ctx, &run), "deadline_exceeded");
    hw_network_clear(&run.network);
}

static void impossible_requests_are_refused(void **state) {
    hw_context *ctx = *state;
    bench run;
    set_up(&run, make_graph(ctx, 5, ring, 4, HW_WEIGHTS_PROBABILITY), 1, "no-loops", "exact");
    hw_evaluation wrong[] = {run.evaluation, run.evaluation, run.evaluation, run.evaluation,
                             run.evaluation};
    const char *fields[] = {"methods", "trials", "max_size", "min_size", "on"};
    wrong[0].contender_count = 0;
    wrong[1].trials = 0;
    wrong[2].max_size = 1;
    wrong[3].min_size = 6;
    wrong[4].on_history = true;
    for (size_t i = 0; i < 5; i++) {
        assert_int_not_equal(hw_evaluation_check(ctx, &run.network, &wrong[i]), HW_OK);
        assert_string_equal(ctx->error.field, fields[i]);
    }
    assert_fails(ctx, evaluate(ctx, &run), "no_cascade");
    assert_string_equal(ctx->error.field, "keep_certain");
    run.contenders[1].steps = 10;
    assert_fails(ctx, hw_evaluation_check(ctx, &run.network, &run.evaluation), "invalid_field");
    hw_network_clear(&run.network);
}

static void it_survives_failed_allocations(void **state) {
    bench run;
    set_up(&run, make_graph(*state, 5, ring, 5, HW_WEIGHTS_PROBABILITY), 2, "no-loops", "jordan");
    run.evaluation.completeness = (hw_completeness){0.9, 0.9};
    fail_each_allocation(*state, evaluate, &run);
    hw_network_clear(&run.network);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(ties_share_credit),
        context_test(hits_and_discards_follow_their_chances),
        context_test(hidden_evidence_makes_strict_methods_miss),
        context_test(it_can_be_watched_and_stopped),
        context_test(impossible_requests_are_refused),
        context_test(it_survives_failed_allocations),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
