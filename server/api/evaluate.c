/* An evaluation outlives its request: it runs in the job lane, on the version it was asked of. */
#include <math.h>

#include "api/handlers.h"
#include "api/jobs.h"
#include "api/query.h"
#include "api/spread.h"
#include "http/problem.h"

enum {
    MOST_CONTENDERS = 64,
    MOST_TRIALS = 10000000,
    USUAL_TRIALS = 1000,
    PAPER_MIN_SIZE = 20
};

typedef struct run {
    hw_task task;
    hw_service *service;
    hw_entry *entry;
    hw_job *job;
    hw_evaluation evaluation;
    hw_contender contenders[MOST_CONTENDERS];
} run;

static hw_status read_contender(hw_context *ctx, json_t *item, size_t index,
                                hw_contender *contender) {
    static const char *const allowed[] = {"method", "solver", "steps", NULL};
    hw_fields fields = {.object = json_is_object(item) ? item : NULL};
    snprintf(fields.prefix, sizeof fields.prefix, "methods[%zu].", index);
    if (!fields.object)
        return hw_field_blame(
            ctx, &fields, "",
            hw_query_find_method(ctx, json_string_value(item), &contender->method));
    HW_TRY(hw_fields_allow(ctx, &fields, allowed));
    if (!hw_fields_has(&fields, "method"))
        return hw_field_missing(ctx, &fields, "method", "a method's name");
    return hw_query_method(ctx, &fields, &contender->method, &contender->steps);
}

/* The methods that are compared by default, less those that would refuse every trial. */
static void choose_contenders(run *self) {
    hw_evaluation *evaluation = &self->evaluation;
    const hw_method *method;
    for (size_t i = 0; (method = hw_method_at(i)); i++) {
        hw_method_summary summary = hw_method_summarise(method);
        if (summary.compared && (evaluation->times || !summary.needs_times) &&
            (evaluation->on_history || !summary.needs_history))
            self->contenders[evaluation->contender_count++].method = method;
    }
}

static hw_status read_contenders(hw_context *ctx, const hw_fields *fields, run *self) {
    self->evaluation.contenders = self->contenders;
    if (!hw_fields_has(fields, "methods")) {
        choose_contenders(self);
        return HW_OK;
    }
    const json_t *array = json_object_get(fields->object, "methods");
    size_t count = json_array_size(array);
    if (!count || count > MOST_CONTENDERS)
        return hw_field_invalid(ctx, fields, "methods", "an array of 1 to 64 methods");
    for (size_t i = 0; i < count; i++)
        HW_TRY(read_contender(ctx, json_array_get(array, i), i, &self->contenders[i]));
    self->evaluation.contender_count = count;
    return HW_OK;
}

/* What the methods are shown of each cascade. */
static hw_status read_evidence(hw_context *ctx, const hw_fields *fields,
                               hw_evaluation *evaluation) {
    double listed = 1;
    HW_TRY(hw_field_chance(ctx, fields, "source_listed", &listed));
    evaluation->source_hidden = 1 - listed;
    bool told = true;
    HW_TRY(hw_field_bool(ctx, fields, "told", &told));
    evaluation->untold = !told;
    HW_TRY(hw_field_chance(ctx, fields, "late_start", &evaluation->late_start));
    HW_TRY(hw_field_bool(ctx, fields, "times", &evaluation->times));
    HW_TRY(hw_field_bool(ctx, fields, "via", &evaluation->via));
    evaluation->via &= evaluation->on_history;
    /* Steps would tell the methods each sharer's depth in the tree, which no real clock does. */
    bool stepwise = evaluation->model == HW_SI || evaluation->model == HW_SIR;
    if (evaluation->times && evaluation->delay == HW_DELAY_STEP && !stepwise)
        evaluation->delay = HW_DELAY_EXPONENTIAL;
    return hw_query_completeness(ctx, fields, &evaluation->completeness);
}

static hw_status read_evaluation(hw_context *ctx, const hw_request *request, run *self) {
    static const char *const allowed[] = {
        "methods",      "trials",       "min_size",   "max_size", "model",
        "delay",        "recovery",     "stop_at",    "times",    "source_listed",
        "keep_certain", "completeness", "confidence", "seed",     "on",
        "told",         "via",          "late_start", NULL};
    static const char *const grounds[] = {"simulated", "history", NULL};
    hw_fields fields = {0};
    HW_TRY(hw_body_object(ctx, request, &fields.object));
    HW_TRY(hw_fields_allow(ctx, &fields, allowed));
    int on_history = 0;
    HW_TRY(hw_field_choice(ctx, &fields, "on", grounds, &on_history));
    hw_simulation drawn = {.min_size = on_history ? 2 : PAPER_MIN_SIZE};
    HW_TRY(hw_spread_fields(ctx, &fields, &drawn));
    hw_evaluation *evaluation = &self->evaluation;
    *evaluation = (hw_evaluation){.trials = USUAL_TRIALS,
                                  .min_size = drawn.min_size,
                                  .max_size = drawn.max_size,
                                  .model = drawn.model,
                                  .delay = drawn.delay,
                                  .recovery = drawn.recovery,
                                  .stop_at = drawn.stop_at,
                                  .completeness = {NAN, NAN},
                                  .confidence = hw_query_default().confidence,
                                  .on_history = on_history,
                                  .seed = drawn.seed,
                                  .trial_seconds = request->service->config->timeout};
    HW_TRY(read_evidence(ctx, &fields, evaluation));
    HW_TRY(read_contenders(ctx, &fields, self));
    HW_TRY(hw_field_count(ctx, &fields, "trials", 1, MOST_TRIALS, &evaluation->trials));
    HW_TRY(hw_field_bool(ctx, &fields, "keep_certain", &evaluation->keep_certain));
    return hw_field_share(ctx, &fields, "confidence", false, &evaluation->confidence);
}

static void note_progress(void *job, double share) {
    hw_job_progress(job, share);
}

static void evaluate(hw_context *ctx, void *state) {
    run *self = state;
    ctx->cancel = hw_job_cancel_flag(self->job);
    self->evaluation.progress = note_progress;
    self->evaluation.progress_state = self->job;
    hw_job_progress(self->job, 0);
    hw_report report;
    hw_status status = hw_check(ctx);
    if (status == HW_OK)
        status = hw_evaluate(ctx, &self->entry->network, &self->evaluation, &report);
    hw_buffer out = {.ctx = ctx};
    if (status == HW_OK)
        status = hw_report_write(ctx, &out, &self->evaluation, &report);
    hw_api_end_job(self->service, self->job, (hw_text){out.data, out.length},
                   status == HW_OK ? NULL : &ctx->error, hw_problem_status(&ctx->error));
    hw_free(out.data);
    hw_entry_release(self->entry);
}

static hw_status start(hw_context *ctx, hw_request *request, run *self) {
    hw_service *service = request->service;
    HW_TRY(read_evaluation(ctx, request, self));
    HW_TRY(hw_evaluation_check(ctx, &request->entry->network, &self->evaluation));
    HW_TRY(hw_pool_admit(ctx, service->pool, HW_LANE_JOB));
    HW_TRY(hw_api_start_job(ctx, request, HW_JOB_EVALUATION, request->entry->description.version,
                            &request->reply, &self->job));
    self->service = service;
    self->entry = hw_entry_retain(request->entry);
    self->task = (hw_task){.run = evaluate, .done = hw_free, .state = self};
    hw_pool_submit(service->pool, HW_LANE_JOB, &self->task);
    return HW_OK;
}

hw_status hw_api_evaluate(hw_context *ctx, hw_request *request) {
    run *self = hw_alloc_zero(ctx, 1, sizeof *self);
    hw_status status = self ? start(ctx, request, self) : HW_ERR_MEMORY;
    if (status != HW_OK)
        hw_free(self);
    return status;
}
