/* What the daemon loads before it is ready. */
#ifndef HW_SERVER_STARTUP_H
#define HW_SERVER_STARTUP_H

#include "service.h"

/* The stored graphs, then those of --graph, then the example. It blocks. */
hw_status hw_startup_load(hw_context *ctx, const hw_service *service);

#endif
