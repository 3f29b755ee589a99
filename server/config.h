/* Flags, and the HEADWATER_* variables that stand in for them. */
#ifndef HW_SERVER_CONFIG_H
#define HW_SERVER_CONFIG_H

#include <stdio.h>

#include "headwater/context.h"

typedef struct hw_strings {
    const char **items;
    size_t count;
} hw_strings;

/* Read-only once parsed. Its text lies in argv, the environment or the parsing context's scratch.
 */
typedef struct hw_config {
    const char *listen, *store, *api_key_file, *read_key_file;
    hw_strings graphs, cors_origins, allowed_hosts;
    bool demo, allow_anonymous, help, version;
    uint64_t workers, max_queue, max_connections;
    uint64_t max_upload, max_request, max_memory;
    double timeout, client_timeout;
    int log_level, log_format;
} hw_config;

hw_status hw_config_parse(hw_context *ctx, int argc, char **argv, hw_config *config);
void hw_config_usage(FILE *out);

#endif
