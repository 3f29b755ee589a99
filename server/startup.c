#include "startup.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "api/options.h"
#include "headwater/spread.h"
#include "log.h"
#include "store/erased.h"

static void do_nothing(uv_work_t *work) {
    (void)work;
}

/* The signal is raised by abort() in our own call to libuv, which holds no lock that logging needs.
 * No request has been served, so there is nothing to finish. */
static void on_workers_failed(int number) {
    (void)number;
    /* NOLINTNEXTLINE(bugprone-signal-handler,cert-sig30-c) */
    hw_log(HW_LOG_ERROR, "Cannot start threads. Lower --workers or raise the limit on processes.");
    _exit(EXIT_FAILURE);
}

/* libuv starts all its threads for its first task, and aborts if one cannot be had. */
void hw_startup_workers(uv_loop_t *loop) {
    static uv_work_t first_task;
    struct sigaction caught = {.sa_handler = on_workers_failed}, usual;
    sigaction(SIGABRT, &caught, &usual);
    uv_queue_work(loop, &first_task, do_nothing, NULL);
    sigaction(SIGABRT, &usual, NULL);
}

static hw_status read_file(hw_context *ctx, void *state, void *into, size_t capacity, size_t *got) {
    *got = fread(into, 1, capacity, state);
    if (ferror(state))
        return hw_fail(ctx, HW_ERR_INVALID, "invalid_parameter", "%s.", strerror(errno));
    return hw_check(ctx);
}

static hw_status read_graph(hw_context *ctx, const char *path, const hw_parameters *parameters,
                            hw_graph **graph) {
    FILE *file = fopen(path, "rbe");
    if (!file)
        return hw_fail(ctx, HW_ERR_INVALID, "invalid_parameter", "%s.", strerror(errno));
    hw_read_options options = hw_options_read(parameters);
    hw_status status = hw_graph_read(ctx, (hw_source){read_file, file}, &options, graph);
    fclose(file);
    return status;
}

/* `name` is NAME=FILE[?query], and is cut into its parts. */
static hw_status load_file(hw_context *ctx, hw_catalog *catalog, char *name) {
    char *path = strchr(name, '=');
    if (!path)
        return hw_fail(ctx, HW_ERR_INVALID, "invalid_parameter", "Write it as NAME=FILE.");
    *path++ = '\0';
    HW_TRY(hw_name_check(ctx, name));
    char *query = strchr(path, '?');
    if (query)
        *query++ = '\0';
    hw_parameters parameters = {0};
    hw_change change = {.skip_if_same = true};
    hw_description description;
    bool created;
    hw_status status = hw_parameters_parse(ctx, &parameters, hw_graph_parameters, query);
    if (status == HW_OK)
        status = read_graph(ctx, path, &parameters, &change.graph);
    if (status == HW_OK)
        status = hw_catalog_write(ctx, catalog, name, &change, &description, &created);
    for (uint32_t i = 0; status == HW_OK && i < description.warnings.count; i++)
        hw_log(HW_LOG_WARN, "graph %s: %s", name, description.warnings.items[i].message);
    hw_graph_release(change.graph);
    hw_parameters_clear(&parameters);
    return status;
}

static hw_status load_flag(hw_context *ctx, hw_catalog *catalog, const char *flag) {
    char *copy = hw_scratch(ctx, strlen(flag) + 1, 1);
    if (!copy)
        return HW_ERR_MEMORY;
    if (load_file(ctx, catalog, memcpy(copy, flag, strlen(flag) + 1)) == HW_OK)
        return HW_OK;
    hw_error cause = ctx->error;
    return hw_fail(ctx, cause.status, cause.code, "--graph %s: %s", flag, cause.detail);
}

hw_status hw_startup_load(hw_context *ctx, const hw_service *service) {
    const hw_config *config = service->config;
    if (hw_store_sweep(ctx, hw_catalog_store(service->catalog)) != HW_OK)
        hw_log(HW_LOG_ERROR, "The bytes of an erased account are still in the store's file. %s",
               ctx->error.detail);
    HW_TRY(hw_catalog_start(ctx, service->catalog));
    for (size_t i = 0; i < config->graphs.count; i++)
        HW_TRY(load_flag(ctx, service->catalog, config->graphs.items[i]));
    if (!config->demo)
        return HW_OK;
    hw_graph *demo;
    HW_TRY(hw_graph_demo(ctx, &demo));
    hw_status status = hw_catalog_offer(ctx, service->catalog, "demo", demo);
    hw_graph_release(demo);
    return status;
}
