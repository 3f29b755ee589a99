/* `headwater detect`, `trace` and `claim`: from files to an answer, with no port and no store. */
#ifndef HW_CLI_COMMAND_H
#define HW_CLI_COMMAND_H

#include <stdbool.h>

enum {
    HW_EXIT_USAGE = 2
};

bool hw_command_exists(const char *name);
/* Runs the command that argv[0] names, and gives the exit status. */
int hw_command_run(int argc, char **argv);

#endif
