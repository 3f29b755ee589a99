/* These run on the loop, so they answer however busy the workers are. */
#include <inttypes.h>

#include "api/handlers.h"
#include "machine.h"

hw_status hw_api_health(hw_context *ctx, hw_request *request) {
    (void)ctx;
    hw_buffer_string(&request->reply.body, "{\"status\":\"alive\",\"version\":\"" HW_VERSION "\"}");
    return HW_OK;
}

hw_status hw_api_ready(hw_context *ctx, hw_request *request) {
    hw_phase phase = request->service->phase;
    if (phase != HW_READY)
        return hw_fail(ctx, HW_ERR_UNAVAILABLE, "not_ready", "The daemon is %s.",
                       phase == HW_STARTING ? "loading its graphs. Try again in a moment"
                                            : "shutting down. Use another replica");
    hw_buffer_string(&request->reply.body, "{\"status\":\"ready\"}");
    return HW_OK;
}

static void sample(hw_buffer *out, const char *name, const char *type, const char *help,
                   uint64_t value) {
    hw_metrics_family(out, name, type, help);
    hw_buffer_format(out, "%s %" PRIu64 "\n", name, value);
}

static void write_lanes(hw_buffer *out, hw_pool *pool) {
    static const char *const lanes[] = {"compute", "read", "write", "job"};
    static const char *const families[][2] = {
        {"headwater_workers", "Threads, by the kind of work."},
        {"headwater_workers_busy", "Threads at work."},
        {"headwater_queue_length", "Tasks that wait for a thread."}};
    for (size_t family = 0; family < 3; family++) {
        hw_metrics_family(out, families[family][0], "gauge", families[family][1]);
        for (hw_lane lane = 0; lane < HW_LANE_LOOP; lane++) {
            hw_lane_load load = hw_pool_load(pool, lane);
            const size_t values[] = {load.threads, load.running, load.waiting};
            hw_buffer_format(out, "%s{lane=\"%s\"} %zu\n", families[family][0], lanes[lane],
                             values[family]);
        }
    }
}

static void write_graphs(hw_buffer *out, const hw_catalog_stats *stats) {
    sample(out, "headwater_graphs", "gauge", "Graphs in the catalogue.", stats->graphs);
    sample(out, "headwater_graphs_resident", "gauge", "Graphs in memory.", stats->resident);
    sample(out, "headwater_graphs_damaged", "gauge", "Graphs that failed a check.", stats->damaged);
    sample(out, "headwater_graphs_resident_bytes", "gauge", "Memory that graphs take.",
           stats->resident_bytes);
    sample(out, "headwater_store_up", "gauge", "1 while the store answers.", stats->store_up);
}

/* These move with the work on every graph, so a limited key is not shown them. */
static void write_activity(hw_buffer *out, const hw_service *service,
                           const hw_catalog_stats *stats) {
    hw_metrics_write(service->metrics, out);
    write_lanes(out, service->pool);
    sample(out, "headwater_graph_loads_total", "counter", "Graphs read from the store.",
           stats->loads);
    sample(out, "headwater_graph_evictions_total", "counter", "Graphs dropped to make room.",
           stats->evictions);
    sample(out, "headwater_queue_limit", "gauge", "The value of --max-queue.",
           service->config->max_queue);
    sample(out, "headwater_connections", "gauge", "Open connections.", service->connections);
    sample(out, "headwater_memory_used_bytes", "gauge", "Memory charged to the budget.",
           service->memory->used);
    sample(out, "headwater_memory_outside_bytes", "gauge",
           "Other resident memory that counts against the limit.", service->memory->outside);
    sample(out, "headwater_memory_limit_bytes", "gauge", "The memory budget.",
           service->memory->limit);
    sample(out, "process_resident_memory_bytes", "gauge", "Memory as the kernel counts it.",
           hw_machine_resident());
}

hw_status hw_api_metrics(hw_context *ctx, hw_request *request) {
    (void)ctx;
    hw_buffer *out = &request->reply.body;
    request->reply.type = "text/plain; version=0.0.4; charset=utf-8";
    hw_catalog_stats stats = hw_catalog_measure_within(request->service->catalog, request->scope);
    if (!request->scope)
        write_activity(out, request->service, &stats);
    write_graphs(out, &stats);
    hw_metrics_family(out, "headwater_build_info", "gauge",
                      "Always 1, with the version as a label.");
    hw_buffer_string(out, "headwater_build_info{version=\"" HW_VERSION "\"} 1\n");
    return HW_OK;
}
