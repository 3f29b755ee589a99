#include "metrics.h"

#include <assert.h>
#include <inttypes.h>
#include <string.h>

static const double bounds[HW_BUCKETS] = {0.0001, 0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01,
                                          0.025,  0.1,     0.25,   1,     5,      30,    120};

static void count_status(hw_route_metrics *row, unsigned status) {
    for (size_t i = 0; i < HW_METRIC_STATUSES; i++) {
        if (!row->replies[i].count || row->replies[i].status == status) {
            row->replies[i].status = status;
            row->replies[i].count++;
            return;
        }
    }
}

void hw_metrics_request(hw_metrics *metrics, const char *method, const char *route, unsigned status,
                        double seconds) {
    for (hw_route_metrics *row = metrics->routes; row < metrics->routes + HW_METRIC_ROUTES; row++) {
        if (row->count && (row->method != method || row->route != route))
            continue;
        row->method = method;
        row->route = route;
        row->count++;
        row->seconds += seconds;
        for (size_t i = 0; i < HW_BUCKETS; i++)
            if (seconds <= bounds[i])
                row->buckets[i]++;
        count_status(row, status);
        return;
    }
    assert(false); /* HW_METRIC_ROUTES is too small */
}

/* Whether the counter is for `name`, which it becomes if it is free. */
static bool claim(hw_named_counter *counter, const char *name) {
    const char *held = counter->name;
    if (!held && atomic_compare_exchange_strong(&counter->name, &held, name))
        return true;
    return strcmp(held, name) == 0;
}

static void count_name(hw_named_counter *counters, const char *name) {
    for (size_t i = 0; i < HW_METRIC_NAMES; i++) {
        if (claim(&counters[i], name)) {
            counters[i].count++;
            return;
        }
    }
    assert(false); /* HW_METRIC_NAMES is too small */
}

void hw_metrics_detection(hw_metrics *metrics, const char *method, const char *solver) {
    assert(method);
    count_name(metrics->methods, method);
    if (solver)
        count_name(metrics->solvers, solver);
}

void hw_metrics_family(hw_buffer *out, const char *name, const char *type, const char *help) {
    hw_buffer_format(out, "# HELP %s %s\n# TYPE %s %s\n", name, help, name, type);
}

static void begin_sample(hw_buffer *out, const char *name, const char *suffix,
                         const hw_route_metrics *row) {
    hw_buffer_format(out, "%s%s{method=\"%s\",route=\"%s\"", name, suffix, row->method, row->route);
}

static void write_requests(const hw_metrics *metrics, hw_buffer *out) {
    const char *name = "headwater_requests_total";
    hw_metrics_family(out, name, "counter", "Requests answered; status 499 is a client that left.");
    for (size_t index = 0; index < HW_METRIC_ROUTES; index++) {
        const hw_route_metrics *row = &metrics->routes[index];
        for (size_t i = 0; i < HW_METRIC_STATUSES && row->replies[i].count; i++) {
            begin_sample(out, name, "", row);
            hw_buffer_format(out, ",status=\"%u\"} %" PRIu64 "\n", row->replies[i].status,
                             row->replies[i].count);
        }
    }
}

static void write_durations(const hw_metrics *metrics, hw_buffer *out) {
    const char *name = "headwater_request_duration_seconds";
    hw_metrics_family(out, name, "histogram", "From a request's headers to the end of its reply.");
    for (size_t index = 0; index < HW_METRIC_ROUTES && metrics->routes[index].count; index++) {
        const hw_route_metrics *row = &metrics->routes[index];
        for (size_t i = 0; i < HW_BUCKETS; i++) {
            begin_sample(out, name, "_bucket", row);
            hw_buffer_format(out, ",le=\"%g\"} %" PRIu64 "\n", bounds[i], row->buckets[i]);
        }
        begin_sample(out, name, "_bucket", row);
        hw_buffer_format(out, ",le=\"+Inf\"} %" PRIu64 "\n", row->count);
        begin_sample(out, name, "_sum", row);
        hw_buffer_format(out, "} %.9f\n", row->seconds);
        begin_sample(out, name, "_count", row);
        hw_buffer_format(out, "} %" PRIu64 "\n", row->count);
    }
}

static void write_counters(const hw_named_counter *counters, hw_buffer *out, const char *name,
                           const char *label, const char *help) {
    hw_metrics_family(out, name, "counter", help);
    for (size_t i = 0; i < HW_METRIC_NAMES && counters[i].name; i++)
        hw_buffer_format(out, "%s{%s=\"%s\"} %" PRIu64 "\n", name, label, counters[i].name,
                         counters[i].count);
}

void hw_metrics_write(const hw_metrics *metrics, hw_buffer *out) {
    write_requests(metrics, out);
    write_durations(metrics, out);
    write_counters(metrics->methods, out, "headwater_detections_total", "method",
                   "Answers given, by the method that ran.");
    write_counters(metrics->solvers, out, "headwater_solves_total", "solver",
                   "Answers given, by the path that the solver took.");
}
