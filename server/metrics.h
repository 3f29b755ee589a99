/* Counters for Prometheus. Every label's value is one of the program's own strings, never a
 * user's, so the number of series is bounded. */
#ifndef HW_SERVER_METRICS_H
#define HW_SERVER_METRICS_H

#include "headwater/text.h"

enum {
    HW_METRIC_ROUTES = 128, /* pairs of method and route; a GET route takes two, for its HEAD */
    HW_METRIC_STATUSES = 24,
    HW_METRIC_NAMES = 64,
    HW_BUCKETS = 14
};

typedef struct hw_route_metrics {
    const char *method, *route;
    struct {
        unsigned status;
        uint64_t count;
    } replies[HW_METRIC_STATUSES];
    uint64_t buckets[HW_BUCKETS], count;
    double seconds;
} hw_route_metrics;

typedef struct hw_named_counter {
    _Atomic(const char *) name;
    _Atomic uint64_t count;
} hw_named_counter;

/* Zeroed at the start. */
typedef struct hw_metrics {
    hw_route_metrics routes[HW_METRIC_ROUTES];
    hw_named_counter methods[HW_METRIC_NAMES], solvers[HW_METRIC_NAMES];
} hw_metrics;

/* On the loop's thread. The strings are static, and the same pointers each time. */
void hw_metrics_request(hw_metrics *metrics, const char *method, const char *route, unsigned status,
                        double seconds);
/* Any thread. The strings are static; `solver` may be NULL. */
void hw_metrics_detection(hw_metrics *metrics, const char *method, const char *solver);

/* On the loop's thread: the counters above, and the opening lines of any other family. */
void hw_metrics_write(const hw_metrics *metrics, hw_buffer *out);
void hw_metrics_family(hw_buffer *out, const char *name, const char *type, const char *help);

#endif
