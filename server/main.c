/* The process: set up, serve until told to stop, drain, and take everything down again. */
#include <gsl/gsl_errno.h>
#include <malloc.h>
#include <signal.h>
#include <stdlib.h>

#include "api/body.h"
#include "cli/command.h"
#include "http/server.h"
#include "log.h"
#include "machine.h"
#include "startup.h"

enum {
    SIGNAL_COUNT = 3,
    DRAIN_CHECK_MS = 20
};

typedef struct process {
    hw_service service;
    hw_turns turns;
    hw_http *http;
    uv_signal_t signals[SIGNAL_COUNT];
    uv_timer_t drain;
    double drain_deadline;
    hw_task startup;
    atomic_bool stopping;
    bool failed;
} process;

static void close_handles(process *self) {
    for (size_t i = 0; i < SIGNAL_COUNT; i++)
        uv_close((uv_handle_t *)&self->signals[i], NULL);
    uv_close((uv_handle_t *)&self->drain, NULL);
    hw_http_close(self->http);
    hw_pool_close(self->service.pool);
}

static void check_drained(uv_timer_t *timer) {
    process *self = timer->data;
    hw_jobs_stop(self->service.jobs, HW_JOB_EVALUATION);
    if (hw_clock() > self->drain_deadline) {
        hw_http_cancel_all(self->http);
        hw_jobs_stop(self->service.jobs, HW_JOB_WRITE);
    }
    size_t left = hw_http_requests(self->http);
    for (hw_lane lane = 0; lane < HW_LANE_LOOP; lane++)
        left += hw_pool_load(self->service.pool, lane).unfinished;
    if (!left)
        close_handles(self);
}

/* Requests under way get as long as --timeout to finish. A second call ends them now. */
static void drain(process *self) {
    if (atomic_exchange(&self->stopping, true)) {
        self->drain_deadline = 0;
        return;
    }
    hw_log(HW_LOG_INFO, "draining");
    self->service.phase = HW_DRAINING;
    self->drain_deadline = hw_clock() + self->service.config->timeout;
    hw_http_stop_accepting(self->http);
    uv_timer_start(&self->drain, check_drained, DRAIN_CHECK_MS, DRAIN_CHECK_MS);
}

static void on_signal(uv_signal_t *handle, int number) {
    process *self = handle->data;
    if (number == SIGHUP)
        hw_http_reload_keys(self->http);
    else
        drain(self);
}

static void run_startup(hw_context *ctx, void *state) {
    process *self = state;
    ctx->cancel = &self->stopping;
    hw_status status = hw_startup_load(ctx, &self->service);
    self->failed = status != HW_OK && status != HW_ERR_CANCELLED;
    if (self->failed)
        hw_log(HW_LOG_ERROR, "%s", ctx->error.detail);
}

static void after_startup(void *state) {
    process *self = state;
    if (self->failed || self->stopping) {
        hw_http_cancel_all(self->http);
        drain(self);
    } else {
        self->service.phase = HW_READY;
        hw_log(HW_LOG_INFO, "ready");
    }
    hw_pool_hold(self->service.pool, false);
}

static void begin(process *self, uv_loop_t *loop) {
    const int numbers[SIGNAL_COUNT] = {SIGTERM, SIGINT, SIGHUP};
    for (size_t i = 0; i < SIGNAL_COUNT; i++) {
        uv_signal_init(loop, &self->signals[i]);
        self->signals[i].data = self;
        uv_signal_start(&self->signals[i], on_signal, numbers[i]);
    }
    uv_timer_init(loop, &self->drain);
    self->drain.data = self;
    hw_http_announce(self->http);
    hw_pool_hold(self->service.pool, true);
    self->startup = (hw_task){.run = run_startup, .done = after_startup, .state = self};
    hw_pool_submit(self->service.pool, HW_LANE_JOB, &self->startup);
}

static hw_status open_parts(hw_context *ctx, process *self, uv_loop_t *loop) {
    hw_service *service = &self->service;
    HW_TRY(hw_http_open(ctx, loop, service, &self->http));
    HW_TRY(hw_catalog_open(ctx, service->config->store, &service->catalog));
    HW_TRY(hw_jobs_open(ctx, hw_catalog_store(service->catalog), service->reserve, &service->jobs));
    service->pool = hw_pool_open(loop, service->memory, service->config);
    if (!service->pool)
        return hw_fail(ctx, HW_ERR_INTERNAL, "internal",
                       "Cannot start threads. Lower --workers or raise the limit on processes.");
    hw_startup_workers(loop);
    return HW_OK;
}

static int serve(const hw_config *config, hw_memory *reserve) {
    static hw_metrics metrics;
    hw_memory memory = hw_machine_budget(config->max_memory);
    process self = {
        .service = {config, &memory, reserve, .metrics = &metrics, .started = hw_clock()}};
    hw_turns_init(&self.turns);
    self.service.turns = &self.turns;
    uv_loop_t *loop = uv_default_loop();
    hw_context ctx;
    hw_context_init(&ctx, &memory);
    if (open_parts(&ctx, &self, loop) == HW_OK) {
        begin(&self, loop);
    } else {
        hw_log(HW_LOG_ERROR, "%s", ctx.error.detail);
        self.failed = true;
        hw_http_close(self.http);
    }
    uv_run(loop, UV_RUN_DEFAULT);
    hw_turns_destroy(&self.turns);
    hw_jobs_close(self.service.jobs);
    hw_catalog_close(self.service.catalog);
    hw_context_destroy(&ctx);
    uv_loop_close(loop);
    return self.failed ? EXIT_FAILURE : EXIT_SUCCESS;
}

static void prepare_libraries(void) {
    signal(SIGXFSZ, SIG_IGN);
    gsl_set_error_handler_off();
    hw_json_setup();
#ifdef M_MMAP_THRESHOLD
    /* Left to itself, glibc learns to keep large freed blocks, and a deleted graph stays in RAM. */
    mallopt(M_MMAP_THRESHOLD, 1 << 20);
    mallopt(M_TRIM_THRESHOLD, 256 << 10);
#endif
}

int main(int argc, char **argv) {
    prepare_libraries();
    if (argc > 1 && hw_command_exists(argv[1]))
        return hw_command_run(argc - 1, argv + 1);
    hw_memory unlimited = {0};
    hw_context ctx;
    hw_context_init(&ctx, &unlimited);
    hw_config config;
    int status = EXIT_SUCCESS;
    if (hw_config_parse(&ctx, argc, argv, &config) != HW_OK) {
        fprintf(stderr, "headwater: %s\n", ctx.error.detail);
        status = HW_EXIT_USAGE;
    } else if (config.help) {
        hw_config_usage(stdout);
    } else if (config.version) {
        puts("headwater " HW_VERSION);
    } else {
        hw_log_configure((hw_log_level)config.log_level, config.log_format == 1);
        signal(SIGPIPE, SIG_IGN);
        status = serve(&config, &unlimited);
    }
    hw_context_destroy(&ctx);
    return status;
}
