/* Fails the Nth allocation through the routes of cases and jobs. */
#include "../support/service.h"
#include "store/cases.h"
#include "store/post_edit.h"
#include "support.h"

enum {
    EVERY_ONE = 200 /* past this come learning's many allocations, which are sampled */
};

static test_service bench;
static hw_reply early;

static const char NEW_CASE[] = "{\"title\":\"t\",\"request\":{\"active\":[\"a\",\"b\"],"
                               "\"method\":\"no-loops\",\"confidence\":0.5}}";

typedef struct call {
    const char *method, *path, *item, *body;
    const char *expected; /* a part of the reply */
    bool as_job;
} call;

static void keep_early(hw_request *request, hw_reply reply) {
    (void)request;
    early = reply;
}

static bool holds(hw_text text, const char *part) {
    bool found = !*part || (text.length && memmem(text.data, text.length, part, strlen(part)));
    if (!found)
        print_error("%s is not in %.*s\n", part, (int)text.length, text.data);
    return found;
}

/* What the client learns in the end: from the job, if the reply was a 202. */
static bool outcome_holds(const hw_buffer *body, const char *part) {
    if (!early.status)
        return holds((hw_text){body->data, body->length}, part);
    hw_job_view job;
    const char *id = strrchr(early.location, '/') + 1;
    assert_ok(&bench.ctx, hw_jobs_get(&bench.ctx, bench.service.jobs, id, &job));
    assert_in_range(job.state, HW_JOB_DONE, HW_JOB_FAILED);
    return holds(job.outcome, part);
}

/* Gives whether it succeeded, and sets `*injected` to whether the `nth` allocation came. */
static bool make(const call *what, long nth, bool *injected) {
    hw_context *ctx = &bench.ctx;
    hw_text body = hw_text_of(what->body ? what->body : "");
    hw_request request = {.service = &bench.service,
                          .route = hw_route_find(what->method, what->path),
                          .name = "g",
                          .item = hw_text_of(what->item ? what->item : ""),
                          .body = body,
                          .stream = hw_source_of(&body),
                          .prefers_async = what->as_job,
                          .reply.body.ctx = ctx,
                          .reply_early = keep_early,
                          .finish = service_finish};
    bench.memory.fail_countdown = nth;
    hw_status status = service_handle(&bench, &request, NULL);
    if (request.after_handler)
        request.after_handler(ctx, &request, status);
    *injected = atomic_exchange(&bench.memory.fail_countdown, 0) <= 0;
    if (status != HW_OK)
        assert_fails(ctx, status, "out_of_memory");
    if (status == HW_OK || early.status)
        assert_true(
            outcome_holds(&request.reply.body, status == HW_OK ? what->expected : "out_of_memory"));
    hw_free(early.body.data);
    early = (hw_reply){0};
    hw_free(request.reply.body.data);
    hw_entry_release(request.entry);
    hw_context_destroy(ctx);
    assert_int_equal(bench.reserve.used, 0);
    return status == HW_OK;
}

typedef struct contents {
    uint64_t version, cases, title_length;
    char newest[HW_ROW_ID_LENGTH + 1];
} contents;

static contents look(void) {
    hw_context *ctx = &bench.ctx;
    hw_description graph;
    hw_case_list list;
    assert_ok(ctx, hw_catalog_describe(ctx, bench.service.catalog, "g", &graph));
    assert_ok(ctx, hw_store_list_cases(ctx, hw_catalog_store(bench.service.catalog), "g",
                                       UINT64_MAX, 1, &list));
    contents found = {graph.version, .cases = list.total};
    if (list.count) {
        found.title_length = list.cases[0].title.length;
        memcpy(found.newest, list.cases[0].id, sizeof found.newest);
    }
    hw_context_destroy(ctx);
    return found;
}

/* Until it first succeeds, each run must change nothing and keep nothing. */
static void fail_each(call what) {
    contents before = look();
    size_t used = bench.memory.used;
    bool injected = true;
    long nth = 1;
    for (; !make(&what, nth, &injected); nth += nth < EVERY_ONE ? 1 : nth / 8) {
        contents after = look();
        assert_true(injected);
        assert_memory_equal(&after, &before, offsetof(contents, newest));
        assert_int_equal(bench.memory.used, used);
    }
    assert_true(nth > 1);
}

static void cases(void **state) {
    (void)state;
    const char *all = "/v1/graphs/{name}/cases", *one = "/v1/graphs/{name}/cases/{id}";
    fail_each(
        (call){"POST", all, .body = NEW_CASE, .expected = "\"confidence\":0.5},\"answer\":{"});
    contents saved = look();
    assert_int_equal(saved.cases, 1);
    fail_each((call){"PATCH", one, saved.newest, "{\"title\":\"new\"}", .expected = "\"new\""});
    fail_each((call){"GET", one, saved.newest, .expected = "\"candidates\":[{"});
    fail_each((call){"GET", all, .expected = "\"total\":1"});
}

static hw_status keep_import(hw_context *ctx, void *state, const hw_import_report *report) {
    (void)ctx;
    *(hw_import_report *)state = *report;
    return HW_OK;
}

static void writes_as_jobs(void **state) {
    (void)state;
    fail_each((call){"PUT", "/v1/graphs/{name}", NULL, "a b\nb c\n", "\"edges\":2", true});
    fail_each((call){"POST", "/v1/graphs/{name}/cascades", NULL,
                     "{\"cascades\":[{\"active\":[\"a\",\"b\"]}]}", "\"cascades\":1", true});
    fail_each((call){"POST", "/v1/graphs/{name}/posts", NULL,
                     "post_id,username,retweeted_id,text\n1,a,,Flood\n2,b,1,Flood\n",
                     "\"import\":{", true});
    fail_each((call){"POST", "/v1/graphs/{name}/posts", NULL,
                     "post_id,username,retweeted_id,text\n3,c,1,Flood\n4,d,,Fire\n", "\"import\":{",
                     true});
    fail_each((call){"GET", "/v1/graphs/{name}/imports", .expected = "\"posts\":2"});
    hw_import_report import;
    hw_session session;
    hw_session_begin(&session, &bench.ctx, hw_catalog_store(bench.service.catalog),
                     HW_SESSION_READ);
    hw_imports_list(&session, hw_collection_find(&session, "g").number, UINT64_MAX, 1, keep_import,
                    &import);
    assert_ok(&bench.ctx, hw_session_end(&session));
    fail_each((call){"DELETE", "/v1/graphs/{name}/imports/{id}", import.id, .expected = "", true});
    fail_each((call){"GET", "/v1/jobs", .expected = "\"state\":\"done\""});
}

static int open_service(void **state) {
    (void)state;
    service_open(&bench, 0);
    hw_buffer reply;
    assert_ok(&bench.ctx, service_call(&bench, "PUT", "", NULL, hw_text_of("a b\nb a\n"), &reply));
    hw_free(reply.data);
    hw_store *store = hw_catalog_store(bench.service.catalog);
    return hw_jobs_open(&bench.ctx, store, bench.service.reserve, &bench.service.jobs) != HW_OK;
}

static int close_jobs(void **state) {
    (void)state;
    hw_jobs_close(bench.service.jobs);
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(cases), cmocka_unit_test(writes_as_jobs)};
    return cmocka_run_group_tests(tests, open_service, close_jobs);
}
