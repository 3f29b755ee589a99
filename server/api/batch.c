/* A batch is only cut into its items here. Every worker then takes items in turn and parses them
 * itself, and gives its thread back whenever another request waits. */
#include <string.h>

#include "api/handlers.h"
#include "api/query.h"
#include "headwater/json.h"
#include "http/json.h"
#include "http/problem.h"

enum {
    MOST_ITEMS = 100000
};
/* A worker keeps at a batch for this many seconds before it makes way. */
static const double turn_seconds = 0.0005;

typedef struct item {
    hw_text text;
    hw_buffer result;
} item;

typedef struct batch {
    hw_request *request;
    hw_text text;
    char *decoded; /* holds `text` when the body itself does not */
    double deadline;
    item *items;
    size_t count;
    atomic_size_t taken, finished;
    atomic_bool failed; /* as a whole, with `error` */
    hw_error error;
    size_t busy; /* tasks, counted on the loop */
    struct share *shares;
} batch;

typedef struct share {
    hw_task task;
    batch *whole;
} share;

static void destroy(batch *self) {
    for (size_t i = 0; i < self->count; i++)
        hw_free(self->items[i].result.data);
    hw_free(self->items);
    hw_free(self->shares);
    hw_free(self->decoded);
    hw_free(self);
}

static void fail(hw_context *ctx, batch *self) {
    if (!atomic_exchange(&self->failed, true))
        self->error = ctx->error;
}

static void answer_item(hw_context *ctx, batch *self, item *one) {
    double began = hw_clock();
    hw_query query;
    hw_warnings warnings;
    warnings.count = 0;
    one->result.ctx = ctx;
    hw_status status = hw_check(ctx);
    if (status == HW_OK)
        status = hw_query_of_json(ctx, one->text, NULL, &query, &warnings);
    json_t *root;
    if (status == HW_OK) {
        status = hw_api_answer(ctx, self->request, &query, &warnings, began, &one->result, NULL);
    } else if (strcmp(ctx->error.code, "invalid_json") == 0 &&
               hw_body_parse(ctx, self->text, &root) != HW_OK) {
        fail(ctx, self);
    } else {
        hw_problem_open(&one->result, NULL, &ctx->error, hw_problem_status(&ctx->error));
        hw_json_close(&one->result, '}');
    }
    if (one->result.failed || status == HW_ERR_CANCELLED)
        fail(ctx, self);
}

static hw_status write_results(hw_context *ctx, batch *self) {
    hw_buffer *out = &self->request->reply.body;
    out->ctx = ctx;
    hw_json_open(out, NULL, '{');
    hw_json_open(out, "results", '[');
    for (item *one = self->items; one < self->items + self->count; one++) {
        hw_json_key(out, NULL);
        hw_buffer_append(out, one->result.data, one->result.length);
        hw_free(one->result.data);
        one->result.data = NULL;
    }
    hw_buffer_string(out, "]}");
    return out->failed ? HW_ERR_MEMORY : HW_OK;
}

static void run_share(hw_context *ctx, void *state) {
    batch *self = ((share *)state)->whole;
    ctx->cancel = &self->request->cancel;
    ctx->deadline = self->deadline;
    double turn_ends = hw_clock() + turn_seconds;
    for (size_t index; !self->failed && (index = self->taken++) < self->count;) {
        answer_item(ctx, self, &self->items[index]);
        hw_scratch_release(ctx, (hw_mark){0});
        if (++self->finished == self->count && write_results(ctx, self) != HW_OK)
            fail(ctx, self);
        if (hw_pool_load(self->request->service->pool, HW_LANE_COMPUTE).waiting &&
            hw_clock() > turn_ends)
            return;
    }
}

static void after_share(void *state) {
    share *own = state;
    batch *self = own->whole;
    hw_request *request = self->request;
    if (!self->failed && self->taken < self->count) {
        hw_pool_submit(request->service->pool, HW_LANE_COMPUTE, &own->task);
    } else if (--self->busy == 0) {
        request->finish(request, self->failed ? &self->error : NULL);
        destroy(self);
    }
}

static void spread_out(hw_request *request) {
    batch *self = request->state;
    for (share *own = self->shares; own < self->shares + self->busy; own++) {
        *own = (share){{.run = run_share, .done = after_share, .state = own}, self};
        hw_pool_submit(request->service->pool, HW_LANE_COMPUTE, &own->task);
    }
}

static hw_status take_items(hw_context *ctx, batch *self, const hw_json_items *items) {
    if (items->count > MOST_ITEMS)
        return hw_fail_field(ctx, HW_ERR_TOO_LARGE, "batch_too_large", "requests",
                             "A batch holds at most %d requests. Send several.", MOST_ITEMS);
    self->items = hw_alloc_zero(ctx, items->count, sizeof *self->items);
    if (!self->items)
        return HW_ERR_MEMORY;
    for (self->count = 0; self->count < items->count; self->count++)
        self->items[self->count].text = items->item[self->count];
    return HW_OK;
}

/* Gives the text of the array of requests, which is empty if there is none. */
static hw_status cut(hw_context *ctx, batch *self, hw_text *array) {
    hw_json_items items;
    hw_status status = hw_json_split(ctx, self->text, "requests", &items);
    if (status == HW_OK)
        status = take_items(ctx, self, &items);
    *array = items.array;
    hw_free(items.item);
    return status;
}

static hw_status prepare(hw_context *ctx, batch *self) {
    static const char *const allowed[] = {"requests", NULL};
    static const char *const wanted = "an array, as in {\"requests\": [{\"active\": [\"a\"]}]}";
    hw_request *request = self->request;
    hw_warnings ignored;
    ignored.count = 0;
    HW_TRY(hw_body_text(ctx, request, &self->text, &ignored));
    if (self->text.data != request->body.data) {
        if (!(self->decoded = hw_alloc(ctx, self->text.length, 1)))
            return HW_ERR_MEMORY;
        self->text.data = memcpy(self->decoded, self->text.data, self->text.length);
    }
    hw_text array;
    HW_TRY(cut(ctx, self, &array));
    json_t *root;
    HW_TRY(array.length ? hw_body_parse_without(ctx, self->text, array, &root)
                        : hw_body_parse(ctx, self->text, &root));
    hw_fields fields = {.object = json_is_object(root) ? root : NULL};
    HW_TRY(hw_fields_allow(ctx, &fields, allowed));
    if (!hw_fields_has(&fields, "requests"))
        return hw_field_missing(ctx, &fields, "requests", wanted);
    if (!array.length && json_is_array(json_object_get(root, "requests")))
        return hw_field_invalid(ctx, &fields, "requests", "nested less deeply");
    if (!array.length)
        return hw_field_invalid(ctx, &fields, "requests", wanted);
    size_t workers = request->service->config->workers;
    self->busy = self->count < workers ? self->count : workers;
    self->shares = hw_alloc(ctx, self->busy, sizeof *self->shares);
    return self->shares ? HW_OK : HW_ERR_MEMORY;
}

hw_status hw_api_batch(hw_context *ctx, hw_request *request) {
    batch *self = hw_alloc_zero(ctx, 1, sizeof *self);
    if (!self)
        return HW_ERR_MEMORY;
    self->request = request;
    self->deadline = ctx->deadline;
    hw_status status = prepare(ctx, self);
    if (status == HW_OK && self->count) {
        request->state = self;
        request->proceed = spread_out;
        return HW_OK;
    }
    if (status == HW_OK)
        status = write_results(ctx, self);
    destroy(self);
    return status;
}
