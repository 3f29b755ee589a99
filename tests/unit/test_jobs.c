#include "catalog_support.h"
#include "jobs.h"

static const hw_job_view EVALUATION = {.graph = "g", .version = 4};

static hw_jobs *open_jobs(stored *store) {
    static hw_memory reserve;
    hw_jobs *jobs;
    assert_ok(store->ctx,
              hw_jobs_open(store->ctx, hw_catalog_store(store->catalog), &reserve, &jobs));
    return jobs;
}

static hw_job_view assert_state(hw_context *ctx, hw_jobs *jobs, const char *id, hw_job_state state,
                                const char *outcome) {
    hw_job_view view;
    assert_ok(ctx, hw_jobs_get(ctx, jobs, id, &view));
    assert_int_equal(view.state, state);
    assert_true(hw_text_is(view.outcome, outcome));
    assert_string_equal(view.graph, EVALUATION.graph);
    assert_int_equal(view.version, EVALUATION.version);
    return view;
}

static void a_result_is_kept_and_cannot_be_cancelled(void **state) {
    stored *store = *state;
    hw_context *ctx = store->ctx;
    hw_jobs *jobs = open_jobs(store);
    hw_job *job;
    hw_job_view added, view;
    added = EVALUATION;
    assert_ok(ctx, hw_jobs_start(ctx, jobs, &added, &job));
    assert_state(ctx, jobs, added.id, HW_JOB_QUEUED, "");
    hw_job_progress(job, 0.25);
    assert_near(assert_state(ctx, jobs, added.id, HW_JOB_RUNNING, "").progress, 0.25, 0);
    hw_job_finish(job, HW_JOB_DONE, hw_text_of("[1]"));
    hw_jobs_close(jobs);

    reopen(store, NULL);
    jobs = open_jobs(store);
    assert_ok(ctx, hw_jobs_cancel(ctx, jobs, added.id, &view));
    assert_near(assert_state(ctx, jobs, added.id, HW_JOB_DONE, "[1]").progress, 1, 0);
    assert_fails(ctx, hw_jobs_get(ctx, jobs, "'\xff", &view), "job_not_found");
    assert_fails(ctx, hw_jobs_cancel(ctx, jobs, "abc", &view), "job_not_found");
    hw_jobs_close(jobs);
}

static void a_cancelled_job_stays_cancelled(void **state) {
    stored *store = *state;
    hw_context *ctx = store->ctx;
    hw_jobs *jobs = open_jobs(store);
    hw_job *job;
    hw_job_view added, view;
    added = EVALUATION;
    assert_ok(ctx, hw_jobs_start(ctx, jobs, &added, &job));
    assert_false(*hw_job_cancel_flag(job));
    assert_ok(ctx, hw_jobs_cancel(ctx, jobs, added.id, &view));
    assert_int_equal(view.state, HW_JOB_CANCELLED);
    assert_true(*hw_job_cancel_flag(job));
    hw_job_progress(job, 0.5);
    hw_job_finish(job, HW_JOB_DONE, hw_text_of("[1]"));
    assert_state(ctx, jobs, added.id, HW_JOB_CANCELLED, "");
    hw_jobs_close(jobs);
}

static void dead_jobs_fail_and_old_ones_go(void **state) {
    stored *store = *state;
    hw_context *ctx = store->ctx;
    reopen(store, "INSERT INTO headwater_jobs"
                  " (id, graph, version, state, progress, heard_at, outcome) VALUES"
                  " ('dead', 'g', 4, 'running', 0.5, strftime('%s'), ''),"
                  " ('6d', 'g', 4, 'done', 1, strftime('%s', 'now', '-6 days'), '[6]'),"
                  " ('8d', 'g', 4, 'done', 1, strftime('%s', 'now', '-8 days'), '[8]')");
    hw_jobs *jobs = open_jobs(store);
    hw_job *job;
    hw_job_view view;
    view = EVALUATION;
    assert_ok(ctx, hw_jobs_start(ctx, jobs, &view, &job));
    hw_job_finish(job, HW_JOB_DONE, hw_text_of(""));
    assert_state(ctx, jobs, "dead", HW_JOB_FAILED, "");
    assert_state(ctx, jobs, "6d", HW_JOB_DONE, "[6]");
    assert_fails(ctx, hw_jobs_get(ctx, jobs, "8d", &view), "job_not_found");
    hw_jobs_close(jobs);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        stored_test(a_result_is_kept_and_cannot_be_cancelled),
        stored_test(a_cancelled_job_stays_cancelled),
        stored_test(dead_jobs_fail_and_old_ones_go),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
