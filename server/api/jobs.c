#include "api/jobs.h"

#include <assert.h>
#include <string.h>

#include "api/fields.h"
#include "api/paging.h"
#include "api/receipt.h"
#include "http/json.h"
#include "http/problem.h"

enum {
    JOBS_PER_QUERY = 500
};

/* Of a write's progress. The rest is for storing, so that only a job that is done shows 1. */
static const double LEARNING_SHARE = 0.95;

const char *const hw_job_list_parameters[] = {"graph", "state", HW_PAGE_PARAMETERS, NULL};

/* All but the outcome, so `result` is null. */
static json_t *json_of_job(const hw_job_view *view) {
    return json_pack("{s:o, s:s, s:{s:o, s:I}, s:o, s:s, s:o, s:n}", "id",
                     hw_json_of_string(view->id), "kind", hw_job_kind_names[view->kind], "graph",
                     "name", hw_json_of_string(view->graph), "version", (json_int_t)view->version,
                     "created_at", hw_json_of_time((double)hw_whole_seconds(view->created_us)),
                     "state", hw_job_state_names[view->state], "progress",
                     hw_json_of_number(view->progress), "result");
}

static hw_status write_job(hw_context *ctx, hw_buffer *out, const void *state) {
    static const hw_error lost = {.status = HW_ERR_UNAVAILABLE,
                                  .code = "job_lost",
                                  .detail =
                                      "The daemon that ran this job stopped. Ask for it again."};
    const hw_job_view *view = state;
    hw_json_begin(ctx);
    json_t *job = json_of_job(view), *outcome = hw_json_of_written(view->outcome);
    if (view->state == HW_JOB_DONE && outcome)
        json_object_set_new(job, "result", outcome);
    if (view->state == HW_JOB_FAILED)
        json_object_set_new(job, "error", outcome ? outcome : hw_json_of_problem(&lost));
    return hw_reply_json(ctx, out, job);
}

hw_status hw_api_start_job(hw_context *ctx, const hw_request *request, hw_job_kind kind,
                           uint64_t version, hw_reply *reply, hw_job **job) {
    hw_job_view view = {.kind = kind, .version = version};
    memcpy(view.graph, request->name, sizeof view.graph);
    HW_TRY(hw_jobs_start(ctx, request->service->jobs, &view, job));
    reply->status = 202;
    snprintf(reply->location, sizeof reply->location, "/v1/jobs/%s", view.id);
    hw_status status =
        hw_api_reply_on_reserve(ctx, request->service, &reply->body, write_job, &view);
    if (status != HW_OK)
        hw_job_finish(*job, HW_JOB_CANCELLED, (hw_text){0});
    return status;
}

void hw_api_end_job(const hw_service *service, hw_job *job, hw_text result, const hw_error *error,
                    unsigned status) {
    if (!error || error->status == HW_ERR_CANCELLED) {
        hw_job_finish(job, error ? HW_JOB_CANCELLED : HW_JOB_DONE, error ? (hw_text){0} : result);
        return;
    }
    hw_context spare;
    hw_context_init(&spare, service->reserve);
    hw_buffer problem = {.ctx = &spare};
    hw_problem_open(&problem, NULL, error, status);
    hw_json_close(&problem, '}');
    hw_job_finish(job, HW_JOB_FAILED, (hw_text){problem.data, problem.failed ? 0 : problem.length});
    hw_free(problem.data);
}

static hw_status skip_rest_of_body(hw_context *ctx, const hw_request *request) {
    char rest[4096];
    for (size_t got = request->route->intake == HW_BODY_STREAM; got;)
        HW_TRY(request->stream.read(ctx, request->stream.state, rest, sizeof rest, &got));
    return HW_OK;
}

static void note_learning(void *job, double share) {
    hw_job_progress(job, LEARNING_SHARE * share);
}

static void end_with_reply(hw_context *ctx, hw_request *request, hw_status status) {
    const hw_buffer *body = &request->reply.body;
    const hw_error *error = status == HW_OK ? NULL : &ctx->error;
    ctx->cancel = NULL;
    ctx->progress = NULL;
    if (!error)
        hw_job_set_version(request->state, request->reply.version);
    hw_api_end_job(request->service, request->state, (hw_text){body->data, body->length}, error,
                   error ? hw_problem_status_of(request, error) : 0);
}

static hw_status continue_as_job(hw_context *ctx, hw_request *request, const char **id) {
    assert(!request->state);
    hw_description graph;
    if (hw_catalog_describe(ctx, request->service->catalog, request->name, &graph) != HW_OK)
        graph.version = 0;
    hw_reply accepted = {0};
    hw_job *job;
    hw_status status = hw_api_start_job(ctx, request, HW_JOB_WRITE, graph.version, &accepted, &job);
    if (status != HW_OK) {
        hw_free(accepted.body.data);
        return status;
    }
    ctx->cancel = hw_job_cancel_flag(job);
    ctx->progress = note_learning;
    ctx->progress_state = job;
    request->state = job;
    request->after_handler = end_with_reply;
    request->reply_early(request, accepted);
    *id = hw_job_id(job);
    return HW_OK;
}

/* Other replicas' jobs are noted before this write lines up, and its own job is recorded after. So
 * a write only ever waits for one that lined up earlier, and no two can wait for each other. */
hw_status hw_api_take_turn(hw_context *ctx, hw_request *request, const char **job) {
    const hw_service *service = request->service;
    assert(request->route->lane == HW_LANE_WRITE);
    bool as_job = job && request->prefers_async;
    if (as_job)
        HW_TRY(skip_rest_of_body(ctx, request));
    if (!service->turns)
        return as_job ? continue_as_job(ctx, request, job) : HW_OK;
    hw_job_ids elsewhere;
    HW_TRY(hw_jobs_writing_elsewhere(ctx, service->jobs, request->name, &elsewhere));
    hw_turn_line_up(service->turns, &request->turn, request->name);
    if (as_job)
        HW_TRY(continue_as_job(ctx, request, job));
    HW_TRY(hw_turn_await(ctx, service->pool, &request->turn));
    HW_TRY(hw_jobs_await(ctx, service->jobs, &elsewhere));
    if (as_job)
        hw_job_progress(request->state, 0);
    return HW_OK;
}

hw_status hw_api_get_job(hw_context *ctx, hw_request *request) {
    hw_job_view view;
    HW_TRY(hw_jobs_get(ctx, request->service->jobs, request->name, &view));
    return write_job(ctx, &request->reply.body, &view);
}

hw_status hw_api_stop_job(hw_context *ctx, hw_request *request) {
    hw_job_view view;
    HW_TRY(hw_jobs_cancel(ctx, request->service->jobs, request->name, &view));
    return hw_api_reply_on_reserve(ctx, request->service, &request->reply.body, write_job, &view);
}

typedef struct job_filter {
    const char *scope, *graph; /* either may be NULL */
    int state;                 /* or -1 */
} job_filter;

static bool passes(const job_filter *filter, const hw_job_view *view) {
    return hw_scope_allows(filter->scope, view->graph) &&
           (!filter->graph || strcmp(filter->graph, view->graph) == 0) &&
           (filter->state < 0 || filter->state == (int)view->state);
}

/* Offers the page one job more than it holds, if there are that many. `found` has room for them. */
static hw_status find_jobs(hw_context *ctx, hw_jobs *jobs, const job_filter *filter, hw_page *page,
                           hw_job_view *found) {
    hw_job_view *views = hw_scratch(ctx, JOBS_PER_QUERY, sizeof *views);
    if (!views)
        return HW_ERR_MEMORY;
    uint64_t before_us = page->after.rank;
    size_t offered = 0;
    for (size_t count = JOBS_PER_QUERY; count == JOBS_PER_QUERY && offered <= page->limit;) {
        HW_TRY(hw_jobs_list(ctx, jobs, before_us, views, &count));
        for (size_t i = 0; i < count && offered <= page->limit; i++) {
            before_us = views[i].created_us;
            if (!passes(filter, &views[i]))
                continue;
            found[offered] = views[i];
            hw_page_offer(page, (hw_page_item){.rank = before_us, .index = offered++});
        }
    }
    return HW_OK;
}

hw_status hw_api_list_jobs(hw_context *ctx, hw_request *request) {
    job_filter filter = {request->scope, hw_parameters_get(&request->parameters, "graph"), -1};
    hw_fields fields = {.parameters = &request->parameters};
    HW_TRY(hw_field_choice(ctx, &fields, "state", hw_job_state_names, &filter.state));
    hw_page page;
    HW_TRY(hw_page_begin(ctx, request, &page));
    hw_job_view *found = hw_scratch(ctx, (size_t)page.limit + 1, sizeof *found);
    if (!found)
        return HW_ERR_MEMORY;
    HW_TRY(find_jobs(ctx, request->service->jobs, &filter, &page, found));
    hw_page_end(&page);
    hw_json_begin(ctx);
    json_t *jobs = json_array();
    for (size_t i = 0; i < page.count; i++)
        json_array_append_new(jobs, json_of_job(&found[page.items[i].index]));
    return hw_reply_json(ctx, &request->reply.body,
                         json_pack("{s:o, s:o}", "jobs", jobs, "next", hw_page_next(&page)));
}
