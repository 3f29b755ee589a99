/* What the daemon starts and loads before it is ready. */
#ifndef HW_SERVER_STARTUP_H
#define HW_SERVER_STARTUP_H

#include "service.h"

/* Makes libuv start its workers, once hw_pool_open has said how many. If it cannot, this logs why
 * and ends the process with status 1. */
void hw_startup_workers(uv_loop_t *loop);

/* The stored graphs, then those of --graph, then the example. It blocks. */
hw_status hw_startup_load(hw_context *ctx, const hw_service *service);

#endif
