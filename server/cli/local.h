/* The API's own handlers, called in this process on a catalogue that lives in memory. */
#ifndef HW_CLI_LOCAL_H
#define HW_CLI_LOCAL_H

#include "cli/arguments.h"

/* The name of the one graph, as replies give it. */
#define HW_LOCAL_GRAPH "local"

/* It points into itself, so it must not move. */
typedef struct hw_local {
    hw_service service;
    hw_config config;
    hw_memory reserve;
    hw_metrics metrics;
} hw_local;

/* Close it after a failure too. */
hw_status hw_local_open(hw_context *ctx, hw_local *local);
void hw_local_close(hw_local *local);

/* Makes the call, with its file or else `json` as the body. The reply is in scratch. A reply that
 * is a problem is a failure. */
hw_status hw_local_call(hw_context *ctx, hw_local *local, const hw_call *call, hw_text json,
                        hw_text *reply);

#endif
