/* The daemon without its sockets: a catalogue in memory, a pool, and the real handlers. For the one
 * C file of a test or fuzz target. */
#ifndef HW_TESTS_SERVICE_H
#define HW_TESTS_SERVICE_H

#include <gsl/gsl_errno.h>
#include <stdlib.h>
#include <string.h>

#include "api/body.h"
#include "api/routes.h"
#include "log.h"

typedef struct test_service {
    hw_service service;
    hw_config config;
    hw_memory memory, reserve;
    hw_metrics metrics;
    hw_context ctx; /* on the service's budget */
    hw_status outcome;
    bool finished;
} test_service;

static void service_open(test_service *self, size_t budget) {
    gsl_set_error_handler_off();
    hw_json_setup();
    hw_log_configure(HW_LOG_ERROR, false);
    self->config = (hw_config){.workers = 1, .max_upload = 1 << 20, .max_request = 1 << 20};
    self->memory.limit = budget;
    self->service = (hw_service){&self->config, &self->memory, &self->reserve,
                                 .metrics = &self->metrics, .phase = HW_READY};
    hw_context_init(&self->ctx, &self->memory);
    self->service.pool = hw_pool_open(uv_default_loop(), &self->memory, &self->config);
    if (!self->service.pool ||
        hw_catalog_open(&self->ctx, ":memory:", &self->service.catalog) != HW_OK)
        abort();
}

static void service_finish(hw_request *request, const hw_error *error) {
    test_service *self = (test_service *)request->service;
    self->finished = true;
    if (error) {
        self->outcome = error->status;
        self->ctx.error = *error;
    }
}

static hw_status service_handle(test_service *self, hw_request *request, const char *query) {
    hw_context *ctx = &self->ctx;
    HW_TRY(hw_parameters_parse(ctx, &request->parameters, request->route->parameters, query));
    if (request->route->need == HW_NEEDS_GRAPH)
        HW_TRY(hw_catalog_acquire(ctx, self->service.catalog, request->name, &request->entry));
    HW_TRY(request->route->handle(ctx, request));
    self->outcome = request->reply.body.failed ? HW_ERR_MEMORY : HW_OK;
    if (request->proceed) {
        self->finished = false;
        request->proceed(request);
        while (!self->finished)
            uv_run(uv_default_loop(), UV_RUN_ONCE);
    }
    return self->outcome;
}

/* Calls the route on the graph "g". The caller frees the reply's data, which may be NULL. */
static hw_status service_call(test_service *self, const char *method, const char *path,
                              const char *query, hw_text body, hw_buffer *reply) {
    hw_request request = {.service = &self->service,
                          .name = "g",
                          .body = body,
                          .stream = hw_source_of(&body),
                          .reply.body.ctx = &self->ctx,
                          .finish = service_finish};
    char pattern[80];
    snprintf(pattern, sizeof pattern, "/v1/graphs/{name}%s", path);
    request.route = hw_route_find(method, pattern);
    hw_status status = service_handle(self, &request, query);
    *reply = request.reply.body;
    hw_entry_release(request.entry);
    hw_parameters_clear(&request.parameters);
    hw_context_destroy(&self->ctx);
    return status;
}

#endif
