/* The parts of a running daemon that a request's handler may use. */
#ifndef HW_SERVER_SERVICE_H
#define HW_SERVER_SERVICE_H

#include "catalog.h"
#include "config.h"
#include "jobs.h"
#include "metrics.h"
#include "pool.h"
#include "turns.h"

typedef enum hw_phase {
    HW_STARTING,
    HW_READY,
    HW_DRAINING
} hw_phase;

typedef struct hw_service {
    const hw_config *config;
    hw_memory *memory;
    /* No limit: for headers, probes, problems, receipts and jobs' reports, which are small and must
     * work when the budget is spent. */
    hw_memory *reserve;
    hw_catalog *catalog;
    hw_jobs *jobs;
    hw_pool *pool;
    hw_turns *turns; /* NULL where one thread makes every request, as on the command line */
    hw_metrics *metrics;
    /* The loop's thread alone reads and writes these. */
    hw_phase phase;
    size_t connections;
    double started; /* by hw_clock */
} hw_service;

#endif
