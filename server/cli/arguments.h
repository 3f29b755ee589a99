/* A command line as the API's requests. A flag is a query parameter, spelled with - for _. */
#ifndef HW_CLI_ARGUMENTS_H
#define HW_CLI_ARGUMENTS_H

#include "http/request.h"

/* The requests that a command may make, in the order in which it makes them. */
typedef enum hw_step {
    HW_STEP_GRAPH,
    HW_STEP_HISTORY,
    HW_STEP_POSTS,
    HW_STEP_DETECT,
    HW_STEP_COUNT
} hw_step;

typedef struct hw_call {
    const hw_route *route;
    const char *file; /* its body, or "-" for standard input; NULL if none was named */
    hw_parameters parameters;
    bool skips_earlier; /* as in hw_request */
} hw_call;

hw_status hw_call_set(hw_context *ctx, hw_call *call, const char *parameter, const char *value);

typedef enum hw_command {
    HW_COMMAND_DETECT,
    HW_COMMAND_TRACE,
    HW_COMMAND_CLAIM
} hw_command;

/* Indexed by hw_command, and NULL-terminated. */
extern const char *const hw_command_names[];

/* Some words of the command line. */
typedef struct hw_operands {
    const char **items;
    size_t count, capacity;
} hw_operands;

typedef struct hw_arguments {
    hw_command command;
    bool json, help;
    bool all_earlier; /* look for earlier posts for every message, however many there are */
    hw_call calls[HW_STEP_COUNT]; /* the one for posts has no file: it is made for each export */
    hw_operands exports;
    /* The members of the request's `claim`. */
    const char *claim, *since, *until;
    hw_operands include, exclude;
} hw_arguments;

/* The call that imports one of the exports. A word that names no file may end in `?` and a query,
 * which is for that export alone. Clear the call's parameters after a failure too. */
hw_status hw_arguments_export(hw_context *ctx, const hw_arguments *arguments, const char *word,
                              hw_call *call);

/* argv[0] is the command. Clear the arguments after a failure too. */
hw_status hw_arguments_parse(hw_context *ctx, int argc, char **argv, hw_arguments *arguments);
void hw_arguments_clear(hw_arguments *arguments);
void hw_arguments_usage(const hw_arguments *arguments, FILE *out);

#endif
